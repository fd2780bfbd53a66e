import type { Job, JobResult, ValidationReport } from '#contract';
import {
  boundNotes,
  constraintRows,
  costRows,
  count,
  formatChange,
  formatDuration,
  formatEstimate,
  formatNumber,
  parameterRows,
} from '#presentation';

import { table } from './terminal.js';

function headline({ name, id, status, result }: Job): string {
  const title = `${name ?? 'job'} ${status} (${id})`;
  if (!result) return title;
  const effort = `${count(result.evaluations, 'inner solve')} in ${formatDuration(result.timing.solveMs)}`;
  const minima = result.minima.length > 1 ? `, ${result.minima.length} distinct minima` : '';
  return `${title}\n${result.termination}, ${effort}${minima}`;
}

function evaluation(result: JobResult): string {
  const parameters = parameterRows(result).map((row) => [
    row.label,
    formatNumber(row.design, 6),
    formatNumber(row.gradient, 6),
  ]);
  return table('lrr', [
    ...(parameters.length > 0 ? [['parameter', 'value', 'gradient'], ...parameters, []] : []),
    ['cost', 'value'],
    ...costRows(result).map((row) => [row.part, formatNumber(row.design, 6)]),
  ]);
}

function comparison(result: JobResult): string {
  const parameters = parameterRows(result).map((row) => [
    row.label,
    ...[row.baseline, row.design, row.min, row.max].map((value) => formatNumber(value, 6)),
    row.bound ? boundNotes[row.bound] : '',
  ]);
  const costs = costRows(result).map((row) => [
    row.part,
    result.baseline.cost ? formatNumber(row.baseline, 6) : 'infeasible',
    formatNumber(row.design, 6),
    formatChange(row.change),
  ]);
  return table('lrrrrl', [
    ...(parameters.length > 0 ? [['parameter', 'baseline', 'design', 'min', 'max'], ...parameters, []] : []),
    ['cost', 'baseline', 'design', 'change'],
    ...costs,
  ]);
}

function constraints(result: JobResult): string {
  const rows = constraintRows(result).map((row) => [
    row.text,
    row.active ? 'active' : 'slack',
    formatNumber(row.multiplier),
  ]);
  return rows.length > 0 ? table('llr', [['constraint', '', 'multiplier'], ...rows]) : '';
}

function sensors({ sensors }: JobResult): string {
  if (!sensors) return '';
  const selected = `sensors fitted: ${sensors.selected.join(', ') || 'none'}`;
  const rows = (sensors.frontier ?? []).map((row) => [
    String(row.count),
    formatNumber(row.pruned?.cost.total),
    formatNumber(row.codesigned?.cost.total),
    row.selected.join(', '),
  ]);
  return rows.length > 0
    ? `${selected}\n\n${table('rrrl', [['sensors', 'pruned', 'co-designed', 'fitted'], ...rows])}`
    : selected;
}

function closedLoops({ scenarios }: JobResult): string {
  const rows = scenarios.flatMap(({ name, closedLoop: loop }) => {
    if (!loop) return [];
    const figures = [loop.cost, loop.effort, loop.estimationError, loop.spectralRadius];
    return [
      [name, ...figures.map((figure) => formatNumber(figure, 6)), loop.spectralRadius < 1 ? '' : 'unstable'],
    ];
  });
  const titles = ['closed loop', 'cost', 'effort', 'estimation error', 'spectral radius'];
  return rows.length > 0 ? table('lrrrrl', [titles, ...rows]) : '';
}

function validation({ trajectories, steps, baseline, design, difference }: ValidationReport): string {
  const sides = [baseline, design, difference];
  return table('lrrr', [
    [`${trajectories} runs of ${count(steps, 'step')}`, 'baseline', 'design', 'difference'],
    ['cost', ...sides.map((side) => formatEstimate(side?.cost))],
    ['estimation error', ...sides.map((side) => formatEstimate(side?.estimationError))],
  ]);
}

function remarks({ gradientCheck, replay, warnings }: JobResult): string {
  const lines = warnings.map(({ code, message }) => `warning (${code}): ${message}`);
  if (gradientCheck)
    lines.unshift(`gradient check: relative error ${formatNumber(gradientCheck.relativeError, 2)}`);
  if (replay) {
    const outcome = replay.identical
      ? 'identical'
      : `differs by up to ${formatNumber(replay.largestDifference, 2)}`;
    lines.unshift(`replay of ${replay.of}: ${outcome}`);
  }
  return lines.join('\n');
}

/** A job as text: the baseline against the design, or why there is none. */
export function describeJob(job: Job): string {
  const { result, error } = job;
  const sections = [headline(job), error ? `${error.code}: ${error.message}` : ''];
  if (result) {
    sections.push(
      job.task === 'evaluate' ? evaluation(result) : comparison(result),
      constraints(result),
      sensors(result),
      closedLoops(result),
      result.validation ? validation(result.validation) : '',
      remarks(result),
    );
  }
  return sections.filter(Boolean).join('\n\n');
}

import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';

import type { Job } from '#contract';
import { designEntries, parameterRows } from '#presentation';

import { Legend } from '../charts/legend.js';
import { LineChart, type LineChartProps } from '../charts/line.chart.js';
import type { Series } from '../charts/line.options.js';
import { baselineColour, designColour, seriesColour } from '../charts/palette.js';
import { SmallMultiples } from '../charts/small.multiples.js';
import { Choice } from '../components/fields.js';
import { Card } from '../components/layout.js';
import { mostIterates, type Search, type Totals } from './job.hooks.js';

type View = 'cost' | 'gap' | 'stationarity';

const views: Record<View, { title: string; hint: string }> = {
  cost: { title: 'Cost', hint: 'The total cost along every start.' },
  gap: { title: 'Gap', hint: 'How far each start is above the lowest cost found.' },
  stationarity: { title: 'Stationarity', hint: 'The scaled projected gradient, which the tolerance bounds.' },
};
const mostInLegend = 10;
/** Costs that span more than this ratio get a logarithmic axis. */
const wideRatio = 50;

/** Past a few starts, colours no longer tell them apart. */
const isCrowded = ({ progress }: Job): boolean => progress.startsTotal > mostInLegend;

/** The design's own start has the design's colour, which no other start takes. */
export function startColour(start: number, job: Job): string {
  if (start === job.result?.source.start) return designColour;
  return isCrowded(job) ? baselineColour : seriesColour(1 + (start % 7));
}

/** One line for each start, with that of the design drawn last and strongest. */
function linesOf(values: Iterable<readonly [number, readonly number[]]>, job: Job): Series[] {
  const best = job.result?.source.start;
  return [...values]
    .sort(([a], [b]) => Number(a === best) - Number(b === best) || a - b)
    .map(([start, values]) => ({
      label: `start ${start}${start === best ? ' (design)' : ''}`,
      colour: startColour(start, job),
      values,
      faint: start !== best && (best !== undefined || isCrowded(job)),
    }));
}

/** The stream is ahead of the stored iterates while the job runs. */
function mergeTotals({ iterates }: Search, streamed: Totals): Totals {
  const totals = new Map(streamed);
  for (const [start, stored] of iterates) {
    if (stored.length >= (totals.get(start)?.length ?? 0))
      totals.set(
        start,
        stored.map(({ cost }) => cost.total),
      );
  }
  return totals;
}

export function ConvergenceCard({
  job,
  search,
  streamed,
}: {
  job: Job;
  search: Search;
  streamed: Totals;
}): VNode {
  const [view, setView] = useState<View>('cost');
  const totals = mergeTotals(search, streamed);
  const all = [...totals.values()].flat();
  const lowest = all.reduce((least, total) => Math.min(least, total), Infinity);
  const wide = lowest > 0 && all.some((total) => total > wideRatio * lowest);

  const series = linesOf(
    view === 'stationarity'
      ? [...search.iterates].map(([start, iterates]) => [
          start,
          iterates.map((iterate) => iterate.stationarity),
        ])
      : [...totals].map(([start, values]) => [
          start,
          view === 'gap' ? values.map((total) => total - lowest) : values,
        ]),
    job,
  );
  const options = Object.entries(views).map(([name, { title }]) => [name as View, title] as const);
  return (
    <Card
      title="Convergence"
      hint={
        search.truncated
          ? `The first ${mostIterates} iterates, and the design's start. The CSV has them all.`
          : views[view].hint
      }
      tools={<Choice label="Convergence measure" value={view} options={options} onChange={setView} />}
    >
      {all.length === 0 ? (
        <p class="placeholder">The first iterates will appear here.</p>
      ) : (
        <LineChart
          title={views[view].title}
          xLabel="iteration"
          series={series}
          logarithmic={view !== 'cost' || wide}
          height={296}
        />
      )}
      <Legend entries={isCrowded(job) ? series.filter(({ faint }) => !faint) : series} />
    </Card>
  );
}

function pathCharts(job: Job, search: Search): LineChartProps[] {
  const designs = [...search.iterates].map(
    ([start, iterates]) => [start, iterates.map(({ design }) => designEntries(design))] as const,
  );
  const labels = designs[0]?.[1][0]?.map(([label]) => label) ?? [];
  const boxes = new Map(job.result ? parameterRows(job.result).map((row) => [row.label, row]) : []);

  return labels.flatMap((title, index) => {
    const { min = null, max = null, bound } = boxes.get(title) ?? {};
    if (bound === 'fixed') return [];
    const series = linesOf(
      designs.map(([start, path]) => [start, path.map((entries) => entries[index][1])]),
      job,
    );
    return {
      title,
      xLabel: 'iteration',
      series,
      height: labels.length > 2 ? 128 : 276,
      range: min !== null && max !== null ? ([min, max] as const) : undefined,
    };
  });
}

export function PathsCard({ job, search }: { job: Job; search: Search }): VNode | null {
  const charts = useMemo(() => pathCharts(job, search), [job.result, isCrowded(job), search]);
  return charts.length === 0 ? null : (
    <Card title="Parameter paths" hint="Each parameter along every start.">
      <SmallMultiples charts={charts} limit={4} />
    </Card>
  );
}

import { describe, expect, it } from 'vitest';

import { compareResults, nextStep, openTask, verifyResult } from '#codesign';

import { pack, unpack } from '../../../libs/codesign/storage/record.js';
import { compiled } from '../problem/support.js';
import { randomSensorProblem } from '../../../bench/engine/sensor-problem.js';
import { drive, exampleDocument, resultOf, warningCodes } from './support.js';

const search = { starts: 2, maxIterations: 6 };
const validation = { trajectories: 6, steps: 5 };
const DOCUMENTS = {
  Riccati: exampleDocument('suspension', { search, validation, checkGradient: true }),
  'a cap and a fixed γ': exampleDocument('spacecraft', {
    search,
    constraints: ['wheels^2 + tracker^2 <= 3'],
  }),
  SDP: exampleDocument('spacecraft', {
    search,
    inner: { control: { route: 'sdp' }, estimation: { route: 'sdp' } },
  }),
  'eKF-MPC': exampleDocument('distillation', { search, validation, inner: { horizon: 4 } }),
  sensors: { ...randomSensorProblem(1, 4).selecting({ method: 'l1', frontier: [2] }), search },
};

describe.each(Object.entries(DOCUMENTS))('with %s', (_, document) => {
  it('a job that is interrupted and resumed at every step gives the same bits', () => {
    const undisturbed = drive(compiled(document));
    const problems = [compiled(document), compiled(compiled(document).resolved)];
    const halt = new Error('interrupted');
    let steps = 0;
    const disturbed = drive(problems[0], (run, task) => {
      const checkpoint = run.checkpoint();
      let callsLeft = 1 + (steps % 5);
      try {
        run.step(() => {
          if (callsLeft-- === 0) throw halt;
        });
      } catch (error) {
        if (error !== halt) throw error;
        expect(Buffer.compare(run.checkpoint(), checkpoint)).toBe(0);
      }
      const resumed = openTask(problems[steps++ % 2], task, checkpoint);
      return { run: resumed, iterate: resumed.step(() => {}) };
    });
    const readable = ({ iterates }) =>
      iterates.map((iterate) => ({ ...iterate, duals: Buffer.from(iterate.duals).toString('base64') }));
    expect(readable(disturbed)).toEqual(readable(undisturbed));
    expect(compareResults(disturbed.result, undisturbed.result)).toEqual({
      identical: true,
      largestDifference: 0,
    });
  });

  it('verification passes, and fails for each figure that is altered', () => {
    const problem = compiled(document);
    const { result, iterates } = drive(problem);
    const { duals } = iterates.find(
      ({ start, iteration }) => start === result.source.start && iteration === result.source.iteration,
    );
    const failed = (alter, record = duals) => {
      const altered = JSON.parse(JSON.stringify(result));
      alter(altered);
      return verifyResult(problem, altered, record)
        .checks.filter(({ passed }) => !passed)
        .map(({ name }) => name);
    };
    const [name] = Object.keys(result.design);
    const shifted = (value) =>
      Array.isArray(value) ? value.map(shifted) : value + 1e-3 * (1 + Math.abs(value));

    expect(failed(() => {})).toEqual([]);
    expect(failed(({ cost }) => (cost.total *= 1 + 1e-5))).toEqual(['cost']);
    expect(failed(({ design }) => (design[name] = shifted(design[name])))).toEqual(['design']);
    expect(failed(({ gradient }) => (gradient[name] = shifted(gradient[name])))).toEqual(['gradient']);
    expect(
      failed(({ scenarios: [{ control, plan }] }) => ((control?.gain ?? plan.inputs)[0][0] *= 1.01)),
    ).toEqual(['scenarios']);
    expect(failed(() => {}, duals.with(duals.length >> 1, duals[duals.length >> 1] ^ 1))).toEqual(['record']);
    // The solution of another design, relabelled, is consistent in itself but not with this problem.
    const foreign = { ...unpack<any>(iterates[0].duals), point: unpack<any>(duals).point };
    expect(failed(() => {}, pack(foreign))).not.toEqual([]);
  });
});

describe('a job that is stopped', () => {
  const problem = compiled(exampleDocument('suspension', { validation }));
  const [plan] = drive(problem).outcomes;

  it.each(['cancelled', 'time-limit'] as const)('as %s keeps its best design so far', (stop) => {
    const { tasks } = nextStep(problem, [plan]) as any;
    const run = openTask(problem, tasks[0], null);
    const last = [1, 2, 3].map(() => run.step(() => {})).at(-1);
    const { outcome, summary } = openTask(problem, tasks[0], run.checkpoint()).end(stop);
    const { result } = nextStep(problem, [plan, outcome, null, null, null, null], stop) as any;
    expect(summary.termination).toBe(stop);
    expect(result).toMatchObject({
      termination: stop,
      design: last.design,
      cost: last.cost,
      source: { start: 0, iteration: 2 },
    });
    expect(result.validation).toBeUndefined();
    expect(warningCodes(result)).toContain(stop);
    expect(verifyResult(problem, result, last.duals).verified).toBe(true);
  });

  it('counts no start that was cut short as a minimum beside the best', () => {
    const { tasks } = nextStep(problem, [plan]) as any;
    const run = openTask(problem, tasks[1], null);
    run.step(() => {});
    const outcomes = [plan, drive(problem).outcomes[1], run.end('cancelled').outcome, null, null, null];
    expect((nextStep(problem, outcomes, 'cancelled') as any).result.minima).toMatchObject([{ starts: [0] }]);
  });

  it.each(['cancelled', 'time-limit'] as const)('as %s before any design has no result', (stop) => {
    for (const outcomes of [[], [null], [plan]])
      expect(nextStep(problem, outcomes, stop)).toMatchObject({ status: 'failed', error: { code: stop } });
  });
});

it('a comparison ignores timing, and measures any other difference', () => {
  const result = resultOf(exampleDocument('suspension', { task: 'evaluate' }));
  expect(compareResults(result, { ...result, timing: { solveMs: -1 } }).identical).toBe(true);
  const dearer = { ...result, cost: { ...result.cost, total: 2 * result.cost.total } };
  expect(compareResults(result, dearer)).toEqual({ identical: false, largestDifference: 0.5 });
});

it('past its budget, a start keeps the duals of its first and last iterate', () => {
  const { result, iterates, ends } = drive(
    compiled({
      definitions: { ring: 'circshift(eye(120), 1)' },
      parameters: [
        { name: 'x1', nominal: -1.2, min: -2, max: 2 },
        { name: 'x2', nominal: 1, min: -2, max: 2 },
      ],
      plant: { A: '0.1*ring', B: 'eye(120)', C: 'eye(120)' },
      noise: { W: 1e-3, V: 1 },
      weights: { Q: 1, R: 1 },
      designCost: '100*(x2 - x1^2)^2 + (1 - x1)^2',
      search: { starts: 1 },
    }),
  );
  const kept = iterates.filter(({ duals }) => duals);
  expect(kept[0].iteration).toBe(0);
  expect(kept.length).toBeLessThan(iterates.length - 1);
  expect([...unpack<any>(ends.at(-1).lastDuals).point.design]).toEqual(Object.values(result.design));
  expect(warningCodes(result)).toEqual(['duals-truncated']);
});

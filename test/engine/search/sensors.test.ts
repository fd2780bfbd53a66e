import { describe, expect, it } from 'vitest';

import { runJob } from '#codesign';

import { compiled } from '../problem/support.js';
import { randomSensorProblem } from '../../../bench/engine/sensor-problem.js';
import { errorOf, exampleDocument, resultOf, warningCodes } from './support.js';

const METHODS = ['l1', 'greedy', 'exact'];

function bruteForce({ withOnly }, outputs: number) {
  return Array.from({ length: 2 ** outputs }, (_, bits) => {
    const selected = [...Array(outputs).keys()]
      .filter((output) => bits & (1 << output))
      .map((output) => output + 1);
    const outcome = runJob(compiled(withOnly(selected)));
    return { selected, total: outcome.status === 'result' ? outcome.result.cost.total : Infinity };
  }).sort((a, b) => a.total - b.total);
}

describe.each([
  [0, 3],
  [1, 4],
  [2, 5],
  [3, 5],
  [4, 6],
  [5, 8],
])('seed %i with %i sensors', (seed, outputs) => {
  const problem = randomSensorProblem(seed, outputs);

  it('exact equals brute force, and the others give the true cost of their own sets', () => {
    const ranking = bruteForce(problem, outputs);
    for (const atMost of [outputs, 1]) {
      const best = ranking.find(({ selected }) => selected.length <= atMost);
      for (const method of METHODS) {
        const { sensors, cost } = resultOf(problem.selecting({ method, atMost }));
        expect(sensors.selected.length).toBeLessThanOrEqual(atMost);
        expect(cost.total).toBeCloseTo(
          ranking.find(({ selected }) => `${selected}` === `${sensors.selected}`).total,
          8,
        );
        if (method === 'exact') expect(sensors.selected).toEqual(best.selected);
      }
    }
  });
});

describe('the frontier', () => {
  const problem = randomSensorProblem(2, 5);
  const atBaseline = (selected) => resultOf({ ...problem.withOnly(selected), task: 'evaluate' });

  it.each(METHODS)('follows the greedy path under %s, in the order asked', (method) => {
    const path = [[1, 2, 3, 4, 5]];
    while (path.at(-1).length > 2) {
      const smaller = path.at(-1).map((drop) => path.at(-1).filter((sensor) => sensor !== drop));
      path.push(smaller.sort((a, b) => atBaseline(a).cost.inner - atBaseline(b).cost.inner)[0]);
    }
    const { sensors, baseline } = resultOf(problem.selecting({ method, frontier: [2, 5, 3] }));
    expect(sensors.frontier.map(({ selected }) => selected)).toEqual([path[3], path[0], path[2]]);
    expect(baseline.cost.total).toBeCloseTo(atBaseline(path[0]).cost.total, 10);
    for (const { selected, pruned, codesigned } of sensors.frontier) {
      expect(pruned.cost.total).toBeCloseTo(atBaseline(selected).cost.total, 10);
      expect(pruned.estimationError).toBeCloseTo(
        atBaseline(selected).scenarios[0].closedLoop.estimationError,
        10,
      );
      expect(codesigned.cost.total).toBeCloseTo(resultOf(problem.withOnly(selected)).cost.total, 8);
    }
  });
});

describe('detectability', () => {
  /** Two unstable modes. Sensors 1 and 2 each see one well; sensor 3 sees both, badly. */
  const twoModes = (sensors, C = '[1 0; 0 1; 0.05 0.05]') => ({
    plant: { A: 'diag([1.2 1.1])', B: 'eye(2)', C },
    noise: { W: 1, V: 1 },
    weights: { Q: 1, R: 1 },
    sensors,
  });

  it.each(METHODS)('%s keeps enough sensors at any price', (method) => {
    const { sensors, scenarios } = resultOf(twoModes({ method, price: 1e6 }, '[1 0; 0 1; 0.5 0]'));
    expect(sensors.selected).toEqual([1, 2]);
    expect(scenarios[0].estimation.gain[0]).toHaveLength(2);
    expect(scenarios[0].closedLoop.spectralRadius).toBeLessThan(1);
  });

  it.each(METHODS)('%s finds the one set that atMost allows, off the greedy path', (method) => {
    expect(resultOf(twoModes({ method, price: 0.1, atMost: 1 })).sensors.selected).toEqual([3]);
  });

  it.each(METHODS)('%s says so when atMost allows none', (method) => {
    const error = errorOf(twoModes({ method, price: 0.1, atMost: 1 }, 'eye(2)'));
    expect(error).toMatchObject({
      code: 'not-detectable',
      message: expect.stringContaining('sensors.atMost'),
    });
  });

  it('leaves a frontier row empty below the end of the greedy path', () => {
    const result = resultOf(twoModes({ method: 'greedy', price: 0.1, frontier: [1] }));
    expect(result.sensors.frontier).toEqual([{ count: 1, selected: [], pruned: null, codesigned: null }]);
    expect(warningCodes(result)).toContain('frontier-incomplete');
  });

  it('drops the lowest-numbered of equal sensors', () => {
    const { sensors } = resultOf(twoModes({ method: 'greedy', price: 1e6 }, '[1 0; 0 1; 1 0; 0 1]'));
    expect(sensors.selected).toEqual([3, 4]);
  });
});

it('selects sensors together with hard constraints', () => {
  const document = {
    ...randomSensorProblem(4, 5).selecting({ method: 'l1', atMost: 2 }),
    constraints: ['sum(p) == 0.5'],
  };
  const { design, sensors } = resultOf(document);
  expect(design.p[0] + design.p[1]).toBeCloseTo(0.5, 10);
  expect(sensors.gains.reduce((sum, gain) => sum + gain)).toBeLessThan(2 + 1e-9);
});

it('selects sensors under eKF-MPC', () => {
  const select = (method) =>
    resultOf(
      exampleDocument('pll', {
        sensors: { method, price: 0.5 },
        search: { starts: 1 },
        inner: { horizon: 4 },
      }),
    );
  const [l1, greedy, exact] = METHODS.map(select);
  expect(exact.sensors.selected.length).toBeLessThan(6);
  for (const other of [l1, greedy]) {
    expect(exact.cost.total).toBeLessThanOrEqual(other.cost.total + 1e-9);
    expect(other.cost.total).toBeLessThan(other.baseline.cost.total);
  }
});

it('gives an evaluation the pruned half of the frontier', () => {
  const document = randomSensorProblem(2, 5).selecting({ method: 'greedy', frontier: [2, 4], atMost: 4 });
  const result = resultOf({ ...document, task: 'evaluate' });
  expect(result.sensors).toEqual({
    selected: [1, 2, 3, 4, 5],
    frontier: resultOf(document).sensors.frontier.map((row) => ({ ...row, codesigned: null })),
  });
  expect(warningCodes(result)).toEqual(['unused-key']);
});

it.each(['greedy', 'exact'])('%s finds the design at which one sensor meets γ', (method) => {
  const precision = (C) => ({
    parameters: [{ name: 'q', nominal: 1, min: 0.5, max: 30 }],
    plant: { A: 1.1, C },
    noise: { W: 1, V: '1/q' },
    weights: { Q: 1 },
    designCost: '0.01*q',
    inner: { estimation: { norm: 'hinf', gammaSquared: 1.6 } },
    search: { starts: 1 },
  });
  const alone = resultOf(precision(1));
  expect(alone.baseline.cost).toBeNull();
  const { cost } = resultOf({ ...precision([1, 1, 1]), sensors: { method, atMost: 1 } });
  expect(cost.total).toBeCloseTo(alone.cost.total, 10);
});

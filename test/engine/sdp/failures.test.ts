import { describe, expect, it } from 'vitest';

import * as la from '#linalg';

import { sdpRoute } from '../../../libs/codesign/steady-state/sdp/index.js';
import { open } from '../steady-state/support.js';
import { failedMeasurements, half, mask, plantOf, randomPlant, request, solve } from './halves.js';

const failureOf = (control, plant: any = { A: '[a 1; 0 0.5]', B: '[0; b]' }, Q: any = 1) =>
  open({
    definitions: { a: 1.2, b: 1 },
    plant,
    weights: { Q, R: 1 },
    noise: { W: 1 },
    inner: { control },
  }).attempt();

const numberAfter = (words, { message }) => Number(message.split(words)[1].match(/[\d.e+-]*\d/)[0]);

describe('an impossible half', () => {
  const hinf = (gammaSquared) => ({ norm: 'hinf', gammaSquared });
  const cases = {
    'a gain mask': [{ gainMask: '[0 1]' }, 'infeasible', /under inner\.control\.gainMask/],
    'a certificate mask': [
      { certificateMask: 'eye(2)' },
      'infeasible',
      /under inner\.control\.certificateMask/,
    ],
    'a mask rather than γ': [{ ...hinf(1e6), gainMask: '[0 0]' }, 'infeasible', /gainMask/],
    'a mask at minimal γ': [{ ...hinf('minimal'), gainMask: '[0 0]' }, 'infeasible', /gainMask/],
    'a mask rather than a cap': [{ effortCap: 1e3, gainMask: '[0 0]' }, 'infeasible', /gainMask/],
    'a polytope': [
      { vertices: [{ set: { b: 1.1 } }, { set: { b: -1 } }] },
      'infeasible',
      /vertices is too wide.*vertex 2/,
    ],
    'the cap that binds': [
      { effortCap: 1e3, varianceCap: [1.5, 1e3] },
      'infeasible',
      /meets inner\.control\.varianceCap of state 1 \(1\.5\)\. /,
    ],
    'two caps in conflict': [
      { effortCap: 1, varianceCap: [4, null] },
      'infeasible',
      /effortCap \(1\) and .*state 1 \(4\)/,
    ],
    'a γ': [{ ...hinf(1), route: 'sdp' }, 'gamma-too-small', /smallest feasible γ² is/],
  };

  it.each(Object.entries<any>(cases))('names %s', (_, [control, code, message]) => {
    expect(failureOf(control)).toMatchObject({
      status: 'failed',
      code,
      message: expect.stringMatching(message),
    });
  });

  it.each([
    ['effortCap', (cap) => ({ route: 'sdp', effortCap: cap }), 'Raise it above'],
    ['varianceCap', (cap) => ({ varianceCap: [cap, null] }), 'Raise it above'],
    [
      'gammaSquared',
      (level) => ({ ...hinf(level), vertices: [{ set: { a: 1.3 } }] }),
      'smallest feasible γ² is',
    ],
  ])('gives the least %s that works', (_, control, words) => {
    const least = numberAfter(words, failureOf(control(0.01)));
    expect(failureOf(control(1.001 * least)).status).toBe('solved');
    expect(failureOf(control(0.999 * least)).code).toBe(failureOf(control(0.01)).code);
  });

  it.each([{}, hinf(1e3), hinf('minimal')])('names a mode that no input reaches, under %j', (options) => {
    expect(failureOf({ ...options, route: 'sdp' }, { A: '[a 0; 0 0.5]', B: '[0; 1]' }).code).toBe(
      'not-stabilizable',
    );
  });

  it('is not solved by a gain that leaves an unstable mode unexcited', () => {
    const plant = plantOf({
      A: [
        [1.2, 0],
        [0, 0.5],
      ],
      B: [[1], [1]],
      W: [
        [0, 0],
        [0, 1],
      ],
    });
    const problem = half(plant, {
      certificateMask: mask(2, 2, (i, j) => i === j),
      gainMask: [[false, true]],
    });
    expect(sdpRoute.solve(problem, request)).toMatchObject({ code: 'infeasible' });
  });

  it('names a marginal mode, unless a cap damps it', () => {
    const drifting = { A: '[1 0; 0 0.5]', B: '[1; 1]' };
    expect(failureOf({ route: 'sdp' }, drifting, [0, 1]).code).toBe('marginal-mode');
    expect(failureOf({ varianceCap: [10, null] }, drifting, [0, 1]).status).toBe('solved');
  });

  it('costs a line search one solve', () => {
    const problem = half(plantOf({ A: 1.2, B: [[1]] }), { effortCap: 0.01 });
    const [brief, explained] = [false, true].map((explain) => {
      let calls = 0;
      expect(sdpRoute.solve(problem, { explain, interrupt: () => void calls++ })).toMatchObject({
        code: 'infeasible',
      });
      return calls;
    });
    expect(2 * brief).toBeLessThan(explained);
  });
});

/** The paths of all the numbers and arrays of numbers in a stored solution. */
function numericPaths(stored, path: string[] = []) {
  if (typeof stored === 'number' || stored instanceof Float64Array) return [path];
  const parts = Object.entries(stored ?? {}).filter(
    ([key]) => !['rows', 'cols', 'sizes', 'residuals'].includes(key),
  );
  return parts.flatMap(([key, part]) => numericPaths(part, [...path, key]));
}

describe('the audit', () => {
  const plant = randomPlant(11, 4, 2, 0.7);
  const { Q: Sigma, R: inputVariance } = solve(half(plant)).sensitivities[0];
  const problems = {
    H2: half(plant, {
      effortCap: 0.5 * la.trace(inputVariance),
      varianceCap: [0.99 * la.at(Sigma, 0, 0), null, null, null],
      gainPenalty: { kind: 'l1', weight: 0.1 },
    }),
    'a fixed γ': half(plant, { gammaSquared: 500, certificateMask: mask(4, 4, (i, j) => i % 2 === j % 2) }),
    'minimal γ': half(plant, { gammaSquared: 'minimal' }),
  };

  describe.each(Object.entries(problems))('of %s', (_, problem) => {
    it('catches a change in any stored dual, variable, gain or cost', () => {
      const { solution } = solve(problem);
      expect(failedMeasurements(problem, solution)).toEqual([]);
      const paths = numericPaths(solution);
      expect(paths.length).toBeGreaterThan(9);
      for (const path of paths) {
        const altered = structuredClone(solution);
        const owner = path.slice(0, -1).reduce((part, key) => part[key], altered);
        const key = path.at(-1);
        if (typeof owner[key] === 'number') owner[key] *= 1.0001;
        else owner[key][0] += 1e-4 * Math.max(la.maxAbs(la.columnVector(owner[key])), 0.01);
        expect(failedMeasurements(problem, altered), path.join('.')).not.toEqual([]);
      }
    });

    it('catches the solution of another plant, a NaN, and a point of the wrong shape', () => {
      const { solution } = solve(problem);
      expect(
        failedMeasurements({ ...problem, plants: [{ ...plant, W: la.scale(1.001, plant.W) }] }, solution),
      ).not.toEqual([]);
      const { optimum } = solution;
      for (const x of [optimum.point.x.with(0, NaN), optimum.point.x.subarray(1)]) {
        const altered = { ...solution, optimum: { ...optimum, point: { ...optimum.point, x } } };
        expect(failedMeasurements(problem, altered)).toEqual(
          expect.arrayContaining(['primal-feasibility', 'value']),
        );
      }
    });
  });
});

import { describe, expect, it } from 'vitest';

import { verifyResult } from '#codesign';

import { compiled } from '../problem/support.js';
import {
  drive,
  errorOf,
  exampleDocument,
  minimiseScalar,
  resultOf,
  scalarCost,
  scalarPlant,
  warningCodes,
} from './support.js';

const optimum = minimiseScalar((b) => scalarCost(1.2, b) + 0.3 * b, 0.1, 5);

describe('optimize', () => {
  it('finds the closed-form optimum from every start', () => {
    const result = resultOf(scalarPlant());
    expect(result).toMatchObject({
      termination: 'converged',
      gradientKind: 'exact',
      warnings: [],
      minima: [{ starts: [0, 1, 2, 3, 4] }],
    });
    expect(result.design.b).toBeCloseTo(optimum.x, 5);
    expect(result.cost.total).toBeCloseTo(optimum.value, 12);
    expect(result.baseline.cost.total).toBeCloseTo(scalarCost(1.2, 1) + 0.3, 12);
  });

  it.each([0.1, 5])('starts on the bound %s', (b) => {
    expect(resultOf(scalarPlant({ at: { b }, search: { starts: 1 } })).design.b).toBeCloseTo(optimum.x, 5);
  });

  it('copes with a fixed parameter, a linear cost and scales from 1e-9 to 1e9 at once', () => {
    const parameters = [
      { name: 'tiny', nominal: 1e-9, min: 1e-10, max: 5e-9 },
      { name: 'huge', nominal: 1e9, min: -4e9, max: 4e9 },
      { name: 'fixed', nominal: 1.2, min: 1.2, max: 1.2 },
      { name: 'linear', nominal: 0.5, min: 0, max: 1 },
    ];
    const designCost = '0.3e9*tiny + (huge/1e9 + 2)^2 + 0.01*linear';
    const result = resultOf(scalarPlant({ parameters, plant: { A: 'fixed', B: '1e9*tiny' }, designCost }));
    expect(result).toMatchObject({ termination: 'converged', design: { fixed: 1.2, linear: 0 } });
    expect(result.design.tiny * 1e9).toBeCloseTo(optimum.x, 5);
    expect(result.design.huge / 1e9).toBeCloseTo(-2, 5);
  });

  it('lists distinct minima, best first', () => {
    const parameters = [{ name: 'b', nominal: 1, min: -5, max: 5 }];
    const { minima } = resultOf(
      scalarPlant({ parameters, designCost: '0.3*abs(b) + 0.05*b', search: { starts: 12 } }),
    );
    const expected = [0.25, 0.35].map((price) =>
      minimiseScalar((b) => scalarCost(1.2, b) + price * b, 0.1, 5),
    );
    expect(minima.map(({ design }) => design.b)).toEqual([
      expect.closeTo(-expected[0].x, 5),
      expect.closeTo(expected[1].x, 5),
    ]);
    expect(minima.flatMap(({ starts }) => starts).sort((a, b) => a - b)).toEqual([...Array(12).keys()]);
  });

  it('gives each start a first point that depends on the seed and its index alone', () => {
    const firstPoints = (search) =>
      drive(compiled(scalarPlant({ search })))
        .iterates.filter(({ iteration }) => iteration === 0)
        .map(({ design }) => design.b);
    const six = firstPoints({ starts: 6 });
    expect(six[0]).toBe(1);
    expect(firstPoints({ starts: 3 })).toEqual(six.slice(0, 3));
    expect(new Set([...six, ...firstPoints({ starts: 6, seed: 1 })]).size).toBe(11);
  });

  it('keeps within search.maxStep of `at`', () => {
    expect(resultOf(scalarPlant({ search: { maxStep: { b: 0.25 } } })).design.b).toBe(1.25);
  });

  it('says when it runs out of iterations', () => {
    const result = resultOf(exampleDocument('suspension', { search: { starts: 1, maxIterations: 2 } }));
    expect(result).toMatchObject({ termination: 'iteration-limit', source: { start: 0, iteration: 2 } });
    expect(warningCodes(result)).toContain('iteration-limit');
  });
});

describe('infeasible designs', () => {
  const withRoot = (patch = {}) =>
    scalarPlant({
      parameters: [{ name: 'p', nominal: 2, min: -100, max: 25 }],
      plant: { A: 1.2, B: 'sqrt(p)' },
      designCost: '0.3*sqrt(p)',
      ...patch,
    });

  it('moves starts out of the part of the box that gives NaN', () => {
    const result = resultOf(withRoot());
    expect(result.minima).toMatchObject([{ starts: [0, 1, 2, 3, 4] }]);
    expect(result.cost.total).toBeCloseTo(optimum.value, 10);
  });

  it('goes on from an infeasible baseline, and says why it has no cost', () => {
    const result = resultOf(withRoot({ at: { p: -3 }, search: { starts: 1 } }));
    expect(result.baseline).toEqual({ design: { p: -3 }, cost: null });
    expect(result.cost.total).toBeCloseTo(optimum.value, 10);
    expect(result.warnings).toMatchObject([
      { code: 'baseline-infeasible', message: expect.stringContaining('sqrt(p)') },
    ]);
  });

  it('names the expression when the whole box gives NaN', () => {
    const error = errorOf(scalarPlant({ designCost: 'log(b - 6)' }));
    expect(error).toMatchObject({ code: 'not-finite', message: expect.stringContaining('log(b - 6)') });
  });

  it('names the mode when no design can be stabilised', () => {
    const error = errorOf(scalarPlant({ plant: { A: '[1.5 0; 0 0.5]', B: '[0; b]' } }));
    expect(error).toMatchObject({ code: 'not-stabilizable', message: expect.stringContaining('1.5') });
  });

  it('warns when the best design lies against the infeasible ones', () => {
    const result = resultOf(scalarPlant({ designCost: '3*b + 1e-300*sqrt(b - 1.5)', at: { b: 3 } }));
    expect(result).toMatchObject({ termination: 'stalled', design: { b: expect.closeTo(1.5, 6) } });
    expect(warningCodes(result)).toEqual(['edge-of-feasibility']);
  });

  it('follows the edge beyond which γ is too small', () => {
    // The game's solution is X = 1 + 0.25X / (1 + (b'b - 1/γ²)X), which reaches γ² = 1.3 where b'b = 5/6.
    const onEdge = minimiseScalar((first) => 1.3 + 3 * first ** 4 + 2 * (5 / 6 - first ** 2) ** 2, 0.1, 0.9);
    const result = resultOf(
      scalarPlant({
        parameters: [{ name: 'b', size: 2, nominal: 3, min: 0.01, max: 4 }],
        plant: { A: 0.5, B: "b'" },
        designCost: '3*b(1)^4 + 2*b(2)^4',
        inner: { control: { norm: 'hinf', gammaSquared: 1.3 } },
        search: { starts: 2 },
      }),
    );
    expect(result.minima).toMatchObject([{ total: expect.closeTo(onEdge.value, 6), starts: [0, 1] }]);
    expect(warningCodes(result)).toEqual(['edge-of-feasibility']);
  });

  it('stops short of that edge by enough for its duals to pass an audit', () => {
    const problem = compiled(
      scalarPlant({
        plant: { A: '[0.5 0.3; -0.2 0.4]', B: '[b; 0.3*b]' },
        designCost: '30*b',
        inner: { control: { norm: 'hinf', gammaSquared: { timesMinimal: 1.05 } } },
        search: { starts: 1 },
      }),
    );
    const { result, iterates } = drive(problem);
    expect(warningCodes(result)).toEqual(['edge-of-feasibility']);
    expect(verifyResult(problem, result, iterates.at(-1).duals).verified).toBe(true);
  });
});

describe('evaluate and checkGradient', () => {
  const slope = (b) => (scalarCost(1.2, b + 1e-5) - scalarCost(1.2, b - 1e-5)) / 2e-5 + 0.3;

  it('evaluates with one solve, and with no bounds', () => {
    const result = resultOf(scalarPlant({ task: 'evaluate', parameters: [{ name: 'b', nominal: 2 }] }));
    expect(result).toMatchObject({
      termination: 'evaluated',
      evaluations: 1,
      baseline: { cost: result.cost },
    });
    expect(result.gradient.b).toBeCloseTo(slope(2), 8);
  });

  it.each([0.5, 1, 5])('checks the gradient at %s, without leaving the box', (b) => {
    // Outside the box this cost is NaN.
    const designCost = '0.3*b + 1e-300*((b - 0.5)^1.5 + (5 - b)^1.5)';
    const parameters = [{ name: 'b', nominal: b, min: 0.5, max: 5 }];
    const { gradientCheck, warnings } = resultOf(
      scalarPlant({ task: 'evaluate', checkGradient: true, parameters, designCost }),
    );
    expect(warnings).toEqual([]);
    expect(gradientCheck.finiteDifference.b / slope(b)).toBeCloseTo(1, 7);
    expect(gradientCheck.relativeError).toBeLessThan(1e-8);
  });

  it('shortens a step that is too long for a sharp bend', () => {
    const { gradientCheck, warnings } = resultOf(
      scalarPlant({
        task: 'evaluate',
        checkGradient: true,
        designCost: '0.01*tanh(200*(b - 1))',
        inner: { control: { route: 'sdp' } },
      }),
    );
    expect(warnings).toEqual([]);
    expect(gradientCheck.finiteDifference.b).toBeCloseTo(slope(1) - 0.3 + 2, 4);
  });

  it('notices a kink, and a parameter with no room', () => {
    const parameters = [
      { name: 'b', nominal: 1, min: 0.1, max: 5 },
      { name: 'a', nominal: 1.2, min: 1.2, max: 1.2 },
    ];
    const result = resultOf(
      scalarPlant({
        task: 'evaluate',
        checkGradient: true,
        parameters,
        plant: { A: 'a', B: 'b' },
        designCost: 'abs(b - 1 - 1e-9)',
      }),
    );
    expect(result.gradientCheck.finiteDifference.a).toBeNull();
    expect(result.gradientCheck.relativeError).toBeGreaterThan(0.1);
    expect(warningCodes(result)).toEqual(['gradient-unchecked', 'gradient-mismatch']);
  });
});

describe('warnings', () => {
  it.each(['euler', 'rk4'])('say when %s makes a stable mode grow', (discretization) => {
    const codesAt = (dt) =>
      warningCodes(
        resultOf(scalarPlant({ plant: { time: 'continuous', dt, discretization, A: -30, B: 'b' } })),
      );
    expect([codesAt(0.1), codesAt(0.05)]).toEqual([['unstable-discretization'], []]);
  });

  it('say when a plan has nothing to measure', () => {
    expect(warningCodes(resultOf(scalarPlant({ inner: { kind: 'ekf-mpc' } })))).toEqual(['nothing-measured']);
  });

  it.each([
    [{ prior: { covariance: 'b - 0.5' } }, 'prior.covariance'],
    [{ prior: { mean: 'log(b - 0.5)' } }, 'prior.mean'],
    [
      { plant: { states: [{ name: 'x', dynamics: 'u' }], inputs: [{ name: 'u', min: 0.5, max: 'b' }] } },
      'of u',
    ],
  ])('say when the design cannot be simulated under %j', (patch, cause) => {
    const { validation, warnings } = resultOf(scalarPlant({ ...patch, designCost: '1e4*b', validation: {} }));
    expect(validation).toBeUndefined();
    expect(warnings).toMatchObject([{ code: 'not-simulated', message: expect.stringContaining(cause) }]);
  });

  it.each([{}, { kind: 'ekf-mpc' }])('say when a weight would turn indefinite past the design', (inner) => {
    const result = resultOf(
      scalarPlant({
        plant: { A: '0.5*eye(2)', B: [0, 1], C: [1, 0] },
        noise: { W: '[1 0.5; 0.5 1]', V: 1 },
        weights: { Q: '[2 1-b; 1-b 2]', R: 1 },
        designCost: '-b',
        inner,
      }),
    );
    expect(result.design.b).toBeCloseTo(3, 6);
    expect(warningCodes(result)).toEqual(['edge-of-feasibility']);
  });

  it('do not compare an evaluation with itself', () => {
    expect(warningCodes(resultOf(scalarPlant({ task: 'evaluate', validation: {} })))).toEqual([]);
  });

  it.each([
    [0.01, []],
    [100, ['not-measurably-better']],
  ])('judge a plant without inputs by its estimation error, at a price of %d', (price, codes) => {
    const estimator = { plant: { A: 0.9, C: 'b' }, noise: { W: 1, V: 1 }, weights: { Q: 1 } };
    const result = resultOf(scalarPlant({ ...estimator, designCost: `${price}*b`, validation: {} }));
    expect(warningCodes(result)).toEqual(codes);
  });
});

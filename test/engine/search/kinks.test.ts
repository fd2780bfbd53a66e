// Designs that end where something has no derivative: a kink of a constraint or a cost, or a root of zero.
import { describe, expect, it } from 'vitest';

import { expandDuals, verifyResult } from '#codesign';

import { compiled } from '../problem/support.js';
import { drive, errorOf, minimiseScalar, resultOf, scalarCost, scalarPlant } from './support.js';

const actuators = (constraints: string[], patch: object = {}) => ({
  parameters: [{ name: 'b', size: 3, nominal: 1, min: 0.1, max: 5 }],
  plant: { A: 'diag([1.5 0.3 1.3])', B: 'diag(b)' },
  noise: { W: 1 },
  weights: { Q: 1, R: 1 },
  constraints,
  search: { starts: 2 },
  ...patch,
});

describe('a constraint with kinks', () => {
  it.each([
    ['max(b) <=', 2, 1],
    ['norm(b - 1, Inf) <=', 0.5, 1],
    ['sum(abs(b - 1)) <=', 1, 1],
    ['-2*max(b(1), b(2) + b(3))/3 >=', -1, -1],
    ['min(4 - b) >=', 2, -1],
  ])('%s %d converges, and its multiplier is what loosening saves', (text, limit, loosening) => {
    const [result, looser] = [0, 1e-6].map((change) =>
      resultOf(actuators([`${text} ${limit + loosening * change}`])),
    );
    expect(result).toMatchObject({
      termination: 'converged',
      constraints: [{ active: true, value: expect.closeTo(0, 10) }],
    });
    expect((result.cost.total - looser.cost.total) / 1e-6 / result.constraints[0].multiplier).toBeCloseTo(
      1,
      4,
    );
  });

  it('is reported and named once', () => {
    const { constraints } = resultOf(actuators(['max(b) <= 4'], { task: 'evaluate', at: { b: [1, 3, 2] } }));
    expect(constraints).toMatchObject([{ value: -1, active: false }]);
    expect(errorOf(actuators(['abs(b(1) - 1) <= -1'])).message).toContain(
      'this constraint: abs(b(1) - 1) <= -1.',
    );
  });

  it('that points the other way is not split', () => {
    const { design } = resultOf(actuators(['min(b) <= 2'], { designCost: '0.01*sum(b)' }));
    expect(design.b[0]).toBeGreaterThan(3);
    expect(Math.min(...design.b)).toBeLessThanOrEqual(2);
  });

  it('binds a plan as its smooth rows would, with their multipliers summed', () => {
    const [kinked, smooth] = [['max(abs(u)) <= 0.1'], ['-0.1 <= u <= 0.1']].map((constraints) => {
      const { result, iterates } = drive(
        compiled({
          task: 'evaluate',
          plant: { A: '[1 0.1; 0 1]', B: 'eye(2)', C: [1, 0] },
          noise: { W: 0.01, V: 1 },
          weights: { Q: 1, R: 1 },
          prior: { mean: [1, -1] },
          inner: { kind: 'ekf-mpc', constraints },
        }),
      );
      const { multipliers } = expandDuals(iterates[0].duals).scenarios[0].plan;
      return { cost: result.cost.total, first: multipliers.find(({ name }) => name === 'constraint').value };
    });
    expect(kinked.cost).toBeCloseTo(smooth.cost, 10);
    expect(kinked.first).toEqual([
      expect.closeTo(
        smooth.first.reduce((a, b) => a + b),
        8,
      ),
    ]);
  });
});

it.each(['<=', '=='])('a budget (%s) that buys whole parts is worth the best part left out', (relation) => {
  for (const nominal of [0.5, [1, 1, 0, 0], [0, 0, 1, 1]]) {
    const { design, constraints } = resultOf(
      scalarPlant({
        parameters: [{ name: 'a', size: 4, nominal, min: 0, max: 1 }],
        plant: { A: 0.5, B: 1 },
        designCost: '-[7 5 2 1]*a',
        constraints: [`sum(a) ${relation} 2`, 'a(1) <= 1'],
        search: { starts: 1 },
      }),
    );
    expect(design.a).toEqual([1, 1, 0, 0].map((entry) => expect.closeTo(entry, 12)));
    expect(constraints.map(({ multiplier }) => multiplier)).toEqual([
      expect.closeTo(2, 6),
      expect.closeTo(0, 6),
    ]);
  }
});

it('converges where several kinks of the cost meet', () => {
  const { result, ends } = drive(
    compiled(actuators([], { designCost: '2*sum(abs(b - [1.7; 0.7; 1.3]))', search: { starts: 8 } })),
  );
  expect(result.design.b).toEqual([1.7, 0.7, 1.3].map((entry) => expect.closeTo(entry, 8)));
  expect(ends.slice(1).map(({ summary }) => summary.termination)).toEqual(Array(8).fill('converged'));
});

describe('a bound of zero at which the model has no slope', () => {
  const sensors = (patch: object) => ({
    parameters: [{ name: 'k', size: 2, nominal: 1, min: 0, max: 40 }],
    plant: { A: 0.9, C: 'sqrt(k)' },
    noise: { W: 1, V: [1, 2] },
    weights: { Q: 1 },
    designCost: '0.1*sum(k)',
    ...patch,
  });

  it.each([{}, { plant: { A: 0.9, C: [1, 1] }, noise: { W: 1, V: '[1; 2]./k' } }])(
    'is reached by the part that is not worth its price, and by no other',
    (patch) => {
      const best = minimiseScalar((k) => scalarCost(0.9, Math.sqrt(k)) + 0.1 * k, 0.1, 10);
      const problem = compiled(sensors(patch));
      const { result, iterates } = drive(problem);
      expect(result).toMatchObject({
        termination: 'converged',
        minima: [{ total: expect.closeTo(best.value, 10), starts: [0, 1, 2, 3, 4] }],
        design: { k: [expect.closeTo(best.x, 5), expect.closeTo(0, 11)] },
      });
      const { duals } = iterates.findLast(({ start }) => start === result.source.start);
      expect(verifyResult(problem, result, duals).verified).toBe(true);
    },
  );

  it.each([{}, { kind: 'ekf-mpc' }])(
    'gives no gradient of zero for an infinite slope times zero',
    (inner) => {
      expect(errorOf(sensors({ task: 'evaluate', at: { k: [1, 0] }, inner }))).toMatchObject({
        code: 'not-finite',
        message: expect.stringContaining('sqrt(k)'),
      });
    },
  );

  it('gives a design cost in the square of a root its slope', () => {
    const patch = { task: 'evaluate', at: { k: 0 }, plant: { A: 0.9, C: [1, 1] } };
    const { gradient } = resultOf(sensors({ ...patch, designCost: 'sum(([2; 3].*sqrt(k)).^2)' }));
    expect(gradient.k).toEqual([4, 9]);
  });
});

it('plans onto the kinks of quadratic thrust and drag, and says that its gradient is a subgradient', () => {
  const boat = (size: string) => ({
    task: 'evaluate',
    definitions: { size },
    plant: {
      time: 'continuous',
      dt: 0.2,
      states: [
        { name: 'speed', dynamics: 'screw*size(screw) + 0.3*screw - 2*speed*size(speed)' },
        { name: 'screw', dynamics: '5*(u - screw)' },
      ],
      inputs: [{ name: 'u' }],
      outputs: 'speed',
    },
    noise: { W: 0.003, V: 0.02 },
    prior: { mean: [1, 0], covariance: 0.03 },
    weights: { Q: [1, 0.01], R: 0.01 },
    inner: { kind: 'ekf-mpc', horizon: 40 },
  });
  const problem = compiled(boat('@abs'));
  const { result, iterates } = drive(problem);
  expect(result.gradientKind).toBe('subgradient');
  expect(result.cost.total / resultOf(boat('@(x) sqrt(x^2 + 1e-10)')).cost.total).toBeCloseTo(1, 6);
  expect(verifyResult(problem, result, iterates[0].duals).verified).toBe(true);
});

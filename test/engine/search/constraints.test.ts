import { describe, expect, it } from 'vitest';

import { compiled } from '../problem/support.js';
import {
  drive,
  errorOf,
  exampleDocument,
  minimiseScalar,
  resultOf,
  scalarCost,
  warningCodes,
} from './support.js';

/** Two independent scalar plants, each with its own actuator. */
const twoActuators = (constraints: string[], patch: object = {}) => ({
  parameters: [{ name: 'b', size: 2, nominal: 3, min: 0.2, max: 4 }],
  plant: { A: 'diag([1.5 1.1])', B: 'diag(b)' },
  noise: { W: 1 },
  weights: { Q: 1, R: 1 },
  designCost: '0.05*sum(b)',
  constraints,
  ...patch,
});
const total = (first, second) => scalarCost(1.5, first) + scalarCost(1.1, second) + 0.05 * (first + second);

describe('a constrained design', () => {
  it.each([
    ['sum(b) <= 2', (first) => 2 - first],
    ["b'*b <= 4", (first) => Math.sqrt(4 - first * first)],
    ['b(1)*b(2) == 1', (first) => 1 / first],
  ])('under %s equals a search along the boundary', (text, second) => {
    const best = minimiseScalar((first) => total(first, second(first)), 0.3, 1.8);
    const result = resultOf(twoActuators([text]));
    expect(result).toMatchObject({
      termination: 'converged',
      constraints: [{ text, active: true, value: expect.closeTo(0, 10) }],
    });
    expect(result.cost.total).toBeCloseTo(best.value, 10);
    expect(result.design.b[0]).toBeCloseTo(best.x, 5);
  });

  it('starts from an infeasible baseline, and stores only feasible iterates', () => {
    const { result, iterates } = drive(compiled(twoActuators(["b'*b <= 4"])));
    expect(result.baseline.cost).toBeNull();
    expect(warningCodes(result)).toEqual(['baseline-infeasible']);
    for (const { design } of iterates) expect(Math.hypot(...design.b)).toBeLessThan(2 + 1e-10);
  });

  it('reports one row for each entry of a vector constraint', () => {
    const { constraints, design } = resultOf(twoActuators(['b([2 1]) >= [3.9; 0.5]']));
    expect(constraints).toMatchObject([
      { active: true },
      { active: false, multiplier: 0, value: design.b[0] - 0.5 },
    ]);
    expect(constraints[0].multiplier).toBeGreaterThan(0);
  });

  it('reports the constraints of an evaluated design, met or not', () => {
    const result = resultOf(twoActuators(['sum(b) <= 2'], { task: 'evaluate' }));
    expect(result.cost.total).toBeCloseTo(total(3, 3), 10);
    expect(result.constraints).toEqual([{ text: 'sum(b) <= 2', value: 4, active: false, multiplier: 0 }]);
  });
});

describe('a multiplier is the fall in cost for a unit of loosening', () => {
  const spacecraft = (limit) =>
    exampleDocument('spacecraft', {
      inner: null,
      designCost: null,
      constraints: [`wheels + tracker + gyro <= ${limit}`],
    });

  it.each([
    ['a budget', 2, 1, (limit) => twoActuators([`sum(b) <= ${limit}`])],
    ['a floor', 3.9, -1, (limit) => twoActuators([`b(2) >= ${limit}`])],
    ['an equality that holds the design back', 1, 1, (limit) => twoActuators([`b(1)*b(2) == ${limit}`])],
    ['an equality that pushes it on', 7.8, 1, (limit) => twoActuators([`sum(b) == ${limit}`])],
    [
      'the second of two active rows',
      1.1,
      1,
      (limit) => twoActuators(["b'*b <= 4", `1e6*b(1) <= 1e6*${limit}`]),
      1e6,
    ],
    ['a budget with a parameter on its bound', 3, 1, spacecraft],
  ])('for %s', (_, limit, loosening, document, unit = 1) => {
    const [tighter, at, looser] = [-1e-4, 0, 1e-4].map((change) =>
      resultOf(document(limit + loosening * change)),
    );
    const fall = (tighter.cost.total - looser.cost.total) / 2e-4;
    expect((unit * at.constraints.at(-1).multiplier) / fall).toBeCloseTo(1, 4);
  });
});

describe('constraints that cannot hold', () => {
  it('names those in conflict, and no bystander', () => {
    const { code, message } = errorOf(
      twoActuators(['b(2) >= 0.3', 'sum(b) <= 2', 'b(1) <= 3.5', 'b(1) + 2*b(2) >= 5']),
    );
    expect(code).toBe('infeasible');
    expect(message).toContain('sum(b) <= 2; b(1) + 2*b(2) >= 5.');
    expect(message).not.toMatch(/0\.3|3\.5/);
  });

  it('names one that the bounds rule out', () => {
    const error = errorOf(twoActuators(['b(1) <= 3', "b'*b >= 40"]));
    expect(error).toMatchObject({
      code: 'infeasible',
      message: expect.stringContaining("this constraint: b'*b >= 40."),
    });
  });

  it('does not mistake a flat spot at the start for a conflict', () => {
    const { constraints } = resultOf(twoActuators(['sum((b - 3).^2) >= 4'], { search: { starts: 1 } }));
    expect(constraints[0].value).toBeGreaterThan(-1e-10);
  });
});

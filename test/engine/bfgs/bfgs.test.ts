import { describe, expect, it } from 'vitest';

import { fromRows, zeros } from '#linalg';
import { beginSearch, restoreFeasibility, stepSearch } from '#solvers/bfgs';

import { randomStream } from '../../../libs/codesign/random.js';

const vector = (entries) => Float64Array.from(entries);

/** `f` gives [value, gradient] or null. Each constraint gives [value, gradient] and may have `equality`. */
function minimise(f, { start, lower, upper, constraints = [], accuracy = 1e-15, maxIterations = 200 }) {
  const expectInBox = (x) => expect(x.every((entry, i) => entry >= lower[i] && entry <= upper[i])).toBe(true);
  const region = {
    lower: vector(lower),
    upper: vector(upper),
    constraints: {
      equality: constraints.map((row) => row.equality === true),
      linearize(x) {
        expectInBox(x);
        const rows = constraints.map((row) => row.at(x));
        const jacobian = rows.length ? fromRows(rows.map(([, gradient]) => gradient)) : zeros(0, x.length);
        return { values: vector(rows.map(([value]) => value)), jacobian };
      },
    },
  };
  let evaluations = 0;
  const objective = (x) => {
    expectInBox(x);
    evaluations++;
    const result = f(x);
    if (!result) return null;
    return {
      x,
      value: result[0],
      gradient: vector(result[1]),
      magnitude: Math.abs(result[0]),
      accuracy,
      detail: null,
    };
  };
  const rule = { maxIterations, tolerance: 1e-7 };
  const first = restoreFeasibility(region, vector(start));
  expect(first.feasible).toBe(true);
  let state = beginSearch(region, rule, objective(first.x));
  const path = [state.current];
  while (state.status === 'running') {
    state = stepSearch(objective, region, rule, state);
    path.push(state.current);
  }
  return { ...state, x: [...state.current.x], value: state.current.value, evaluations, path };
}

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const rosenbrock = ([x, y]) => [
  1 + 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)],
];
const bowl = (centre) => (x) => [
  1 + centre.reduce((sum, c, i) => sum + (x[i] - c) ** 2, 0),
  centre.map((c, i) => 2 * (x[i] - c)),
];

describe('over a box', () => {
  it("follows Rosenbrock's valley", () => {
    const end = minimise(rosenbrock, { start: [-1.2, 1], lower: [-2, -2], upper: [2, 2] });
    expect(end).toMatchObject({ status: 'converged', x: near([1, 1], 7) });
    expect(end.evaluations).toBeLessThan(80);
  });

  it('ends exactly on a bound that cuts the valley', () => {
    const end = minimise(rosenbrock, { start: [-1.2, 1], lower: [-2, -2], upper: [0.3, 2] });
    expect(end).toMatchObject({ status: 'converged', x: [0.3, expect.closeTo(0.09, 8)] });
  });

  it('leaves a bound that it starts on, and never moves a fixed variable', () => {
    const end = minimise(bowl([0.5, 3, -1]), { start: [0, 7, 2], lower: [0, 7, -2], upper: [1, 7, 2] });
    expect(end).toMatchObject({ status: 'converged', x: [expect.closeTo(0.5, 6), 7, expect.closeTo(-1, 6)] });
  });

  it('ends at once when every variable is fixed', () => {
    expect(minimise(bowl([1]), { start: [3], lower: [3], upper: [3] })).toMatchObject({
      status: 'converged',
      iteration: 0,
    });
  });

  it('takes a linear cost to its corner, however unequal the slopes', () => {
    const slopes = [3, -1e-5, 0.02];
    const linear = (x) => [10 + slopes.reduce((sum, slope, i) => sum + slope * x[i], 0), slopes];
    const end = minimise(linear, { start: [0.7, 0.2, 0.5], lower: [0.1, 0.1, 0.1], upper: [0.9, 0.9, 0.9] });
    expect(end).toMatchObject({ status: 'converged', x: [0.1, 0.9, 0.1] });
  });

  it('is indifferent to the units of the variables and of the cost', () => {
    const [a, b, c] = [2 ** -30, 2 ** 27, 2 ** -60];
    const scaled = ([x, y]) => {
      const [value, [gx, gy]] = rosenbrock([x / a, y / b]);
      return [c * value, [(c * gx) / a, (c * gy) / b]];
    };
    const end = minimise(scaled, { start: [-1.2 * a, b], lower: [-2 * a, -2 * b], upper: [2 * a, 2 * b] });
    const plain = minimise(rosenbrock, { start: [-1.2, 1], lower: [-2, -2], upper: [2, 2] });
    expect([end.x[0] / a, end.x[1] / b, end.iteration]).toEqual([...plain.x, plain.iteration]);
  });

  it.each([[1e-3], [2], [1e9]])('finds a minimum at the small end of a huge box, from %s', (start) => {
    const f = ([x, y]) => [x + 1 / x + (y - 1) ** 2, [1 - 1 / x ** 2, 2 * (y - 1)]];
    expect(minimise(f, { start: [start, 0], lower: [1e-3, -5], upper: [1e9, 5] })).toMatchObject({
      status: 'converged',
      x: near([1, 1], 6),
    });
  });

  it('converges where the minimum is zero', () => {
    const f = ([x, y]) => [(x - 0.3) ** 4 + (y + x) ** 2, [4 * (x - 0.3) ** 3 + 2 * (y + x), 2 * (y + x)]];
    expect(minimise(f, { start: [1, 1], lower: [-2, -2], upper: [2, 2] })).toMatchObject({
      status: 'converged',
      x: near([0.3, -0.3], 3),
    });
  });

  it('reports the iteration limit', () => {
    const end = minimise(rosenbrock, { start: [-1.2, 1], lower: [-2, -2], upper: [2, 2], maxIterations: 3 });
    expect(end).toMatchObject({ status: 'iteration-limit', iteration: 3 });
  });

  it('meets the optimality conditions of random quadratics, and never climbs', () => {
    for (let seed = 0; seed < 40; seed++) {
      const random = randomStream('quadratic', seed);
      const n = 1 + (seed % 12);
      const draw = () => Array.from({ length: n }, () => 4 * random() - 2);
      const [rows, target] = [Array.from({ length: n }, draw), draw()];
      const f = (x) => {
        const residuals = rows.map((row) =>
          row.reduce((sum, entry, i) => sum + entry * (x[i] - target[i]), 0),
        );
        return [
          1 + residuals.reduce((sum, r) => sum + r * r, 0),
          target.map((_, i) => 2 * residuals.reduce((sum, r, k) => sum + r * rows[k][i], 0)),
        ];
      };
      const end = minimise(f, {
        start: draw().map((x) => x / 2),
        lower: target.map(() => -1),
        upper: target.map(() => 1),
      });
      expect(end.status).toBe('converged');
      f(end.x)[1].forEach((slope, i) => {
        if (Math.abs(end.x[i]) === 1) expect(slope * end.x[i]).toBeLessThan(1e-7 * end.value);
        else expect(Math.abs(slope)).toBeLessThan(1e-7 * end.value);
      });
      end.path
        .slice(1)
        .forEach(({ value }, k) => expect(value).toBeLessThanOrEqual(end.path[k].value * (1 + 1e-12)));
    }
  });
});

describe('where the objective has no value', () => {
  it('backs off from a hole on the way', () => {
    const f = (x) => (x[0] > 1.05 || x[1] > 1.1 ? null : rosenbrock(x));
    expect(minimise(f, { start: [-1.2, 1], lower: [-9, -9], upper: [9, 9] })).toMatchObject({
      status: 'converged',
      x: near([1, 1], 6),
    });
  });

  it('slides along an edge, and does not call that converged', () => {
    const f = (x) => (x[0] > 0.25 ? null : bowl([2, 1, -1])(x));
    const end = minimise(f, { start: [0, -2, 2], lower: [-3, -3, -3], upper: [3, 3, 3] });
    expect(end).toMatchObject({ status: 'stalled', atEdge: true, x: near([0.25, 1, -1], 5) });
  });

  it.each([[[0, -0.9, 0]], [[-0.9, 0.1, 0.2]], [[0.1, 0.2, -0.9]]])(
    'follows a curved edge to its best point from %j',
    (start) => {
      const f = (x) => (Math.hypot(...x) > 1 ? null : bowl([2, 1, 2])(x));
      const end = minimise(f, { start, lower: [-3, -3, -3], upper: [3, 3, 3] });
      expect(end).toMatchObject({ status: 'stalled', atEdge: true, x: near([2 / 3, 1 / 3, 2 / 3], 3) });
      expect(end.value).toBeCloseTo(5, 7);
    },
  );

  it.each([
    [[0, -0.9, 0], false],
    [[-0.9, 0.1, 0.2], false],
    [[0.5, -0.7, 0.2], true],
    [[-0.7, 0.1, 0.6], true],
  ])('follows an edge along a constraint on every variable, from %j', (start, equality) => {
    const f = (x) => (Math.hypot(...x) > 1 ? null : bowl([4, 3, 2])(x));
    const constraints = [{ equality, at: ([x, y, z]) => [x + y + z, [1, 1, 1]] }];
    const end = minimise(f, { start, lower: [-3, -3, -3], upper: [3, 3, 3], constraints });
    expect(end.x).toEqual(near([Math.SQRT1_2, 0, -Math.SQRT1_2], 3));
    for (const { x } of end.path) expect(x[0] + x[1] + x[2]).toBeLessThan(1e-10);
  });

  it('follows two edges that involve different variables', () => {
    const f = (x) => (x[0] + 2 * x[1] > 1 || x[2] > 0.5 ? null : bowl([2, 2, 2])(x));
    const end = minimise(f, { start: [-2, 1, 0], lower: [-3, -3, -3], upper: [3, 3, 3] });
    expect(end.x).toEqual(near([1, 0, 0.5], 3));
  });
});

describe('at a kink', () => {
  it('converges on the nonsmooth Rosenbrock function', () => {
    const f = ([x, y]) => {
      const side = y >= x * x ? 8 : -8;
      return [1 + side * (y - x * x) + (1 - x) ** 2, [-2 * x * side - 2 * (1 - x), side]];
    };
    const end = minimise(f, { start: [-1.2, 1], lower: [-2, -2], upper: [2, 2], maxIterations: 400 });
    expect(end).toMatchObject({ status: 'converged', x: near([1, 1], 5) });
  });

  it('converges on the largest of several quadratics', () => {
    const bowls = [bowl([1, 0, 0]), bowl([-1, 0, 0]), bowl([0, 2, 0])];
    const f = (x) => bowls.map((each) => each(x)).reduce((a, b) => (a[0] >= b[0] ? a : b));
    const end = minimise(f, { start: [2, -1, 1], lower: [-3, -3, -3], upper: [3, 3, 3] });
    expect(end).toMatchObject({ status: 'converged', x: near([0, 0.75, 0], 5) });
  });

  it('stops soon on an inexact objective, at the accuracy that it allows', () => {
    const noise = (x, salt) => randomStream(salt, ...x)() - 0.5;
    const f = (x) => {
      const [value, gradient] = rosenbrock(x);
      return [value * (1 + 1e-8 * noise(x, 'value')), gradient.map((slope, i) => slope + 1e-5 * noise(x, i))];
    };
    const end = minimise(f, { start: [-1.2, 1], lower: [-2, -2], upper: [2, 2], accuracy: 1e-8 });
    expect(end).toMatchObject({ status: 'converged', x: near([1, 1], 3) });
    expect(end.evaluations).toBeLessThan(90);
  });

  it('does not claim convergence on a wrong gradient', () => {
    const f = (x) => [bowl([0, 0])(x)[0], [1, -1]];
    expect(minimise(f, { start: [1, 1], lower: [-3, -3], upper: [3, 3] }).status).toBe('stalled');
  });
});

describe('under constraints', () => {
  const circle = { at: ([x, y]) => [x * x + y * y - 2, [2 * x, 2 * y]] };

  it('minimises a linear cost on a disc from outside it, through feasible points only', () => {
    const end = minimise(([x, y]) => [5 + x + y, [1, 1]], {
      start: [3, -0.5],
      lower: [-3, -3],
      upper: [3, 3],
      constraints: [circle],
    });
    expect(end).toMatchObject({ status: 'converged', x: near([-1, -1], 6) });
    expect(end.multipliers[0]).toBeCloseTo(0.5, 6);
    for (const { x } of end.path) expect(circle.at(x)[0]).toBeLessThan(1e-10);
  });

  it('gives an equality a signed multiplier, and a slack row none', () => {
    const constraints = [{ ...circle, equality: true }, { at: ([x]) => [x - 2.5, [1, 0]] }];
    const end = minimise(bowl([0.5, 0.5]), { start: [1, -1], lower: [-3, -3], upper: [3, 3], constraints });
    expect(end).toMatchObject({ status: 'converged', x: near([1, 1], 6) });
    expect([...end.multipliers]).toEqual([expect.closeTo(-0.5, 6), 0]);
  });

  it('solves problem 71 of Hock and Schittkowski', () => {
    const f = ([a, b, c, d]) => [
      a * d * (a + b + c) + c,
      [d * (2 * a + b + c), a * d, a * d + 1, a * (a + b + c)],
    ];
    const constraints = [
      { at: ([a, b, c, d]) => [25 - a * b * c * d, [-b * c * d, -a * c * d, -a * b * d, -a * b * c]] },
      {
        equality: true,
        at: (x) => [x.reduce((sum, entry) => sum + entry * entry, -40), x.map((entry) => 2 * entry)],
      },
    ];
    const end = minimise(f, { start: [1, 5, 5, 1], lower: [1, 1, 1, 1], upper: [5, 5, 5, 5], constraints });
    expect(end.status).toBe('converged');
    expect(end.value).toBeCloseTo(17.0140173, 6);
  });

  it('copes with a repeated equality', () => {
    const sum = { equality: true, at: ([x, y]) => [x + y - 1, [1, 1]] };
    const end = minimise(bowl([2, 1]), {
      start: [0, 0],
      lower: [-3, -3],
      upper: [3, 3],
      constraints: [sum, sum],
    });
    expect(end).toMatchObject({ status: 'converged', x: near([1, 0], 6) });
    expect(end.multipliers[0] + end.multipliers[1]).toBeCloseTo(2, 6);
  });
});

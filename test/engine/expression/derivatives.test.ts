import {
  dependsOn,
  directional,
  jacobian,
  smoothPieces,
  substitute,
  SymbolicMatrix,
  Tape,
  variablesOf,
} from '#expression';
import { describe, expect, it } from 'vitest';
import { compiled, expectClose, model } from './support.js';

const definitions = {
  a: 'x(1)',
  b: 'x(2)',
  c: 'x(3)',
  M: '[0 a 1; b 1+c 0.3; 2 a*b c]',
  dense: "sin((1:24)' * (1:24) / 7) + 5*eye(24)",
  big: "dense + a*cos(dense) + b*dense'",
};

/** Row by row, like `jacobian`, with an error of order h⁴. */
function differences(f: (point: number[]) => number[], point: number[], h = 1e-3): number[] {
  const columns = point.map((_, j) => {
    const [far, near, next, last] = [-2, -1, 1, 2].map((steps) => f(point.with(j, point[j] + steps * h)));
    return far.map((_, i) => (far[i] - 8 * near[i] + 8 * next[i] - last[i]) / (12 * h));
  });
  return columns[0].flatMap((_, i) => columns.map((column) => column[i]));
}

function reverseGradient(f: SymbolicMatrix, x: SymbolicMatrix, point: number[], seeds: number[]): number[] {
  const tape = new Tape([x], [f]);
  tape.inputs[0].set(point);
  tape.run();
  tape.seeds[0].set(seeds);
  expect(tape.reverse()).toBe(true);
  return [...tape.gradients[0]];
}

const smooth = [
  '[a + b; a - b; a*b; a/b; -a; c\\a]',
  '[a^2; a^3; a^4; a^-1; a^-2; a^0.5; a^1.7; a^b; 2^a; (-a)^5]',
  '[sin(x); cos(x); tan(x); sec(x); csc(x); cot(x)]',
  '[asin(x); acos(x); atan(x); atan2(a, -b)]',
  '[sinh(x); cosh(x); tanh(x); asinh(x); acosh(1 + x); atanh(x)]',
  '[exp(x); log(x); log10(x); log2(x); sqrt(x); abs(x - 0.5); hypot(a, b); sind(x); deg2rad(x)]',
  '[min(x); max(x); min(x, 0.5); max(a*b, c^2)]',
  "[norm(x); norm(x, 1); norm(x, 3); norm(x, Inf); norm(M, 'fro'); norm(M, 1); norm(M)]",
  "[prod(x); mean(x); cumsum(x); diff(x); dot(x, x); cross(x, M(:, 2)); trace(M); det(M); linspace(a, b, 4)']",
  'inv(M)',
  'inv(M(1:2, 1:2))',
  "[M \\ x; (x' / M)'; M(:, 1:2) \\ x]",
  'M^3 + M^-2',
  "sum(big * big', 2)",
  'big \\ (dense * big(:, 1) * c)',
];

describe.each(smooth)('derivatives of %s', (text) => {
  const point = [0.31, 0.72, 0.58];
  const { graph, x, read } = model(definitions);
  const f = read(text);
  const J = jacobian(f, x);
  const slopes = compiled(J, x)(point);
  const weights = Array.from(f.entries, (_, k) => Math.cos(k + 1));

  it('match differences, and so do the derivatives of those', () => {
    expectClose(slopes, differences(compiled(f, x), point), 1e-7);
    const H = jacobian(J, x);
    expectClose(compiled(H, x)(point), differences(compiled(J, x), point), 1e-6);
    expectClose(compiled(jacobian(H, x), x)(point), differences(compiled(H, x), point), 1e-5);
  });

  it('are the same in reverse mode', () => {
    const expected = point.map((_, j) =>
      weights.reduce((sum, weight, i) => sum + weight * slopes[3 * i + j], 0),
    );
    expectClose(reverseGradient(f, x, point, weights), expected, 1e-11);
  });

  it('are the same along a direction', () => {
    const direction = read('[b; 0; -2]');
    const [along] = directional([f], x, direction);
    expectClose(compiled(along, x)(point), compiled(J.times(direction), x)(point), 1e-11);
  });

  it('survive substitution, of numbers and of expressions', () => {
    const [fixed] = substitute([J], x, SymbolicMatrix.constant(graph, 3, 1, point));
    expectClose(fixed.values(), slopes, 1e-11);
    const [rotated] = substitute([f], x, read('[b; c; a]'));
    expectClose(compiled(rotated, x)([point[2], point[0], point[1]]), compiled(f, x)(point), 1e-12);
  });
});

describe('at zero', () => {
  const origin = [0, 0, 0];

  it.each([
    ['a^2', [0, 0, 0]],
    ['sum(x.^0)', [0, 0, 0]],
    ['sum(x.^[0; 1; 2])', [0, 1, 0]],
    ['a^1.5', [0, 0, 0]],
    ['a^(2 + b)', [0, 0, 0]],
    ['a^(1 + b)', [1, 0, 0]],
    ['a*abs(a) + b', [0, 1, 0]],
    ['a*sqrt(a) + b', [0, 1, 0]],
    ['sqrt(a)^2 + sqrt(2*b)*sqrt(2*b)', [1, 2, 0]],
    ['a*sqrt(abs(a))', [0, 0, 0]],
    ['norm(x)*a + c', [0, 0, 1]],
    ['sqrt(a^2 + b^2)*a', [0, 0, 0]],
    ['hypot(a, b)*b', [0, 0, 0]],
    ['norm(x)^2', [0, 0, 0]],
    ['norm([a b; c a])*a', [0, 0, 0]],
    ['sqrt(max(a - 1, 0)) + b', [0, 1, 0]],
    ['max(sqrt(a), 1 + b)', [0, 1, 0]],
    ['b + 1/(1 + exp(-1000*(a - 1)))', [0, 1, 0]],
    ['(1 + c)/(1 + exp(1000 + a)) + sech(1000 + a) + b', [0, 1, 0]],
    ['max(a, 0) + abs(b)', [0.5, 0, 0]],
    ['[1 0 0] * inv([a 1 0; 1 b 1; 0 1 1 + c]) * [0; 1; 0]', [-1, 0, 0]],
  ])('%s has a finite gradient in every mode', (text, expected) => {
    const { x, read } = model(definitions);
    const f = read(text);
    expectClose(compiled(jacobian(f, x), x)(origin), expected);
    expectClose(reverseGradient(f, x, origin, [1]), expected);
  });

  it.each([
    'norm(x)*x',
    'sqrt(a^2 + 2*b^2)*x',
    'abs(x).*x',
    'hypot(a, b)*c',
    'x.^4',
    'x./(1 + exp(1000 + x))',
  ])('%s has finite second and third derivatives', (text) => {
    const { x, read } = model(definitions);
    const second = jacobian(jacobian(read(text), x), x);
    expect(compiled(second, x)(origin).every(Number.isFinite)).toBe(true);
    expect(compiled(jacobian(second, x), x)(origin).every(Number.isFinite)).toBe(true);
  });

  it.each(['norm(x)^2', 'sum(abs(x).^2)'])('%s keeps its curvature', (text) => {
    const { x, read } = model();
    expect(compiled(jacobian(jacobian(read(text), x), x), x)(origin)).toEqual([2, 0, 0, 0, 2, 0, 0, 0, 2]);
  });

  it('a covariance made from square roots has its true slope', () => {
    const { x, read } = model({ G: '[sqrt(x(1)); 2*sqrt(x(1))]' });
    expectClose(reverseGradient(read("G*G'"), x, origin, [1, 0, 0, 1]), [5, 0, 0]);
  });

  it('an output without weight does no harm', () => {
    const { x, read } = model(definitions);
    expect(reverseGradient(read('[sqrt(a); 3*b; log(c)]'), x, origin, [0, 1, 0])).toEqual([0, 3, 0]);
  });
});

describe('smooth pieces', () => {
  it.each([
    ['max(x) - 1', 1, 3],
    ['max(x) - 1', -1, 1],
    ['2 - norm(x - 1, 1)/3', -1, 8],
    ['-2*min(a, b^2) + abs(abs(c) - 1)', 1, 6],
    ['max(abs(x))*a', 1, 1],
    ['max(a, -Inf)', 1, 1],
    ['sum(abs(a + (1:5)))', 1, 1],
  ])('of %s, on side %d, are %d and make it up', (text, side: 1 | -1, count) => {
    const { graph, x, read } = model(definitions);
    const f = read(text);
    const pieces = smoothPieces(graph, f.get(0, 0), side, 16);
    expect(pieces).toHaveLength(count);
    const each = compiled(
      SymbolicMatrix.build(graph, count, 1, (i) => pieces[i]),
      x,
    );
    for (let k = 0; k < 20; k++) {
      const point = [1, 2, 3].map((i) => 2 * Math.sin(i * k * k + i));
      expectClose([side * Math.max(...each(point).map((value) => side * value))], compiled(f, x)(point));
    }
  });
});

describe('the graph', () => {
  it('shares what repeats and folds what is zero', () => {
    const { read, x } = model(definitions);
    expect(read('sin(a*b + c)').entries).toEqual(read('sin(c + b*a)').entries);
    expect([...read('[0*a, a - a, a^0, [1 0 0]*[2; b; c]]').values()]).toEqual([0, 0, 1, 2]);
    expect([...jacobian(read('[1 2 3; 4 5 6]*x'), x).values()]).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('knows what an expression depends on', () => {
    const { read, x } = model(definitions);
    const f = read('inv(blkdiag(M(1:2, 1:2), 2))(3, 3) + a*exp(c) + 0*b');
    expect(variablesOf(f).sort()).toEqual(['x(1)', 'x(3)']);
    expect([dependsOn(f, x), dependsOn(f, x.slice(1, 2))]).toEqual([true, false]);
  });

  it('gives the same bits whatever else it has been used for', () => {
    const text = 'sum(exp(M*x) .* (M\\x)) * (a + b + c)';
    const results = [[], ['c*b', 'M\\x', 'c + b', "exp(x'*M')"]].map((earlier) => {
      const { read, x } = model(definitions);
      for (const other of earlier) jacobian(read(other), x);
      const slopes = jacobian(read(text), x);
      return [compiled(slopes, x)([0.3, 0.7, 0.9]), reverseGradient(slopes, x, [0.3, 0.7, 0.9], [1, 2, 3])];
    });
    expect(results[1]).toEqual(results[0]);
  });

  it('linearises a dense plant of 200 states in a number of nodes that grows as n²', () => {
    const n = 200;
    const { graph, read, x } = model(
      { K: `cos((1:${n})' * (1:${n}))`, M: `${n}*eye(${n}) + K*K'/${n} + x(1)*K`, v: '[0; x(2:end)]' },
      n,
    );
    const J = jacobian(read('M \\ (K*v)'), x);
    expect(graph.size).toBeLessThan(20 * n * n);
    const point = new Array(n).fill(0).with(0, 0.5);
    // M J = K, except in the column of x(1).
    const residual = read('M')
      .times(J.slice(0, n, 1, n))
      .minus(read('K(:, 2:end)'));
    expect(Math.max(...compiled(residual, x)(point).map(Math.abs))).toBeLessThan(1e-12);
  });
});

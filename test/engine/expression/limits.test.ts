import { describe, expect, it } from 'vitest';
import { compiled, model, refusal } from './support.js';

const chain = Object.fromEntries(Array.from({ length: 2000 }, (_, k) => [`d${k}`, `d${k + 1} + 1`]));
const doubling = Object.fromEntries(
  Array.from({ length: 60 }, (_, k) => [`f${k}`, `@(t) f${k + 1}(t) + f${k + 1}(t)`]),
);

describe('each limit is named when it is hit', () => {
  it.each([
    ['nesting', '('.repeat(5000) + '1' + ')'.repeat(5000), {}],
    ['nesting', '['.repeat(5000), {}],
    ['nesting', '-'.repeat(5000) + '1', {}],
    ['nesting', '@() '.repeat(5000) + '1', {}],
    ['evaluation depth', 'x' + "'".repeat(50_000), {}],
    ['text length', ';'.repeat(2_500_001), {}],
    ['evaluation depth', 'f(1)', { f: '@(t) f(t + 1)' }],
    ['evaluation depth', 'd0', chain],
    ['matrix size', 'zeros(1e5)', {}],
    ['matrix size', 'ones(1e300, 0)', {}],
    ['matrix size', '1:1e15', {}],
    ['matrix size', '0:1e-320:1', {}],
    ['matrix size', "(1:2000)' * (1:2000)", {}],
    ['matrix size', 'kron(eye(40), eye(40))', {}],
    ['matrix size', 'diag(1, 1e9)', {}],
    ['graph size', 'sin(x(1) * (1:1e5))', {}],
    ['total work', 'f0(1)', { ...doubling, f60: '@(t) t' }],
    ['total work', 'diff(zeros(1, 1e4), 9999)', {}],
    ['total work', 'ones(900) * ones(900)', {}],
  ])('%s (%#)', (name, text, definitions) => {
    const error = refusal(text, definitions, { graphNodes: 100_000, work: 10_000_000 });
    expect(error.code).toBe('limit');
    expect(error.message).toContain(`limit on ${name}`);
    expect(error.place).toBeDefined();
  });

  it('but a long sum is not deep', () => {
    const { read, x } = model();
    const text = Array.from({ length: 20_000 }, (_, k) => `${k}*x(1)`).join(' + ');
    expect(compiled(read(text), x)([2, 0, 0])).toEqual([20_000 * 19_999]);
  });
});

import { jacobian, listValue, parseConstraint, substitute, SymbolicMatrix, Tape } from '#expression';
import { describe, expect, it } from 'vitest';
import { model, refusal, rowsOf, thrownBy } from './support.js';

describe('a refusal names its cause and place', () => {
  it.each([
    ['2*dampign', 'unknown-name', 1, 3, 'Did you mean "damping"?'],
    ['Sin(1)', 'unknown-name', 1, 1, 'Did you mean "sin"?'],
    ['constructor', 'unknown-name', 1, 1, 'Unknown name "constructor".'],
    ['__proto__(1)', 'unknown-name', 1, 1, 'Unknown name'],
    ['[1 2\r\n 3 oops]', 'unknown-name', 2, 4, 'oops'],
    ['2*i', 'unknown-name', 1, 3, 'Complex numbers are not supported'],
    ['2j', 'syntax', 1, 2, 'Complex numbers are not supported'],
    ['1 + sqrt(-4)', 'value', 1, 5, 'the square root of a negative number (-4)'],
    ['log(-1)', 'value', 1, 1, 'the logarithm of a negative number'],
    ['(-8)^(1/3)', 'value', 1, 5, 'fractional power'],
    ['acos(2)', 'value', 1, 1, 'outside its domain (2)'],
    ['0/0', 'value', 1, 2, 'division by zero'],
    ['x[0]', 'syntax', 1, 2, 'x(1)'],
    ['[x[0] 1]', 'syntax', 1, 3, 'x(1)'],
    ['x(0)', 'value', 1, 1, 'counts from 1'],
    ['x(4)', 'size', 1, 1, 'Entry 4 is outside a 3×1 matrix'],
    ['damping(x(1) + 1)', 'unsupported', 1, 1, 'write "*"'],
    ['0,5', 'syntax', 1, 2, 'decimal comma. Write 0.5'],
    ['2*(1,25 + x)', 'syntax', 1, 5, 'decimal comma. Write 1.25'],
    ['sqrt(0,5)', 'value', 1, 1, 'decimal comma'],
    ['x + [1; 2]', 'size', 1, 3, '3×1 and 2×1'],
    ['x * x', 'size', 1, 3, '3×1 with 3×1'],
    ['x^2', 'size', 1, 2, 'use ".^"'],
    ["1/x'", 'size', 1, 2, 'use "./"'],
    ['[1 2\n3 4 5]', 'size', 2, 1, '1×2 and a 1×3'],
    ['[[1, 2], [3]]', 'size', 1, 11, '1×2 and a 1×1'],
    ['[[[1, 2]], [[3, 4]]]', 'unsupported', 1, 1, 'more than two dimensions'],
    ['zeros(2, 2, 2)', 'unsupported', 1, 1, 'more than two dimensions'],
    ['inv([1 2; 2 4])', 'value', 1, 1, 'singular'],
    ['[1 2 3; 4 5 6; 7 8 9] \\ x', 'value', 1, 23, 'singular'],
    ['trace([1 2])', 'size', 1, 1, '1×2'],
    ['eye(2)^0.5', 'unsupported', 1, 7, 'whole powers'],
    ['x > 0', 'unsupported', 1, 3, 'depends on x(1)'],
    ['sign(x(2))', 'unsupported', 1, 1, 'depends on x(2)'],
    ['1:x(1)', 'unsupported', 1, 1, 'linspace'],
    ['2 * (1 + 3', 'syntax', 1, 5, 'no matching ")"'],
    ['1 + 3)', 'syntax', 1, 6, 'closes nothing'],
    ['[1 +\n2]', 'syntax', 1, 5, 'end this one with "..."'],
    ['A = [1 2]', 'syntax', 1, 3, 'only the value'],
    ['3 kg', 'syntax', 1, 3, 'operator is missing'],
    ['1; 2', 'syntax', 1, 2, 'square brackets'],
    ['p.mass', 'syntax', 1, 2, 'Structures'],
    ['x²', 'syntax', 1, 2, 'x^2'],
    ['1\u0000', 'syntax', 1, 2, 'U+0000'],
    [' % nothing', 'syntax', 1, 11, 'empty'],
    ['1e999', 'value', 1, 1, 'too large'],
    ['end', 'syntax', 1, 1, 'index'],
    ['@(t) t', 'value', 1, 1, 'function'],
    ["'abc'", 'value', 1, 1, 'text'],
  ])('%j', (text, code, line, column, words) => {
    const error = refusal(text, { damping: '2' });
    expect(error.message).toContain(words);
    expect(error).toMatchObject({ code, place: { label: '/field', line, column } });
  });

  it('points into the definition at fault, with one error for all its uses', () => {
    const { read } = model({ f: '@(t) t + [1; 2]', broken: 'f(x)' });
    const error = thrownBy(() => read('2*broken'));
    expect(error.place).toMatchObject({ label: '/definitions/f', column: 8 });
    expect(thrownBy(() => read('broken + 1'))).toBe(error);
  });

  it('spells out a cycle', () => {
    expect(refusal('a', { a: 'b + 1', b: '2*c', c: 'b' })).toMatchObject({
      code: 'cycle',
      message: 'These definitions form a cycle: b → c → b.',
    });
  });
});

describe('names', () => {
  it('hide built-in ones, and may use any letters', () => {
    const names = { e: '2', i: '3', length: '[5 7]', ω: '11', θ1: '13', constructor: '17' };
    expect(rowsOf('[e i length(2) ω θ1 constructor]', names)).toEqual([[2, 3, 7, 11, 13, 17]]);
  });

  it('in a function are those of its definition, not of its caller', () => {
    expect(rowsOf('g(10)', { k: '1', f: '@(t) t + k', g: '@(k) f(k)' })).toEqual([[11]]);
  });
});

describe('text as people paste it', () => {
  it.each([
    '[1 −2; 0.03 4]',
    '[1\u00a0–2;\u202f3e−2\u20094]',
    '\ufeff[1 -2\r\n0.03 4];\r\n',
    '[1 -2\r0.03 2**2] ; % gains',
    '[1 0.03; -2 2×2]’',
    '[[1, -2], [0.03, 4]]',
    '[[ 1.   -2.  ]\n [ 0.03  4.  ]]',
    '[[ 1.e+00\n  -2.e+00]\n [ 3.e-02\n   4.e+00]]',
    'array([[ 1.  , -2.  ],\n       [ 0.03,  4.  ]])',
    'np.array([[1, -2], [0.03, +4]])',
    '[1 -2; 0 4]\n + [0 0; 0.03 0]',
    '[1 ...\n% note\n -2; 0.03 4]',
  ])('%j', (text) => {
    expect(rowsOf(text)).toEqual([
      [1, -2],
      [0.03, 4],
    ]);
  });

  it('keeps the last point of a range that rounding would lose', () => {
    expect(rowsOf('1.85:0.05:1.9')).toEqual([[1.85, 1.9]]);
  });
});

describe('a column from a list', () => {
  function warningsOf(text: string) {
    const { graph, scope, read, warnings } = model({ row: '[1 2 3]', scaled: '2*sqrt(list)' });
    scope.define('list', () => listValue(SymbolicMatrix.constant(graph, 3, 1, [1, 2, 3])));
    read(text);
    return warnings;
  }

  it.each(['list .* row', '(1:3) - scaled', 'atan2(list(1:2), row)', 'max(list, row)'])(
    'is warned of in %s',
    (text) => {
      expect(warningsOf(text)).toMatchObject([{ code: 'list-broadcast', label: '/field', line: 1 }]);
    },
  );

  it.each([
    "list - list'",
    "list - 2*sin(x')",
    "list .* row'",
    'list * row',
    'x + row',
    'list + transpose(x)',
  ])('is not in %s', (text) => expect(warningsOf(text)).toEqual([]));
});

describe('a constraint', () => {
  it('is split at each comparison outside brackets', () => {
    const { scope } = model();
    const parts = parseConstraint('-1 ≤ sum((1:3) <= 2) <= 2 + 3;').map(({ left, relation, right }) => [
      scope.matrix(left).values()[0],
      relation,
      scope.matrix(right).values()[0],
    ]);
    expect(parts).toEqual([
      [-1, '<=', 2],
      [2, '<=', 5],
    ]);
  });

  it.each([
    ['a < 1', 'write <= instead'],
    ['a = 1', 'single "="'],
    ['a + 1', 'compares two sides'],
    ['a <= 1 && b <= 2', 'constraint of its own'],
    ['a <= 1,5', 'decimal comma'],
    ['a <=', 'value is missing'],
  ])('%s is refused', (text, words) =>
    expect(thrownBy(() => parseConstraint(text)).message).toContain(words),
  );
});

describe('a value that is not finite is traced to its text', () => {
  function failing(f: SymbolicMatrix, x: SymbolicMatrix, point: number[]) {
    const tape = new Tape([x], [f]);
    tape.inputs[0].set(point);
    expect(tape.run()).toBe(false);
    return tape.explain();
  }

  it.each([
    [
      '[1; 2*level + x(2)]',
      'the logarithm of a negative number (-1) in "log(x(1) - 1)" at /definitions/level',
    ],
    ['1 + x(3)/x(1)', 'a division by zero (2/0) in "x(3)/x(1)" at /field'],
    ['exp(1000*x(2))', 'an overflow in exp(1000) in "exp(1000*x(2))" at /field'],
    [
      "2*inv(x*x' + diag([0 0 1]))",
      `the inverse of a singular matrix in "inv(x*x' + diag([0 0 1]))" at /field`,
    ],
    ['x(2)*Inf', 'the constant Inf in "x(2)*Inf" at /field'],
  ])('%s', (text, explanation) => {
    const { read, x } = model({ level: 'log(x(1) - 1)' });
    expect(failing(read(text), x, [0, 1, 2])).toBe(explanation);
  });

  it('through derivatives and substitution', () => {
    const { read, x } = model();
    const slope = jacobian(read('x(2) - sqrt(x(1))'), x);
    const expected = 'a division by zero (0.5/0) in the derivative of "sqrt(x(1))" at /field';
    expect(failing(slope, x, [0, 0, 0])).toBe(expected);
    expect(failing(substitute([slope], x, read('zeros(3, 1)'))[0], x, [1, 1, 1])).toBe(expected);
  });

  it('to an input', () => {
    const { read, x } = model();
    expect(failing(read('sum(x)'), x, [0, NaN, 0])).toBe('x(2) is NaN');
  });

  it('in the reverse sweep', () => {
    const { read, x } = model();
    const tape = new Tape([x], [read('x(2)^4 + 3*sqrt(x(1))')]);
    tape.seeds[0][0] = 1;
    expect([tape.run(), tape.reverse()]).toEqual([true, false]);
    expect(tape.explain()).toBe('an infinite slope of sqrt at 0 in "sqrt(x(1))" at /field');
  });
});

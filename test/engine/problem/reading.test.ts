import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import fc from 'fast-check';

import { problemHash, readData } from '#problem';

import { compiled, example, EXAMPLES } from './support.js';

function valueOf(input: string | Uint8Array, contentType?: string): any {
  const outcome = readData(input, contentType);
  if (outcome.status !== 'read') expect.fail(JSON.stringify(outcome.faults));
  return outcome.value;
}

function refusal(input: string | Uint8Array) {
  const outcome = readData(input);
  if (outcome.status === 'read') expect.fail(`Read as ${JSON.stringify(outcome.value)}`);
  return outcome.faults[0];
}

describe('encodings', () => {
  const text = 'name: Zoë – 5 €\n';
  const utf16 = Buffer.from(text, 'utf16le');
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16LE without one', utf16],
    ['UTF-16BE without one', Buffer.from(utf16).swap16()],
    ['Windows-1252', Buffer.from('name: Zo\xeb \x96 5 \x80\n', 'latin1')],
  ])('reads %s', (_, bytes) => {
    expect(valueOf(bytes, 'application/x-www-form-urlencoded')).toEqual({ name: 'Zoë – 5 €' });
  });

  it('takes a run of accents for Windows-1252', () => {
    expect(valueOf(Buffer.from('a: äöüß ±5°', 'latin1')).a).toBe('äöüß ±5°');
  });

  it('needs a charset for another script, and follows it', () => {
    const cyrillic = Buffer.from('a: 1\nname: \xcf\xf0\xe8\xe2\xee\xe4\n', 'latin1');
    expect(refusal(cyrillic).message).toMatch(/Line 2 is neither UTF-8 nor Windows-1252/);
    expect(refusal(cyrillic).source).toEqual({ line: 2, column: 7 });
    expect(valueOf(cyrillic, 'text/yaml; charset=windows-1251').name).toBe('Привод');
  });

  it('refuses a mixture, UTF-32 and binary data', () => {
    expect(refusal(Buffer.from('a: \xcf\x89\nb: Zo\xeb', 'latin1')).message).toMatch(/Line 2 is not UTF-8/);
    expect(refusal(Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0])).message).toMatch(/UTF-32/);
    expect(refusal(Buffer.from('PK\x03\x04')).message).toMatch(/not a text file/);
  });
});

describe('unquoted MATLAB in YAML', () => {
  it.each([
    '[0 1; -1 0]',
    '[0, 1; -1, 0]',
    '[1 -2]',
    '[1 −2]',
    '[a -b, c]',
    "[a' b']",
    "[1, 2, 3]'",
    '[0 1; -1 0] * k',
    '[[1 2]; [3 4]]',
    '[[1. 2.]\n   [3. 4.]]',
    '[0, 1\n  -1, 0]',
    '[\n0 1 % first, and [last\n-1 0\n]',
    '[1, ...\n  2]',
    '[x(2:end); A(1, :)]',
    '[1 : 3; 4 : 6]',
    '@(x, y) x.^2 + y',
  ])('takes %j as typed', (typed) => {
    expect(valueOf(`a: ${typed}\nb: 1`)).toEqual({ a: typed, b: 1 });
    expect(valueOf(`a:\n  - ${typed}  # note\nb: 1`)).toEqual({ a: [typed], b: 1 });
    expect(valueOf(`a: { c: ${typed}, d: 2 }\nb: 1`)).toEqual({ a: { c: typed, d: 2 }, b: 1 });
  });

  it.each([
    ['[1, 2]', [1, 2]],
    ['[1, 2];', [1, 2]],
    ['[1, 2]; % kg: [each\n% next: z', [1, 2]],
    ['[a\n  + b, c]', ['a + b', 'c']],
    ['[1 2] * (3', '[1 2] * (3'],
    ['[1,\n  2,]', [1, 2]],
    ['[1,0,0, 0,1,0]', [1, 0, 0, 0, 1, 0]],
    ['[1 - 2, a * b]', ['1 - 2', 'a * b']],
    ['["1 -2", 3]', ['1 -2', 3]],
    ['[max(a, b), A(1, :)]', ['max(a, b)', 'A(1, :)']],
    ['[[1, 2], [3 -4]]', [[1, 2], '[3 -4]']],
    ['["a", 1 -2]', ['a', '[1 -2]']],
    ['{ f: atan2(a, b), g: k*[1, 2] }', { f: 'atan2(a, b)', g: 'k*[1, 2]' }],
    ['{ constraints: [a -b <= 3, c(1, 2) >= 0] }', { constraints: ['a -b <= 3', 'c(1, 2) >= 0'] }],
    ['|\n  [1 2]\n  b: [3 4\n', '[1 2]\nb: [3 4\n'],
    ['it is\n  [a b', 'it is [a b'],
    ['"x"; # done', 'x'],
  ])('reads %j as YAML does', (typed, value) => {
    expect(valueOf(`a: ${typed}\nz: 0`)).toEqual({ a: value, z: 0 });
  });

  it('reads whatever a YAML writer writes', () => {
    const word = fc
      .string({ unit: fc.constantFrom(...'ab1 [](),:;#%\'"@-\n'), maxLength: 12 })
      .map((text) => `x${text}`);
    const leaf = fc.oneof(
      word,
      word.map((text) => `[${text}`),
      fc.integer(),
      fc.boolean(),
    );
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.array(tie('tree'), { maxLength: 3 }),
        fc.dictionary(fc.stringMatching(/^[a-z]{1,3}$/), tie('tree'), { maxKeys: 3 }),
      ),
    }));
    fc.assert(
      fc.property(tree, (value) => {
        const text = stringify({ value }, { lineWidth: 20, minContentWidth: 0 });
        expect(valueOf(text)).toEqual(parse(text));
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});

describe('YAML scalars', () => {
  it.each([
    ['1e3', 1000],
    ['010', 10],
    ['+.5', 0.5],
    ['1_000', '1_000'],
    ['0x10', '0x10'],
    ['no', 'no'],
    ['1:3', '1:3'],
    ['2024-01-31', '2024-01-31'],
    ['~', null],
    ['!!str 12', '12'],
  ])('reads %s as %j', (typed, value) => expect(valueOf(`a: ${typed}`).a).toBe(value));

  it('expands aliases and merges, and keeps awkward keys as its own', () => {
    const value = valueOf(
      'a: &box { min: 0, max: 1 }\nb: { <<: *box, max: 2 }\n__proto__: { polluted: 1 }\n007: x',
    );
    expect(value.b).toEqual({ min: 0, max: 2 });
    expect(Object.keys(value)).toEqual(['a', 'b', '__proto__', '007']);
    expect(value.polluted).toBeUndefined();
  });
});

describe('JSON', () => {
  it('takes comments, trailing commas and pasted characters, and leaves quoted text alone', () => {
    const text = '// top\n{"a":\u00a0[−1, 2,], /* b */ "b": "−\u00a0", "__proto__": 1,};';
    expect(Object.entries(valueOf(text))).toEqual([
      ['a', [-1, 2]],
      ['b', '−\u00a0'],
      ['__proto__', 1],
    ]);
  });

  it('is told from YAML by its text', () => {
    expect(valueOf('a: 1', 'application/json')).toEqual({ a: 1 });
    expect(valueOf('{a: [1 2]}')).toEqual({ a: '[1 2]' });
    expect(valueOf('```json\n{"a": 1}\n```\n')).toEqual({ a: 1 });
    expect(refusal('{"a": [1 2]}').message).toMatch(/JSON: a comma is missing/);
  });
});

describe('an example from a word processor', () => {
  const meaning = (text: string) => problemHash(compiled(text).resolved);

  it.each(EXAMPLES)('%s means the same with no-break spaces and curled quotes', (name) => {
    const clean = `${example(name)}task: evaluate # once\nconstraints:\n  - "0 <= 1"\n`;
    expect(meaning(clean.replaceAll(' ', '\u00a0'))).toBe(meaning(clean));
    expect(meaning(clean.replace(/^( *[\w-]+:? )"(.*)"$/gm, '$1“$2”'))).toBe(meaning(clean));
  });
});

describe('refusals', () => {
  const bomb = ['a0: &a0 [x, x, x, x, x, x, x, x, x, x]'];
  for (let level = 1; level < 9; level++)
    bomb.push(
      `a${level}: &a${level} [${Array(10)
        .fill(`*a${level - 1}`)
        .join(', ')}]`,
    );

  it.each([
    ['', /empty/, 1],
    ['# nothing', /empty/, 1],
    ['hello', /neither JSON nor YAML/, 1],
    ['a: 1\nb: 2\na: 3', /Duplicate key "a"/, 3],
    ['{"a": 1,\n"a": 2}', /Duplicate key "a"/, 2],
    ['a: 1\nb: [1,6, 2,2]', /"1,6".*decimal comma/, 2],
    ['a: [1,05]', /decimal comma/, 1],
    ['{\n"a": 0,5}', /"0,5".*decimal comma/, 2],
    ['{"a": [0,5, 1,5]}', /decimal comma/, 1],
    ['{"a": [0,05]}', /decimal comma/, 1],
    [`{"a": [${'1, '.repeat(99)}1], "a": 2}`, /Duplicate/, 1],
    [`{"a": [${'1,5, '.repeat(99)}1]}`, /decimal comma/, 1],
    ['{"a": NaN}', /"NaN" is not a JSON number/, 1],
    ['a:\n\tb: 1', /tab/, 2],
    ['a: [1 2\nb: [3]', /never closed/, 1],
    ['a: [1 2]\n  + b', /goes on|went on/, 1],
    ['a: 1\n---\nb: 2', /second YAML document/, 2],
    ['a: !!python/object x', /tag/, 1],
    ['a: &a [*a]', /no finished anchor/, 1],
  ])('%j is unreadable', (text, message, line) => {
    expect(refusal(text)).toMatchObject({ message: expect.stringMatching(message), source: { line } });
  });

  it.each([
    ['an alias bomb', bomb.join('\n'), /aliases expand past the limit/],
    ['many aliases', `a: &a 1\nb: [${'*a, '.repeat(1001)}]`, /limit of 1,000 YAML aliases/],
    ['deep JSON', '['.repeat(100_000), /nested past the limit/],
    ['deep flow YAML', `a: ${'['.repeat(100_000)}${']'.repeat(100_000)}`, /nested past the limit/],
    ['deep block YAML', `${'- '.repeat(100_000)}a`, /nested past the limit/],
    [
      'deep indentation',
      Array.from({ length: 2000 }, (_, i) => `${' '.repeat(i)}a:`).join('\n'),
      /nested past the limit/,
    ],
    ['too many tokens', '\n'.repeat(1_500_001), /limit of [\d,]+ tokens/],
  ])('%s is past a limit', (_, text, message) => expect(refusal(text).message).toMatch(message));
});

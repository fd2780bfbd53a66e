import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';

import { applyEvent, compileSource, problemHash, readData } from '#problem';

import { cart, compiled, example, EXAMPLES, merged, rowsOf } from './support.js';

const hashOf = (input: unknown) => problemHash(compiled(input).resolved);

/** All that a problem holds, down to the numbering of its graph. */
const fingerprint = ({ graph, resolved: _resolved, ...problem }: any) =>
  JSON.stringify([graph.size, problem], (key, value) => (key === 'graph' ? undefined : value));

function mapLeaves(value: any, change: (leaf: any, key: string) => any, key = ''): any {
  if (Array.isArray(value)) return value.map((entry) => mapLeaves(entry, change, key));
  if (typeof value !== 'object') return change(value, key);
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name, mapLeaves(member, change, name)]),
  );
}

const reversed = (value: any): any =>
  Array.isArray(value)
    ? value.map(reversed)
    : typeof value === 'object'
      ? Object.fromEntries(
          Object.entries(value)
            .reverse()
            .map(([key, member]) => [key, reversed(member)]),
        )
      : value;

const KEYWORDS = ['time', 'discretization', 'kind', 'norm', 'objective', 'method'];
const isExpression = (leaf: unknown, key: string) =>
  typeof leaf === 'string' && !['name', 'description', ...KEYWORDS].includes(key);
const retyped = (text: string, change: (leaf: any, key: string) => any) =>
  stringify(mapLeaves(parse(text), change));

const FORMS: Record<string, (text: string) => string | Uint8Array> = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'Windows-1252': (text) =>
    Buffer.from(`# r\xe9glage\n${text.replace(/(?<=[ (])-(?=[a-z\d])/g, '\x96')}`, 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'a code fence': (text) => `\`\`\`yaml\n${text}\`\`\`\n`,
  JSON: (text) => JSON.stringify(parse(text)),
  'JSON with comments and trailing commas': (text) =>
    `// saved\n${JSON.stringify(parse(text), null, 2).replace(/(?<![[{])\n(?= *[\]}])/g, ', /* end */\n')}`,
  'reversed keys': (text) => JSON.stringify(reversed(parse(text))),
  'numbers in quotes': (text) =>
    retyped(text, (leaf) => (typeof leaf === 'number' ? ` ${leaf.toExponential()} ` : leaf)),
  'trailing semicolons': (text) =>
    retyped(text, (leaf, key) =>
      typeof leaf === 'number' || isExpression(leaf, key) ? `${String(leaf).trim()};` : leaf,
    ),
  'semicolons at line ends': (text) => text.replace(/^( +\w+: [^|\n]+)$/gm, '$1;'),
  'Unicode minus signs': (text) => text.replace(/(?<=[ (,[]|\de)-(?=[a-z\d(])|(?<=\S )-(?= )/g, '−'),
  'no-break spaces': (text) =>
    text.replace(/^(?!description).*/gm, (line) =>
      /^ {4,}[[0b-]\S* {2}|^ +bodyAcceleration]/.test(line) ? line : line.replaceAll(' ', '\u00a0'),
    ),
  'keywords in capitals': (text) =>
    retyped(text, (leaf, key) => (KEYWORDS.includes(key) ? leaf.toUpperCase() : leaf)),
  'no quotes': (text) =>
    text
      .replaceAll('"', '')
      .replace('[0, damper, -spring', '[0 damper -spring')
      .replace('[own, own]', '[own own]'),
  'nulls for absent keys': (text) => `${text}at:\nvalidation: null\nlabels: ~\n`,
};

describe.each(EXAMPLES)('%s', (name) => {
  const text = example(name);

  it('resolves to plain JSON that compiles to the same problem, and is then a fixed point', () => {
    const problem = compiled(text);
    const again = compiled(JSON.parse(JSON.stringify(problem.resolved)));
    expect(JSON.stringify(again.resolved)).toBe(JSON.stringify(problem.resolved));
    expect(fingerprint(again)).toBe(fingerprint(problem));
  });

  it.each(Object.keys(FORMS))('is the same problem with %s', (form) => {
    const [clean, variant] = [compiled(text), compiled(FORMS[form](text))];
    expect(problemHash(variant.resolved)).toBe(problemHash(clean.resolved));
    expect(fingerprint(variant)).toBe(fingerprint(clean));
  });
});

describe('the resolved document', () => {
  it('fills every default after the keys that were given', () => {
    const { resolved } = compiled(cart({ search: { seed: 3 }, validation: {}, sensors: {} }));
    expect(Object.keys(resolved).slice(0, 5)).toEqual(Object.keys(cart()));
    expect(resolved).toEqual(
      merged(cart(), {
        labels: {},
        task: 'optimize',
        at: { k: 3 },
        checkGradient: false,
        parameters: [{ name: 'k', size: 1, nominal: 3, min: 1, max: 5 }],
        plant: { discretization: 'zoh', D: 0, operatingPoint: { x: 0, u: 0 } },
        noise: { kind: 'per-step' },
        prior: { mean: 0, covariance: 0 },
        weights: { N: 0 },
        designCost: 0,
        constraints: [],
        scenarios: [{ name: 'nominal', weight: 1, set: {} }],
        inner: {
          kind: 'steady-state',
          objective: 'separated',
          control: { norm: 'h2', route: 'auto' },
          estimation: { norm: 'h2', route: 'auto' },
        },
        sensors: { price: 0, method: 'l1', atMost: 1, frontier: [] },
        search: { starts: 5, seed: 3, maxIterations: 200, tolerance: 1e-7, timeLimitSeconds: 3600 },
        validation: { trajectories: 100, steps: 30, seed: 0 },
      }),
    );
  });

  it('keeps labels and names as they were typed', () => {
    const extra =
      'name: 1.10\nlabels: { unit: 007, live: no, on: True, day: 2024-01-31, big: 12345678901234567890, __proto__: 1e3 }\ncheckGradient: yes\n';
    const { name, labels, checkGradient } = compiled(stringify(cart()) + extra);
    expect([name, checkGradient]).toEqual(['1.10', true]);
    expect(JSON.stringify(labels)).toBe(
      '{"unit":"007","live":"no","on":"True","day":"2024-01-31","big":"12345678901234567890","__proto__":"1e3"}',
    );
  });

  it('keeps the lines after a comment or a continuation that YAML would fold', () => {
    const folded = `${stringify(cart())}designCost: k + ... the spring\n  2*k\nprior:\n  mean: "[1 % first\n    2]"\n`;
    expect(hashOf(folded)).toBe(hashOf(cart({ designCost: 'k + 2*k', prior: { mean: '[1; 2]' } })));
  });
});

describe('the hash', () => {
  it('ignores what is for people, and spelt-out defaults', () => {
    expect(
      hashOf(
        cart({ name: 'a', labels: { b: 'c' }, search: { starts: 5 }, plant: { B: '[0;1 / mass] % force' } }),
      ),
    ).toBe(hashOf(cart()));
  });

  it('is what stored jobs were given', () => {
    const definitions = { f: "@(s) -s(end, :)' + norm(1:2:5, 'fro')", g: '@sin' };
    expect(hashOf(cart({ definitions, constraints: ['k <= 4'] }))).toBe(
      '626a91e733b92d571ff6de75f12e958f713f1323140953f3739150a833ff8360',
    );
  });

  it('copes with an ignored key that does not parse', () => {
    expect(hashOf(cart({ weights: { terminal: '[1' } }))).not.toBe(
      hashOf(cart({ weights: { terminal: '[2' } })),
    );
  });

  it('changes with anything that is asked for', () => {
    const patches = [
      {},
      { definitions: { mass: 2 + 1e-15 } },
      { search: { seed: 1 } },
      { task: 'evaluate' },
      { plant: { A: '[0 1; -k/mass 0.5]' } },
      { constraints: ['k <= 2'] },
      { constraints: ['k >= 2'] },
    ];
    expect(new Set(patches.map((patch) => hashOf(cart(patch)))).size).toBe(patches.length);
  });
});

describe('events', () => {
  const pll = () => compiled(example('pll')).resolved;
  function applied(resolved: any, event: any) {
    const outcome = applyEvent(resolved, event);
    if (outcome.status === 'faulty') expect.fail(JSON.stringify(outcome.faults));
    return outcome;
  }

  it('replaces definitions, and starts from the design in force', () => {
    const { set } = JSON.parse(
      readFileSync(new URL('../../../examples/pll-fault-event.json', import.meta.url), 'utf8'),
    );
    const base = pll();
    const { problem } = applied(base, {
      set,
      at: { damping: [1, 1, 1], bandwidth: [9, 9, 19] },
      maxStep: { bandwidth: 2 },
    });
    expect(rowsOf(problem, problem.scenarios[0].model.prior.mean).flat()).toEqual(set.kick);
    expect([[...problem.parameters.at], [...problem.parameters.box.max]]).toEqual([
      [1, 1, 1, 9, 9, 19],
      [3, 3, 3, 11, 11, 20],
    ]);
    expect(base).toEqual(pll());
    expect(problemHash(applied(base, { set: {} }).problem.resolved)).toBe(problemHash(base));
  });

  it('starts from a design only if it is for these parameters, whose size may be an expression', () => {
    const { resolved } = compiled(
      cart({ parameters: [{ name: 'k', size: 'mass/2', nominal: 3, min: 1, max: 5 }] }),
    );
    const boxFrom = (at: object) =>
      applied(resolved, { set: {}, at, maxStep: { k: 1 } }).problem.parameters.box.min[0];
    expect([{ k: 4 }, { k: [4, 4] }, { other: 4 }].map(boxFrom)).toEqual([3, 1, 1]);
  });

  it('turns a vector as its definition lies', () => {
    const { resolved } = compiled(cart({ definitions: { row: '[0 1]' }, plant: { A: '[row; row]' } }));
    expect(applied(resolved, { set: { row: ['5', 6] } }).problem.resolved.definitions!.row).toEqual([[5, 6]]);
  });

  it('follows bounds that the event moves', () => {
    const { resolved } = compiled(
      cart({ definitions: { top: 5 }, parameters: [{ name: 'k', nominal: 3, min: 1, max: 'top' }] }),
    );
    const { problem } = applied(resolved, { set: { top: 2 }, at: { k: 4 } });
    expect([problem.parameters.at[0], problem.parameters.nominal[0]]).toEqual([2, 2]);
  });

  it.each([
    [{ set: { kik: 0 } }, '/set/kik', /Did you mean "kick"/],
    [{ set: { damping: 1 } }, '/set/damping', /is a parameter/],
    [{ set: { kick: [1, 2] } }, '/set/kick', /9×1.*2×1/],
    [{ set: { busVariance: 1 } }, '/set/busVariance', /3×1.*1×1/],
    [{ set: { kick: { a: 1 } } }, '/set/kick', /set\.kick, but found a map/],
    [{ set: { kick: null } }, '/set/kick', /null/],
    [{ set: { kick: 'zeros(9, 1' } }, '/set/kick', /\(|\)/],
    [{ set: { busVariance: [1, -1, 1] } }, '/set/busVariance', /prior\.covariance.*negative/],
    [{ set: [1] }, '/set', /Expected a map/],
    [{ set: undefined }, '/set', /needs set/],
    [{ set: {}, maxStep: { bandwith: 1 } }, '/policy/maxStep/bandwith', /Did you mean "bandwidth"/],
  ])('refuses %j', (event, pointer, message) => {
    expect(applyEvent(pll(), event as any)).toMatchObject({
      faults: [{ pointer, message: expect.stringMatching(message) }],
    });
  });

  it('compiles a document inside a larger body', () => {
    const body: any = readData(`policy: {}\n${stringify({ problem: cart({ noise: { V: -1 } }) })}`);
    const line = body.text.split('\n').indexOf('    V: -1') + 1;
    expect(compileSource(body, '/problem')).toMatchObject({
      faults: [{ pointer: '/problem/noise/V', source: { line, column: 5 } }],
    });
  });
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from 'yaml';

import { applyEvent, compileProblem, problemHash, readProblem, summarize } from '#problem';

import { cart, compiled, example, EXAMPLES, pendulum } from './support.js';

const rich = {
  at: { k: 2 },
  labels: { a: 'b' },
  constraints: ['k <= 4'],
  scenarios: [{ name: 'a', weight: 1, set: { mass: 3 } }],
  prior: { mean: [0, 1], covariance: 1 },
  sensors: { price: 1, atMost: 1, frontier: [1] },
  search: { starts: 1, maxStep: { k: 1 } },
  validation: { steps: 2 },
};
const documents = [
  ...EXAMPLES.map((name) => parse(example(name))),
  cart({
    ...rich,
    inner: {
      control: {
        varianceCap: [1, 2],
        gainPenalty: { kind: 'l1', weight: 1 },
        vertices: [{ set: { mass: 1 } }],
      },
    },
  }),
  pendulum({
    ...rich,
    inner: { kind: 'ekf-mpc', probing: 1, reference: { angle: 1 }, constraints: ['covariance(1,1) <= 1'] },
  }),
];
const texts = [...EXAMPLES.map(example), ...documents.map((document) => JSON.stringify(document, null, 1))];

/** Either a problem that survives storage, or faults that a person can act on. */
function expectClear(outcome: ReturnType<typeof readProblem | typeof compileProblem>) {
  if (outcome.status === 'compiled') {
    const stored = compiled(JSON.parse(JSON.stringify(outcome.problem.resolved)));
    expect(problemHash(stored.resolved)).toBe(summarize(outcome.problem).problemHash);
    return;
  }
  expect(outcome.faults.length).toBeGreaterThan(0);
  for (const { pointer, message } of outcome.faults) {
    expect(pointer).toMatch(/^(\/|$)/);
    expect(message).toMatch(/^.{10,1000}$/s);
    expect(message).not.toMatch(/undefined|\[object|\0|\p{Surrogate}/u);
  }
}

function paths(value: unknown): string[][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => [
    [key],
    ...paths(member).map((path) => [key, ...path]),
  ]);
}

const oddValue = fc.oneof(
  fc.constantFrom<unknown>(
    null,
    true,
    0,
    -1,
    2,
    0.5,
    1e308,
    -0,
    1e-320,
    '',
    '[]',
    'Inf',
    '1/0',
    'k',
    'x',
    'u',
    'dt',
    'mass',
    'A',
    "C'",
    'angle',
    'covariance',
    '@(s) s',
    "'a'",
    '[1 2]',
    '[1',
    'eye(2)',
    'zeros(0,3)',
    'evaluate',
    'ekf-mpc',
    'hinf',
    'minimal',
    '__proto__',
    'constructor',
    '\0',
    [],
    [[]],
    [1, 2],
    [[1], 2],
    ['[]'],
    {},
    [{}],
    { set: {} },
  ),
  fc.jsonValue({ maxDepth: 2 }),
);

/** CONTEST_FUZZ_FACTOR=100 makes a long session of it. */
const runs = (usual: number) => ({ seed: 7, numRuns: usual * Number(process.env.CONTEST_FUZZ_FACTOR ?? 1) });

it('answers any bytes', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 60 }), (bytes) => expectClear(readProblem(bytes))),
    runs(300),
  );
});

it('answers any slip of the keyboard', () => {
  const typed = fc.constantFrom(
    ...'[]{}(),;:#%&*!|>\'"@-?\\\n\t 0.e−\u00a0',
    '',
    ': ',
    '- ',
    '\n  ',
    '...',
    '---\n',
    '<<: ',
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(6), typed), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(fc.constantFrom(...texts), fc.noBias(edits), (text, slips) => {
      for (const [place, length, insertion] of slips) {
        const at = place % text.length;
        text = text.slice(0, at) + insertion + text.slice(at + length);
      }
      expectClear(readProblem(text));
    }),
    runs(500),
  );
});

it('answers any value under any key', () => {
  const keys = [...new Set(documents.flatMap((document) => paths(document).flat()))];
  const edits = fc.array(
    fc.tuple(fc.noBias(fc.nat()), fc.option(fc.constantFrom(...keys), { freq: 2 }), oddValue),
    { minLength: 1, maxLength: 3 },
  );
  fc.assert(
    fc.property(fc.constantFrom(...documents), edits, (original, changes) => {
      const document = structuredClone(original);
      for (const [place, sibling, value] of changes) {
        const all = paths(document);
        const path = all[place % all.length];
        const parent = path.slice(0, -1).reduce((node, key) => node[key], document);
        parent[Array.isArray(parent) ? path.at(-1)! : (sibling ?? path.at(-1)!)] = structuredClone(value);
      }
      expectClear(compileProblem(document));
    }),
    runs(800),
  );
});

it('answers any event', () => {
  const { resolved } = compiled(example('pll'));
  const set = fc.oneof(
    oddValue,
    fc.dictionary(fc.constantFrom(...Object.keys(resolved.definitions), 'damping', '__proto__'), oddValue, {
      maxKeys: 2,
    }),
  );
  fc.assert(
    fc.property(set, (sent) => expectClear(applyEvent(resolved, { set: sent }))),
    runs(200),
  );
});

import { ExpressionError, jacobian, parseConstraint, Tape } from '#expression';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { builtins } from '../../../libs/expression/functions/index.js';
import { definitions, expressions } from './corpus.js';
import { model } from './support.js';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 2500);
const texts = Object.fromEntries(definitions);
const limits = { graphNodes: 20_000, matrixEntries: 2000, work: 2_000_000 };

/** The text must give a matrix that can be differentiated and run, or a refusal that says where and why. */
function outcomeOf(text: string): 'result' | 'refusal' {
  const { read, x, graph } = model(texts, 3, limits);
  try {
    const f = read(text);
    expect(f.entries.length).toBe(f.rows * f.cols);
    expect(f.entries.every((entry) => entry < graph.size && !Number.isNaN(graph.constantValue(entry)))).toBe(
      true,
    );
    const tape = new Tape([x], [f, jacobian(f, x)]);
    tape.inputs[0].set([0.3, 0, -2]);
    for (const seeds of tape.seeds) seeds.fill(1);
    if (!tape.run() || !tape.reverse()) expect(tape.explain()).toMatch(/^(an?|the|zero|a\w+) /);
    return 'result';
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    expect(error.message).toMatch(/^[^\p{Cc}\p{Cs}]{10,400}[.?]$/u);
    expect(error.message).not.toMatch(/undefined|\[object/);
    if (error.code !== 'limit') expect(error.place.line).toBeGreaterThan(0);
    return 'refusal';
  }
}

function fuzz(arbitrary: fc.Arbitrary<string>) {
  const seen = { result: 0, refusal: 0 };
  fc.assert(
    fc.property(arbitrary, (text) => void seen[outcomeOf(text)]++),
    { seed, numRuns },
  );
  return seen;
}

const operators = '+ - * / \\ ^ .* ./ .\\ .^ : < == & | && ||'.split(' ');
const atoms =
  "x x(1) x' a r c A S P E f g 0 1 2 3 -1 0.5 1e308 Inf end true zeros(0,3) zeros(1,0) 'fro' 'all'".split(
    ' ',
  );
const fragments = [
  ...operators,
  ...atoms,
  ...`()[]{},;'"@%#.~=\n\r\t \0−\ud800`,
  '...',
  '%{',
  '%}',
  '1e',
  '__proto__',
];

describe('any text gives a result or a clear refusal', () => {
  it('well-formed expressions', () => {
    const { expression } = fc.letrec<{ expression: string }>((tie) => {
      const part = tie('expression');
      const list = (separator: string) =>
        fc.array(part, { minLength: 1, maxLength: 3 }).map((all) => all.join(separator));
      return {
        expression: fc.oneof(
          { maxDepth: 3, depthSize: 'small' },
          { arbitrary: fc.constantFrom(...atoms), weight: 4 },
          fc.tuple(part, fc.constantFrom(...operators), part).map((all) => `(${all.join(' ')})`),
          {
            arbitrary: fc
              .tuple(fc.constantFrom(...builtins.keys()), list(', '))
              .map(([f, args]) => `${f}(${args})`),
            weight: 5,
          },
          fc.tuple(part, list(', ')).map(([target, args]) => `${target}(${args})`),
          fc.oneof(list(' '), list('; ')).map((entries) => `[${entries}]`),
        ),
      };
    });
    const seen = fuzz(expression);
    expect(Math.min(seen.result, seen.refusal)).toBeGreaterThan(numRuns / 5);
  });

  it('real expressions with slips of the hand', () => {
    const slip = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...fragments));
    const slipped = fc
      .tuple(fc.constantFrom(...expressions), fc.array(slip, { minLength: 1, maxLength: 2 }))
      .map(([original, slips]) =>
        slips.reduce((text, [where, dropped, added]) => {
          const at = where % (text.length + 1);
          return text.slice(0, at) + added + text.slice(at + dropped);
        }, original),
      );
    expect(fuzz(slipped).result).toBeGreaterThan(numRuns / 50);
  });

  it('noise, as an expression and as a constraint', () => {
    const piece = fc.oneof(
      { arbitrary: fc.constantFrom(...fragments, '<='), weight: 9 },
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const noise = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
    expect(fuzz(noise).refusal).toBeGreaterThan(numRuns / 2);
    for (const text of fc.sample(noise, { seed, numRuns })) {
      try {
        expect(parseConstraint(text).length).toBeGreaterThan(0);
      } catch (error) {
        expect(error).toBeInstanceOf(ExpressionError);
      }
    }
  });
});

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

import { runJob } from '#codesign';
import type { JobResult } from '#contract';
import { documentSchema, LIMITS } from '#problem';

import { compiled } from './support.js';

const inProject = (path: string) => new URL(`../../../${path}`, import.meta.url);
const page = (path: string) => readFileSync(inProject(path), 'utf8');

/** The fenced blocks that are whole documents, which have a plant at their top level. */
const documentsIn = (path: string) =>
  Array.from(page(path).matchAll(/^```(?:yaml|json)\n(.*?)^```/gms), ([, text]) => text).filter((text) =>
    /^(plant|\s{0,2}"plant"):/m.test(text),
  );

const results = new Map<string, JobResult>();

function solved(text: string) {
  if (results.has(text)) return results.get(text)!;
  const outcome = runJob(compiled(text));
  if (outcome.status === 'failed') expect.fail(outcome.error.message);
  results.set(text, outcome.result);
  return outcome.result;
}

const pages = ['README.md', ...readdirSync(inProject('docs')).map((name) => `docs/${name}`)].filter(
  (path) => path.endsWith('.md') && existsSync(inProject(path)),
);

it.each(pages.flatMap((path) => documentsIn(path).map((text, index) => [path, index + 1, text] as const)))(
  '%s: document %i solves',
  (_path, _number, text) => {
    const { termination, cost, baseline } = solved(text);
    expect(termination).toMatch(/converged|evaluated/);
    expect(cost.total).toBeLessThanOrEqual(baseline.cost!.total);
  },
);

it('the tutorial quotes what its documents give', () => {
  const [checked, optimised] = documentsIn('docs/tutorial.md').map(solved);
  const costs = [optimised.baseline.cost!, optimised.cost].flatMap(({ inner, design, total }) => [
    inner,
    design,
    total,
  ]);
  const figures = [
    ...checked.scenarios[0].control!.gain[0],
    checked.cost.total,
    ...Object.values(checked.gradient),
    optimised.design.shaft,
    optimised.constraints[0].multiplier,
    ...costs,
    optimised.validation!.baseline!.cost.mean,
    optimised.validation!.design.cost.mean,
  ];
  for (const figure of figures) expect(page('docs/tutorial.md')).toContain(Number(figure).toPrecision(4));
  expect(optimised.design.ratio).toBeCloseTo(80, 6);
  expect([optimised.minima.length, optimised.warnings]).toEqual([1, []]);
});

describe('the reference', () => {
  const reference = page('docs/document.md');

  it('names every key and keyword of the schema', () => {
    const words = (schema: any): string[] => [
      ...Object.keys(schema.properties ?? {}),
      ...(schema.enum ?? []),
      ...[...Object.values(schema.properties ?? {}), schema.items].filter(Boolean).flatMap(words),
    ];
    const inCode = new Set(
      Array.from(reference.replace(/^```.*?^```/gms, '').matchAll(/`([^`]+)`/g), ([, code]) =>
        code.split(/[^\w$-]+/),
      ).flat(),
    );
    expect(words(documentSchema).filter((word) => !inCode.has(word))).toEqual([]);
  });

  it('states the limits in force', () => {
    const table = reference.slice(reference.indexOf('## Limits'));
    const stated = Array.from(table.matchAll(/\| ([\d,]+) *\|$/gm), ([, figure]) =>
      Number(figure.replaceAll(',', '')),
    );
    expect(stated).toEqual(Object.values(LIMITS));
  });
});

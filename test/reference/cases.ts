import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parse } from 'yaml';

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');
const { cases } = JSON.parse(read('./expected.json'));

/** JSON Merge Patch. */
export function merged(target: any, patch: any): any {
  if (typeof patch !== 'object' || patch === null || Array.isArray(patch)) return patch;
  const result = { ...(typeof target === 'object' && !Array.isArray(target) ? target : {}) };
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = merged(result[key], value);
  }
  return result;
}

export const exampleDocument = (name: string, patch: object = {}) =>
  merged(parse(read(`../../examples/${name}.yaml`)), patch);

export function referenceCases(...parts: string[]) {
  const chosen = cases.filter(({ part }) => parts.includes(part));
  expect(chosen).not.toHaveLength(0);
  return chosen.map((entry) => ({
    ...entry,
    document: exampleDocument(entry.problem.replace('.yaml', ''), entry.patch),
  }));
}

export function expectReference(result: any, checks: Record<string, any>) {
  for (const [path, check] of Object.entries(checks)) {
    const got = path.split('.').reduce((value, key) => value?.[key], result);
    if ('atMost' in check) {
      expect.soft(got, path).toBeLessThanOrEqual(check.atMost);
      continue;
    }
    const wanted: number[] = [check.value].flat();
    const tolerance = check.absolute ?? check.relative * Math.max(...wanted.map(Math.abs));
    expect([got].flat(), path).toHaveLength(wanted.length);
    [got].flat().forEach((entry, i) => {
      expect
        .soft(Math.abs(entry - wanted[i]), `${path} is ${entry}, not ${wanted[i]}`)
        .toBeLessThanOrEqual(tolerance);
    });
  }
}

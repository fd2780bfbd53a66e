import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

import {
  compareResults,
  ENGINE_VERSION,
  expandDuals,
  nextStep,
  openTask,
  runJob,
  verifyResult,
} from '#codesign';
import { problemHash } from '#problem';

import { compiled } from '../problem/support.js';

const folder = new URL('../../reference/stored/', import.meta.url);
const read = (file) => JSON.parse(readFileSync(new URL(file, folder), 'utf8'));
const bytes = (text) => Buffer.from(text, 'base64');

/** A later engine may round differently, and may add keys. */
const roughly = (value) =>
  JSON.parse(JSON.stringify(value), (_, entry) =>
    typeof entry === 'number' ? expect.closeTo(entry, 5 - Math.log10(1 + Math.abs(entry))) : entry,
  );

describe.each(readdirSync(folder))('what was stored as %s', (file) => {
  const stored = read(file);
  const { design, cost } = stored.result;

  it('keeps its hash, and still passes verification', () => {
    expect(problemHash(stored.resolved)).toBe(stored.problemHash);
    const { checks } = verifyResult(compiled(stored.resolved), stored.result, bytes(stored.packed));
    expect(checks.length).toBeGreaterThan(3);
    expect(checks.filter(({ passed }) => !passed)).toEqual([]);
  });

  it('expands to the same duals', () => {
    expect(expandDuals(bytes(stored.packed))).toMatchObject(roughly(stored.duals));
  });

  it('goes on from the checkpoint of any task to the same design', () => {
    const problem = compiled(stored.resolved);
    for (const { checkpoint, spec, outcome: _, ...task } of stored.tasks) {
      const run = openTask(problem, { ...task, spec: bytes(spec) }, bytes(checkpoint));
      while (!run.done) run.step(() => {});
      const outcomes = stored.tasks.map(({ outcome }) => bytes(outcome)).with(task.index, run.end().outcome);
      expect(nextStep(problem, outcomes)).toMatchObject({ result: roughly({ design, cost }) });
    }
  });
});

it('the same version of the engine gives the same bits as it stored', () => {
  const files = readdirSync(folder).filter((file) => file.startsWith(`${ENGINE_VERSION}-`));
  expect(files, 'Run test/reference/record-stored.js for this version.').not.toHaveLength(0);
  for (const { resolved, result } of files.map(read)) {
    const again = JSON.parse(JSON.stringify(runJob(compiled(resolved))));
    expect(compareResults(result, again.result).identical, 'Raise ENGINE_VERSION.').toBe(true);
  }
});

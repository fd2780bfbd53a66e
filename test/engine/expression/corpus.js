import { readFileSync } from 'node:fs';

const DEFINITION = /^(\w+) = (.*)$/;

const lines = readFileSync(new URL('corpus.m', import.meta.url), 'utf8')
  .split(/\r?\n/)
  .filter((line) => line !== '' && !line.startsWith('%'));

/** Pairs of a name and its text. */
export const definitions = lines.flatMap((line) =>
  DEFINITION.test(line) ? [DEFINITION.exec(line).slice(1)] : [],
);

export const expressions = lines
  .filter((line) => !DEFINITION.test(line))
  .map((line) => line.replaceAll('\\n', '\n'));

// Asks Octave for the value of every expression in corpus.m, and writes its answers to octave.json.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { definitions, expressions } from './corpus.js';

const script = [
  'warning("off", "all");',
  ...definitions.map(([name, text]) => `${name} = ${text};`),
  ...expressions.map(
    (text) => `
      try
        evalc(char([${[...Buffer.from(`value = ${text}\n`)]}]));
        printf("%d %d", rows(value), columns(value)); printf(" %.17g", full(double(value))'); printf("\\n");
      catch
        disp("refused");
      end`,
  ),
].join('\n');

const answers = execFileSync('octave', ['--quiet', '--no-init-file', '--no-history'], {
  input: script,
  encoding: 'utf8',
})
  .trim()
  .split('\n');
if (answers.length !== expressions.length) throw new Error(`Octave gave ${answers.length} answers.`);

const entries = expressions.map((text, k) => `  ${JSON.stringify(text)}: "${answers[k].trim()}"`);
writeFileSync(new URL('octave.json', import.meta.url), `{\n${entries.join(',\n')}\n}\n`);

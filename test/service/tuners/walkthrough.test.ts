import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

import { describeWith, findProgram, root, useService } from '../../support/index.js';

const page = readFileSync(join(root, 'docs/tuners.md'), 'utf8');
const script = [...page.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, commands]) => commands).join('');
const SHOWN_ANSWER = /^# (\{.*)$/gm;

const toTwoDecimals = (_: string, value: unknown) =>
  typeof value === 'number' ? Number(value.toFixed(2)) : value;

describeWith(findProgram('curl'), 'curl is not on PATH', 'the walk-through in docs/tuners.md', () => {
  const service = useService();

  test('gives the answers that it shows', async () => {
    // Each comment gives way to the line break that ends the real answer.
    const commands = script.replaceAll('http://localhost:8080', service.url).replace(SHOWN_ANSWER, 'echo');
    const env = { ...process.env, no_proxy: '*' };
    const { stdout } = await promisify(execFile)('sh', ['-ec', commands], { cwd: root, env });
    const answers = stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line, toTwoDecimals));

    expect(answers).toMatchObject([...script.matchAll(SHOWN_ANSWER)].map(([, shown]) => JSON.parse(shown)));
    expect(answers.slice(0, 4).map(({ design }) => design.bandwidth[0])).toEqual([9.4, 13.33, 13.33, 9.4]);
  });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';

import { ProgressDisplay } from '../../../dist/apps/cli/output/progress.display.js';
import { cart, endless, unstabilizable } from '../../support/documents.js';
import {
  ContestProcess,
  example,
  freePort,
  runContest,
  temporaryFolder,
  until,
  useService,
} from '../../support/index.js';

const faulty = example('suspension').replace('1/body^2', '1/bodyy^2');
const faultLine = faulty.split('\n').findIndex((line) => line.includes('bodyy')) + 1;

function saved(name: string, content: string | Uint8Array) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, name), content);
  return cwd;
}

describe('the contest command, with no service', () => {
  it('explains itself, and refuses a wrong flag or setting by name', async () => {
    const help = await runContest(['--help']);
    expect(help.code).toBe(0);
    for (const command of ['serve', 'api', 'worker', 'run', 'validate', 'jobs', 'keys', 'migrate']) {
      expect(help.stdout).toMatch(new RegExp(`^  ${command} `, 'm'));
    }
    const refusal = (text: string) => ({ code: 2, stdout: '', stderr: expect.stringContaining(text) });
    expect(await runContest(['serve', '--prot', '1'])).toEqual(refusal('Did you mean --port?'));
    expect(await runContest(['serve', '--port', 'eighty'])).toEqual(refusal('--port must be'));
    expect(await runContest(['jobs', 'shwo', 'x'])).toEqual(refusal("unknown command 'shwo'"));
    expect(await runContest(['worker'])).toEqual(refusal('DATABASE_URL must be set'));
    expect(await runContest(['run', 'absent.yaml'])).toEqual(
      refusal('Cannot read absent.yaml: there is no such file'),
    );
  });

  it('validates a file saved as UTF-16, and points at a fault as file:line:column', async () => {
    const cwd = saved('car.yaml', Buffer.from(`\uFEFF${example('suspension')}`, 'utf16le'));
    expect((await runContest(['validate', 'car.yaml'], { cwd })).stdout).toMatch(
      /^car.yaml is valid: 3 parameters, 4 states/,
    );

    const { code, stdout, stderr } = await runContest(['run', 'bad.yaml'], {
      cwd: saved('bad.yaml', faulty),
    });
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(new RegExp(`^bad.yaml:${faultLine}:8: error: .*bodyy.*/weights/R`));
  });

  it('lists faults from the top of the file down, and as JSON when asked', async () => {
    const { code, stdout, stderr } = await runContest(['validate', '-', '--json'], {
      input: `${faulty}serach: {}`,
    });
    expect(code).toBe(2);
    expect(stderr).toMatch(/bodyy[^]*serach/);
    expect(JSON.parse(stdout)).toMatchObject({ valid: false, errors: { length: 2 } });
  });

  it('runs a document on a service of its own, whatever the environment names', async () => {
    const nowhere = `127.0.0.1:${await freePort()}`;
    const env = {
      DATABASE_URL: `postgresql://${nowhere}/none`,
      CONTEST_URL: `http://${nowhere}`,
      CONTEST_THREADS: 1,
    };
    const { code, stdout, stderr } = await runContest(
      ['run', '-', '--json', '--data-dir', temporaryFolder()],
      {
        input: JSON.stringify(cart),
        env,
      },
    );
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect(JSON.parse(stdout)).toMatchObject({ status: 'succeeded', result: { termination: 'converged' } });
  });

  it('says where it looked for a service that is not there', async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    expect(await runContest(['jobs', '--url', url])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining(`Cannot reach the service at ${url}`),
    });
  });

  it('redraws one line on a terminal, within its width, and clears it at the end', () => {
    const written: string[] = [];
    const term = process.env.TERM;
    process.env.TERM = 'xterm';
    const progress = { startsDone: 0, startsTotal: 4, best: null };
    const display = new ProgressDisplay(
      { status: 'running', progress },
      { isTTY: true, columns: 36, write: (text) => written.push(text) },
    );
    process.env.TERM = term;
    display.update({ progress: { ...progress, startsDone: 1 } });
    display.close();
    expect(written.slice(-2)).toEqual([`\r\x1b[K${'█'.repeat(6)}${'░'.repeat(18)} 1/4 starts`, '\r\x1b[K']);
  });
});

describe('the contest command, on a service', () => {
  const service = useService();
  const contest = (args: string[], document?: unknown) =>
    runContest(args, {
      env: { CONTEST_URL: service.url },
      input: typeof document === 'string' ? document : JSON.stringify(document),
    });

  it('prints the baseline against the design, with no control characters in a pipe', async () => {
    const { code, stdout, stderr } = await contest(['run', '-'], {
      ...cart,
      name: 'red\x1b[31m',
      labels: { team: 'a' },
    });
    expect(code).toBe(0);
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);

    const [job] = JSON.parse((await contest(['jobs', '--label', 'team=a', '--json'])).stdout);
    const figures = (row: string) =>
      new RegExp(`^${row} +(\\S+) +(\\S+)`, 'm').exec(stdout)!.slice(1).map(Number);
    expect(figures('motor')).toEqual([1, expect.closeTo(job.result.design.motor, 4)]);
    expect(figures('total')).toEqual(
      [job.result.baseline.cost.total, job.result.cost.total].map((total) => expect.closeTo(total, 4)),
    );
    const { cost, effort } = job.result.scenarios[0].closedLoop;
    expect(figures('nominal')).toEqual([expect.closeTo(cost, 4), expect.closeTo(effort, 4)]);

    expect(await contest(['jobs', '--url', service.url, 'verify', job.id])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('is verified'),
    });
    expect((await contest(['jobs', 'replay', job.id])).stdout).toContain(`replay of ${job.id}: identical`);
  });

  it("exits 1 for a failed job and 2 for a faulty document, with the service's reasons", async () => {
    expect(await contest(['run', '-'], unstabilizable)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/not-stabilizable: .*1\.5/),
    });
    expect(await contest(['run', '-'], faulty)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`<stdin>:${faultLine}:8: error:`),
    });
  });

  it('cancels the job on Ctrl-C, and prints the best design so far', async () => {
    const run = new ContestProcess(['run', '-', '--url', service.url], { input: JSON.stringify(endless) });
    await until(async () => (await service.api.all('/v1/jobs?name=endless'))[0]?.progress.best);
    await run.waitForOutput(/starts/);
    expect(await run.end('SIGINT')).toEqual({ code: 130, signal: null });
    expect(run.stdout).toMatch(/^endless cancelled[^]*^total /m);
  });
});

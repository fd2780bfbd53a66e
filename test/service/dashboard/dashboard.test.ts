import { text as readText } from 'node:stream/consumers';
import type { Page } from 'playwright-core';
import { expect, it } from 'vitest';

import { describeInBrowser } from '../../support/browser.js';
import { cart, endless, unstabilizable } from '../../support/documents.js';
import { example, until, useService } from '../../support/index.js';

const key = 'a-long-random-secret-for-this-test';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const card = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const status = (page: Page, text: string) =>
  page.getByRole('status', { name: 'Job status' }).getByText(text).waitFor();
const cells = (page: Page, table: string, row: string | RegExp) =>
  page.getByRole('table', { name: table, exact: true }).getByRole('row', { name: row }).getByRole('cell');
const number = (text: string) => Number(text.replace('−', '-'));

describeInBrowser('the dashboard', (openPage) => {
  const service = useService({ env: { CONTEST_API_KEY: key } });
  const api = () => service.api.withKey(key);

  async function open(route: string, options = {}) {
    const origins = [{ origin: service.url, localStorage: [{ name: 'contest.key', value: key }] }];
    return openPage(`${service.url}/${route}`, { storageState: { cookies: [], origins }, ...options });
  }

  it('asks for a key, and takes it from the keyboard', async () => {
    const page = await openPage(service.url);
    for (const [typed, outcome] of [
      ['wrong', 'That key was refused'],
      [key, 'No jobs yet'],
    ]) {
      await page.getByLabel('API key').waitFor();
      await page.keyboard.type(typed);
      await page.keyboard.press('Enter');
      await page.getByText(outcome).waitFor();
    }
    await page.reload();
    await button(page, 'Forget key').click();
    expect(await page.getByLabel('API key').inputValue()).toBe('');
  });

  it('edits an example, shows its fault at its line, submits it and watches it finish', async () => {
    const page = await open('#/editor');
    await page.getByText('Examples', { exact: true }).click();
    await page.getByRole('button', { name: /^suspension/ }).click();
    await page.getByText('The document is valid').waitFor();

    await page.getByRole('textbox', { name: 'Problem document' }).focus();
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.insertText('constraints: [damperr <= 900]');
    const line = example('suspension').split('\n').length;
    await page.getByRole('button', { name: `Line ${line}, column 15` }).click();
    expect(await page.locator('.cm-lintRange-error').innerText()).toBe('damperr');
    for (let letters = 0; letters < 'damperr'.length; letters++) await page.keyboard.press('Delete');
    await page.keyboard.insertText('damper');
    await page.getByText('The document is valid').waitFor();
    await page.keyboard.press('ControlOrMeta+Enter');

    await status(page, 'succeeded');
    const id = page.url().split('/').at(-1)!;
    const { result } = await api().ended(id);
    const [, baseline, design] = await cells(page, 'Parameters', /^damper/).allInnerTexts();
    expect([number(baseline), number(design)]).toEqual([1000, expect.closeTo(result.design.damper, 1)]);
    expect((await cells(page, 'Constraints', /damper <= 900/).allInnerTexts())[1]).toBe(
      result.constraints[0].active ? 'active' : 'slack',
    );
    for (const name of ['Cost', 'Convergence', 'Parameter paths', 'Distinct minima', 'Closed-loop poles'])
      await card(page, name).waitFor();
    expect(await page.locator('.pole').count()).toBe(8);

    const { start, iteration } = result.source;
    const { body: duals } = await api().get(`/v1/jobs/${id}/starts/${start}/iterates/${iteration}/duals`);
    await button(page, 'loaded').click();
    const corner = page.getByRole('table', { name: '∂J/∂A' }).locator('span').first();
    await until(
      async () =>
        Number(await corner.getAttribute('title')) === duals.scenarios[1].control.sensitivities.A[0][0],
    );

    await card(page, 'Convergence').getByRole('figure').press('Home');
    await card(page, 'Convergence').getByText('iteration 0').waitFor();
  });

  it('completes keys and keywords by where the cursor is', async () => {
    const page = await open('#/editor');
    await page.getByText('The document is valid').waitFor();
    await page.getByRole('textbox', { name: 'Problem document' }).focus();
    for (const [text, offered] of [
      ['plant:\n  dt: 1\n  states:\n    - name: x\n      ', 'dynamics name size'],
      ['noise: { W: kron(a, b), ', 'kind V W'],
      ['inner:\n  control: { gainPenalty: { kind: ', 'channels l1 nuclear trace'],
    ]) {
      await page.keyboard.press('ControlOrMeta+A');
      // Typed over a selection, Chromium itself tries an inline style, and logs that the policy stopped it.
      await page.keyboard.press('Delete');
      await page.keyboard.insertText(text);
      await page.keyboard.press('Control+Space');
      const options = page.locator('.cm-completionLabel');
      await until(async () => (await options.allInnerTexts()).join(' ') === offered);
      await page.keyboard.press('Escape');
    }
  });

  it('opens a file, or a copy of a job, in the encoding that it was saved in', async () => {
    const text = JSON.stringify({ ...cart, name: 'Förderband' });
    const { body: job } = await api().post('/v1/jobs', Buffer.from(`\uFEFF${text}`, 'utf16le'));
    const page = await open(`#/editor?job=${job.id}`);
    await page.getByText('Förderband').waitFor();

    const buffer = Buffer.from(text.replace('Förderband', 'Hängebahn'), 'latin1');
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      button(page, 'Open a file').click(),
    ]);
    await chooser.setFiles({ name: 'cart.json', mimeType: 'application/json', buffer });
    await page.getByText('Hängebahn').waitFor();
  });

  it('copies a gain with every digit', async () => {
    const job = await api().solve(cart);
    const page = await open(`#/jobs/${job.id}`, { permissions: ['clipboard-read', 'clipboard-write'] });
    await button(page, 'Copy Predictor G as a MATLAB matrix').click();
    await page.getByText('Copied').waitFor();
    const [[first], [second]] = job.result.scenarios[0].estimation.gain;
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(`[${first}; ${second}]`);
  });

  it("shows each vertex's sensitivities apart", async () => {
    const inner = { control: { vertices: [{ set: { drag: -0.3 } }] } };
    const { id, result } = await api().solve({ ...cart, task: 'evaluate', inner });
    const { body: duals } = await api().get(
      `/v1/jobs/${id}/starts/0/iterates/${result.source.iteration}/duals`,
    );
    const page = await open(`#/jobs/${id}`);
    await button(page, 'Vertex 1').click();
    const corner = page.getByRole('table', { name: '∂J/∂A' }).locator('span').first();
    const [[wanted]] = duals.scenarios[0].control.sensitivities['vertex1.A'];
    await until(async () => Number(await corner.getAttribute('title')) === wanted);
    const byB = page.getByRole('table', { name: '∂J/∂B' });
    expect(await byB.getByRole('rowheader').allTextContents()).toEqual(['x(1)', 'x(2)']);
    expect(await byB.getByRole('columnheader').allTextContents()).toEqual(['u']);
  });

  it('verifies, downloads, replays and compares a job', async () => {
    const job = await api().solve(cart);
    const page = await open(`#/jobs/${job.id}`);
    await button(page, 'Verify').click();
    await page.getByText(/Verified: all \d+ checks passed/).waitFor();

    await page.getByText('Download', { exact: true }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Iterates (CSV)').click(),
    ]);
    const { text } = await api().get(`/v1/jobs/${job.id}/iterates`, { headers: { accept: 'text/csv' } });
    expect(await readText(await download.createReadStream())).toBe(text);

    await button(page, 'Replay').click();
    await page.getByText('Its result is identical.').waitFor();
    await page.getByRole('link', { name: 'Compare' }).click();
    await page.getByText('solved the same problem').waitFor();
    const motor = expect.closeTo(job.result.design.motor, 4);
    expect((await cells(page, 'Design', /^motor/).allInnerTexts()).slice(1).map(number)).toEqual([
      motor,
      motor,
      0,
    ]);
  });

  it('follows a running job live, in the list and on its page, and cancels it', async () => {
    const page = await open('#/jobs?status=running');
    await page.getByText('No job matches these filters').waitFor();
    await api().submit(endless);
    await page.getByRole('link', { name: 'endless' }).click();
    await status(page, 'running');
    await card(page, 'Convergence').locator('canvas').waitFor();
    await button(page, 'Cancel').click();
    await status(page, 'cancelled');
    expect(
      await cells(page, 'Parameters', /^gain\(1\)/)
        .first()
        .innerText(),
    ).toContain('gain(1)');
  });

  it('makes a tuner, fires an event at it and rolls it back', async () => {
    const page = await open(`#/editor?job=${(await api().solve(cart)).id}`);
    await page.getByText('The document is valid').waitFor();
    await page.getByText('Make a tuner').click();
    await page.getByLabel('Tuner name').fill('cart-7');
    await button(page, 'Create tuner').click();
    await card(page, 'Design in force').getByText('Revision 1.').waitFor();

    await page.getByLabel('drag').fill('2*1.5');
    await button(page, 'Send event').click();
    await card(page, 'Design in force').getByText('Revision 2.').waitFor();
    const [second, first] = await api().all('/v1/tuners/cart-7/revisions');
    expect(second).toMatchObject({ outcome: 'adopted', event: { set: { drag: '2*1.5' } } });
    expect(
      number(
        await cells(page, 'Design in force', /^motor/)
          .last()
          .innerText(),
      ),
    ).toBeCloseTo(second.design.motor, 4);

    await button(page, 'Roll back').click();
    await button(page, 'Confirm rollback').click();
    await page.getByText('Rolled back to revision 1').waitFor();
    expect((await api().get('/v1/tuners/cart-7')).body.design).toEqual(first.design);
  });

  it("keeps users' text as text, and fits a narrow window", async () => {
    const markup = `<img src=x onerror="document.title='run'">${'long'.repeat(30)}`;
    const extras = {
      scenarios: [{ name: markup }, { name: 'b' }],
      sensors: { price: 0.01, frontier: [1] },
      validation: { trajectories: 4, steps: 5 },
    };
    const job = await api().solve({ ...cart, ...extras, name: markup, labels: { '<b>': markup } });
    const page = await open('#/jobs', { viewport: { width: 375, height: 700 }, colorScheme: 'dark' });
    const spill = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

    await page.getByText('More filters').click();
    await page.getByLabel('Label', { exact: true }).fill('<b>');
    await page.keyboard.press('Enter');
    await page.getByText('× Label: <b>').waitFor();
    await page.getByRole('link', { name: markup, exact: true }).waitFor();
    expect(await page.getByRole('row').count()).toBe(2);
    expect(await spill()).toBe(0);
    await page.goto(`${service.url}/#/jobs/${job.id}`);
    for (const name of ['Sensors', 'Simulation', 'Convergence'])
      await card(page, name).locator('canvas').first().waitFor();
    expect(await page.getByRole('heading', { level: 1 }).innerText()).toBe(markup);
    expect(await page.locator('main img, main b').count()).toBe(0);
    expect(await spill()).toBe(0);
  });

  it('says why a job failed, that one is missing, and that the service is away', async () => {
    const failed = await api().solve(unstabilizable);
    const page = await open(`#/jobs/${failed.id}`);
    expect(await page.getByRole('alert').innerText()).toContain(failed.error.message);

    await page.goto(`${service.url}/#/jobs/none`);
    await button(page, 'Try again').waitFor();

    await page.context().setOffline(true);
    await page.getByRole('link', { name: 'Tuners' }).click();
    await page.getByText('The service cannot be reached.').waitFor();
    await page.context().setOffline(false);
    await page.getByText('The service cannot be reached.').waitFor({ state: 'detached' });
  });

  it('has an API reference that sends a request with a real id', async () => {
    const job = await api().solve(cart);
    const page = await open('docs#/Jobs/getJob');
    await page.getByText('curl "$CONTEST_URL/v1/jobs/$JOB_ID"').waitFor();
    await button(page, 'Execute').click();
    expect(await page.locator('.live-responses-table').innerText()).toContain(job.problemHash);
  });
});

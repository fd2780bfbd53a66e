import { CloudEvent, emitterFor, httpTransport, Mode } from 'cloudevents';
import { describe, expect, test } from 'vitest';

import { useService } from '../../support/index.js';
import { bestActuator, pump, TunerClient } from './pump.js';

const service = useService();
const create = () => TunerClient.create(service.api);
const ENVELOPE = { specversion: '1.0', type: 'load.changed', source: '/supervisor', id: 'e-1' };

/** Sends with the CloudEvents SDK, and gives the answer's body. */
async function emit(tuner: TunerClient, mode: Mode, attributes: object) {
  const send = emitterFor(httpTransport(`${service.url}${tuner.path}/events`), { mode });
  const answer: any = await send(new CloudEvent({ ...ENVELOPE, ...attributes }), {
    headers: { prefer: 'wait=100' },
  });
  return JSON.parse(answer.body);
}

describe.each([Mode.BINARY, Mode.STRUCTURED])('a CloudEvent in %s mode', (mode) => {
  test('re-tunes, and counts once for its source and id', async () => {
    const tuner = await create();
    const event = {
      data: { set: { load: 4 } },
      subject: 'bus-1',
      time: '2030-01-01T00:00:00.000Z',
      region: 'north',
    };
    const revision = await emit(tuner, mode, event);
    const { specversion: _, ...attributes } = ENVELOPE;
    expect(revision.event).toEqual({
      ...attributes,
      ...event.data,
      subject: event.subject,
      time: event.time,
    });
    expect(revision.design.actuator).toBeCloseTo(bestActuator(4), 4);

    expect(await emit(tuner, Mode.BINARY, event)).toEqual(revision);
    expect(await emit(tuner, Mode.STRUCTURED, { data: { set: { load: 9 } } })).toEqual(revision);
    expect((await emit(tuner, mode, { ...event, source: '/elsewhere' })).revision).toBe(3);
    expect((await emit(await create(), mode, event)).outcome).toBe('adopted');
  });

  test('may carry its data as bytes', async () => {
    const data = new TextEncoder().encode('{"set": {"load": 4}}');
    expect((await emit(await create(), mode, { data })).event.set).toEqual({ load: 4 });
  });

  test('that is refused does not use up its id', async () => {
    const tuner = await create();
    const { status, errors } = await emit(tuner, mode, { data: { set: { laod: 4 } } });
    expect([status, errors[0].pointer]).toEqual([422, mode === Mode.BINARY ? '/set/laod' : '/data/set/laod']);
    expect((await emit(tuner, mode, { data: { set: { load: 4 } } })).revision).toBe(2);
  });
});

test("a CloudEvent's attributes are any text, percent-encoded in headers", async () => {
  const tuner = await create();
  const attributes = { ...ENVELOPE, id: 'é\0 "x"'.repeat(500) };
  const revision = (await tuner.post({ ...attributes, data: { set: {} } })).body;
  expect(revision.event.id).toBe(attributes.id);
  const headers = Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [`ce-${name}`, encodeURIComponent(value)]),
  );
  expect((await tuner.post({ set: {} }, { headers })).body).toEqual(revision);
});

test('a faulty event is refused with its place, and changes nothing', async () => {
  const tuner = await create();
  const before = await tuner.state();
  const cases: [unknown, string, RegExp][] = [
    [{ set: { laod: 4 } }, '/set/laod', /load/],
    [{ set: { actuator: 4 } }, '/set/actuator', /definition|parameter/],
    [{ set: { offsets: [1, 2, 3] } }, '/set/offsets', /2.*3|3.*2/],
    [{ set: { load: [1, 2] } }, '/set/load', /2/],
    [{ set: { load: -1 } }, '/set/load', /semidefinite|negative/],
    [{ set: { load: '1 +' } }, '/set/load', /./],
    [{ set: { load: 'load' } }, '/set/load', /./],
    [{ set: { load: true } }, '/set/load', /./],
    ['{"set": {"__proto__": 1}}', '/set/__proto__', /./],
    [{ set: [] }, '/set', /object/],
    [{ set: null }, '/set', /object/],
    [{ load: 4 }, '/set', /required/],
    [{ set: {}, at: {} }, '/at', /not a known key/],
    [[{ ...ENVELOPE, data: { set: {} } }], '', /object/],
    [{ ...ENVELOPE }, '/data', /object/],
    [{ ...ENVELOPE, id: '', data: { set: {} } }, '/id', /./],
    [{ ...ENVELOPE, specversion: '0.3', data: { set: {} } }, '/specversion', /1\.0/],
  ];
  for (const [event, pointer, message] of cases) {
    const { status, body } = await tuner.post(event);
    expect({ event, status, fault: body.errors?.[0] }).toMatchObject({
      event,
      status: 422,
      fault: { pointer, message: expect.stringMatching(message) },
    });
  }
  const halfBinary = await tuner.post({ set: {} }, { headers: { 'ce-id': '1', 'ce-specversion': '1.0' } });
  expect(halfBinary.body.errors.map(({ parameter }: any) => parameter)).toEqual(['ce-source', 'ce-type']);
  expect((await tuner.post('{"set": ')).status).toBe(400);
  expect((await new TunerClient(service.api).post({ set: {} })).status).toBe(404);

  expect(await tuner.state()).toEqual(before);
  expect(await tuner.jobs()).toHaveLength(1);
});

test('an event may be YAML with MATLAB literals', async () => {
  const { job } = (await (await create()).post('set:\n  offsets: [3 -1]')).body;
  const { cost, design } = (await service.api.ended(job)).result;
  expect(cost.design).toBeCloseTo(0.2 * design.actuator + 2, 12);
});

test('an infinite value is recorded as one', async () => {
  const tuner = await TunerClient.create(
    service.api,
    {},
    pump({ designCost: 'actuator/max(1, min(2, price))' }),
  );
  expect((await tuner.post('{"set": {"price": 1e999}}')).body.event.set).toEqual({ price: 'Inf' });
});

test('an Idempotency-Key gives the first revision again, for the same event and API key only', async () => {
  const tuner = await create();
  const withKey = (key: string) => ({ headers: { 'idempotency-key': key } });
  const revision = await tuner.set({ pole: 1.2 }, withKey('"fault \\"7\\""'));
  expect(await tuner.set({ pole: 1.2 }, withKey('fault "7"'))).toEqual(revision);
  expect(await tuner.set({ pole: 1.3 }, withKey('fault "7"'))).toMatchObject({
    status: 422,
    code: 'idempotency-key-reused',
  });
  expect((await tuner.post({ set: {} }, withKey('""'))).status).toBe(400);

  // The retry is answered although the new problem has no `pole`.
  await tuner.put(
    pump({ definitions: { load: 1, largest: 5 }, plant: { A: 1, B: 'actuator' }, designCost: 'actuator' }),
  );
  expect(await tuner.set({ pole: 1.2 }, withKey('fault "7"'))).toEqual(revision);

  const { key, id } = (await service.api.post('/v1/keys', { name: 'supervisor', scopes: ['submit'] })).body;
  const other = await new TunerClient(service.api.withKey(key), tuner.name).set({}, withKey('fault "7"'));
  expect(other).toMatchObject({ revision: 4, createdBy: `supervisor (${id})` });
});

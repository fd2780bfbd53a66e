// Runs in the API's threads. Takes an event out of its wrapping: none, or a CloudEvent in either HTTP mode.
import type { IncomingHttpHeaders } from 'node:http';

import type { CloudEvent, Fault } from '#contract';
import { readData, type Source } from '#problem';

import { schemaChecker } from '../contract/schema.checker.js';
import type { Refusal } from '../documents/document.thread.js';

export interface Message {
  readonly body: Uint8Array;
  readonly headers: IncomingHttpHeaders;
}

export type Attributes = Partial<Record<(typeof RECORDED)[number], string>>;

export interface OpenedEvent {
  readonly status: 'opened';
  /** Empty unless it is a CloudEvent. */
  readonly attributes: Attributes;
  /** The text that holds the event, and the event's place in it. */
  readonly source: Source;
  readonly root: string;
}

const RECORDED = ['id', 'source', 'type', 'subject', 'time'] as const;
const checkCloudEvent = schemaChecker('CloudEvent');

export function openEvent({ body, headers }: Message): OpenedEvent | Refusal {
  const contentType = headers['content-type'] ?? '';
  const source = readData(body, contentType);
  if (source.status !== 'read') return source;
  // `curl -d` sends no true Content-Type, so the content may say that it is a CloudEvent too.
  if (
    /^application\/cloudevents/i.test(contentType) ||
    (isObject(source.value) && 'specversion' in source.value)
  ) {
    return openStructured(source);
  }
  const isBinary = Object.keys(headers).some((name) => name.startsWith('ce-'));
  return isBinary ? openBinary(source, headers) : { status: 'opened', attributes: {}, source, root: '' };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function openStructured(source: Source): OpenedEvent | Refusal {
  const { value } = source;
  if (Array.isArray(value))
    return faulty([{ pointer: '', message: 'is a batch. Send only the newest event.' }]);
  const faults = checkCloudEvent(
    isObject(value) ? { ...value, data: undefined, data_base64: value.data_base64 ?? undefined } : value,
  );
  if (faults.length > 0) return faulty(faults);

  const event = value as CloudEvent;
  const attributes = attributesOf(event);
  // Senders that treat the data as opaque pass it on as text or as base64.
  const data: unknown = event.data_base64 ? Buffer.from(event.data_base64, 'base64') : event.data;
  if (typeof data !== 'string' && !(data instanceof Buffer))
    return { status: 'opened', attributes, source, root: '/data' };
  const inner = readData(data);
  return inner.status === 'read' ? { status: 'opened', attributes, source: inner, root: '' } : inner;
}

function openBinary(source: Source, headers: IncomingHttpHeaders): OpenedEvent | Refusal {
  const event = Object.fromEntries(
    ['specversion', ...RECORDED].map((name) => [name, decoded(headers[`ce-${name}`])]),
  );
  const faults = checkCloudEvent(event).map(({ pointer, message }) => {
    const parameter = `ce-${pointer.slice(1)}`;
    return { pointer: '', parameter, message: `The header ${parameter} ${message}` };
  });
  return faults.length > 0
    ? faulty(faults)
    : { status: 'opened', attributes: attributesOf(event), source, root: '' };
}

/** The HTTP binding percent-encodes values, but not every sender does. */
function decoded(header: string | string[] | undefined): string | undefined {
  try {
    return header === undefined ? undefined : decodeURIComponent(String(header));
  } catch {
    return String(header);
  }
}

function attributesOf(event: Record<string, unknown>): Attributes {
  return Object.fromEntries(
    RECORDED.filter((name) => typeof event[name] === 'string').map((name) => [name, event[name]]),
  );
}

export function faulty(faults: readonly Fault[]): Refusal {
  return { status: 'faulty', faults };
}

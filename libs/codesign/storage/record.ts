// The stored form of tasks, checkpoints, outcomes and duals: one byte of format version, a CRC-32 of the
// rest, and MessagePack. Every number keeps its bits.
import { crc32 } from 'node:zlib';

import { Decoder, Encoder, ExtensionCodec } from '@msgpack/msgpack';

import type { Matrix } from '#linalg';

const FORMAT_VERSION = 1;
const HEADER_BYTES = 5;

/** MessagePack's extension numbers. They are part of the format: add to them, and never reuse one. */
const ARRAY_TYPES = [Float64Array, Int32Array, Int8Array] as const;
const SYMMETRIC_MATRIX_TYPE = 16;

function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A copy, because a typed array must be aligned and must not share memory with the record. */
function bufferOf(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}

function isSymmetricMatrix(value: unknown): value is Matrix {
  const { rows, cols, data } = value as Matrix;
  if (!(data instanceof Float64Array) || rows !== cols || Object.keys(value as object).length !== 3)
    return false;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) if (!Object.is(data[i * rows + j], data[j * rows + i])) return false;
  }
  return true;
}

function lowerTriangle({ rows: n, data }: Matrix): Float64Array {
  const triangle = new Float64Array((n * (n + 1)) / 2);
  for (let i = 0, k = 0; i < n; i++) for (let j = 0; j <= i; j++) triangle[k++] = data[i * n + j];
  return triangle;
}

function fromLowerTriangle(triangle: Float64Array): Matrix {
  const n = Math.floor(Math.sqrt(2 * triangle.length));
  const data = new Float64Array(n * n);
  for (let i = 0, k = 0; i < n; i++)
    for (let j = 0; j <= i; j++) data[i * n + j] = data[j * n + i] = triangle[k++];
  return { rows: n, cols: n, data };
}

const extensionCodec = new ExtensionCodec();
for (const [type, TypedArray] of ARRAY_TYPES.entries()) {
  extensionCodec.register({
    type,
    encode: (value) => (value instanceof TypedArray ? bytesOf(value) : null),
    decode: (bytes) => new TypedArray(bufferOf(bytes)),
  });
}
extensionCodec.register({
  type: SYMMETRIC_MATRIX_TYPE,
  encode: (value) => (isSymmetricMatrix(value) ? bytesOf(lowerTriangle(value)) : null),
  decode: (bytes) => fromLowerTriangle(new Float64Array(bufferOf(bytes))),
});

// An integer encoding would turn -0 into 0.
const encoder = new Encoder({ extensionCodec, forceIntegerToFloat: true, ignoreUndefined: true });
const decoder = new Decoder({ extensionCodec });

export class UnreadableRecordError extends Error {}

export function pack<Value>(value: Value): Uint8Array {
  const body = encoder.encodeSharedRef(value);
  const record = new Uint8Array(HEADER_BYTES + body.length);
  record[0] = FORMAT_VERSION;
  new DataView(record.buffer).setUint32(1, crc32(body));
  record.set(body, HEADER_BYTES);
  return record;
}

export function unpack<Value>(record: Uint8Array): Value {
  if (record.length <= HEADER_BYTES) throw new UnreadableRecordError('The stored record is cut short.');
  if (record[0] !== FORMAT_VERSION) {
    throw new UnreadableRecordError(
      `The stored record has format ${record[0]}, which needs a newer release.`,
    );
  }
  const body = record.subarray(HEADER_BYTES);
  if (new DataView(record.buffer, record.byteOffset).getUint32(1) !== crc32(body)) {
    throw new UnreadableRecordError('The stored record does not match its checksum, so it has been damaged.');
  }
  return decoder.decode(body) as Value;
}

import { ReadError } from './source.js';

const ADVICE = 'Save the file as UTF-8, or name its encoding as the charset of the Content-Type.';

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
    // Unless it streams, Node 20 reads Windows-1252 as Latin-1 and loses its dashes, quotes and euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** UTF-16 shows in its byte-order mark or, since a document starts in ASCII, in its zero bytes. */
function wideEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if (first === 0 && second === 0) return 'UTF-32';
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? 'UTF-32' : 'UTF-16LE';
  if (first === 0xfe && second === 0xff) return 'UTF-16BE';
  if (second === 0) return third === 0 ? 'UTF-32' : 'UTF-16LE';
  return first === 0 ? 'UTF-16BE' : undefined;
}

/** Western text has its accents one or two at a time. Longer runs are another script's code page. */
function decodeWestern(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const line = (offset: number): number => latin1.slice(0, offset).split('\n').length;
  const foreign = /[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/.exec(latin1);
  const utf8 = /[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}|^\xef\xbb\xbf/.exec(latin1);
  if (utf8) {
    const stray = new TextDecoder().decode(bytes).split('\n');
    const where = stray.findIndex((text) => text.includes('\ufffd')) + 1;
    throw new ReadError(`Line ${where} is not UTF-8, though line ${line(utf8.index)} is. ${ADVICE}`, -1);
  }
  const text = foreign ? undefined : tryDecode(bytes, 'windows-1252');
  if (text !== undefined) return text;
  throw new ReadError(`Line ${line(foreign?.index ?? 0)} is neither UTF-8 nor Windows-1252. ${ADVICE}`, -1);
}

/**
 * Bytes as text, without a byte-order mark. What the bytes themselves show counts for more than a declared
 * charset, which is often a client's default.
 */
export function decodeText(bytes: Uint8Array, contentType = ''): string {
  const wide = wideEncoding(bytes);
  if (wide !== undefined) {
    const text = tryDecode(bytes, wide);
    if (text !== undefined) return text;
    throw new ReadError(`The text looks like ${wide} but cannot be decoded. Save the file as UTF-8.`, -1);
  }
  const declared = /;\s*charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1];
  const legacy = declared !== undefined && !/^utf/i.test(declared) ? declared : undefined;
  return tryDecode(bytes, 'utf-8') ?? (legacy && tryDecode(bytes, legacy)) ?? decodeWestern(bytes);
}

import { positionsIn, ReadError } from './source.js';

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

/** The sequences that UTF-8 makes of accents, Greek letters and punctuation, and its byte-order mark. */
const UTF8_SEQUENCE = /[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}|^\xef\xbb\xbf/;
const USUAL_IN_WESTERN_TEXT = /^[àáâäåæçèéêëíîïñóôöøùúûüßÀÄÅÆÇÉÖØÜ€£–—‘’“”„«»…°±µ²³·×©®™]+$/;

function undecodable(guess: string, offset: number, finding: string): ReadError {
  const position = positionsIn(guess)(offset);
  return new ReadError(`Line ${position.line} ${finding}. ${ADVICE}`, position);
}

/** Any bytes decode as Windows-1252, but another script's come out as runs of unlikely characters. */
function decodeWestern(bytes: Uint8Array): string {
  if (UTF8_SEQUENCE.test(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))) {
    const lossy = new TextDecoder().decode(bytes);
    throw undecodable(lossy, lossy.indexOf('\ufffd'), 'is not UTF-8, though other parts of the text are');
  }
  const text = tryDecode(bytes, 'windows-1252')!;
  for (const { 0: run, index } of text.matchAll(/[^\0-\x7f\xa0]{4,}|[\x80-\x9f]/g)) {
    if (USUAL_IN_WESTERN_TEXT.test(run)) continue;
    throw undecodable(text, index, 'is neither UTF-8 nor Windows-1252');
  }
  return text;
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

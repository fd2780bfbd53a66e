import type { Position, Unreadable } from '../fault.js';
import { segments, valueAt } from '../pointer.js';
import { decodeText } from './decode-text.js';
import { readJson } from './json-reader.js';
import { positionsIn, ReadError, type Parsed, type Source } from './source.js';
import { readYaml } from './yaml-reader.js';

type ReadOutcome = ({ readonly status: 'read' } & Source) | Unreadable;

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** Drops what saving or copying adds: bare carriage returns and a Markdown fence. Offsets stay. */
function unwrapped(text: string): string {
  const body = text.replace(/\r(?!\n)/g, '\n');
  const opening = /^\s*```[\w ]*\r?\n/.exec(body);
  const closing = body.lastIndexOf('```');
  if (opening === null || closing < opening[0].length || body.slice(closing + 3).trim() !== '') return body;
  return blank(opening[0]) + body.slice(opening[0].length, closing);
}

/** The text decides its format, since clients send all sorts of Content-Type. */
function parse(text: string, contentType: string): Parsed & Pick<Source, 'format'> {
  if (!/^\s*(\/[/*]|[{[])/.test(text)) return { format: 'yaml', ...readYaml(text) };
  try {
    return { format: 'json', ...readJson(text) };
  } catch (error) {
    // YAML can start with a brace too, but broken JSON must not be reread by YAML's looser rules.
    const flowYaml = /^\s*\{\s*[^\s"/}]/.test(text) || /yaml/i.test(contentType);
    if (!flowYaml) throw error;
    return { format: 'yaml', ...readYaml(text) };
  }
}

function toSource(text: string, { format, value, span }: Parsed & Pick<Source, 'format'>): Source {
  const position = positionsIn(text);
  return {
    format,
    text,
    value,
    locate(pointer: string, inside?: Position): Position {
      const { key, start, end } = span(segments(pointer));
      const expression = valueAt(value, pointer);
      if (inside === undefined || typeof expression !== 'string') return position(key);
      // Quotes, escapes and indentation shift an expression, so its lines are looked up in what was typed.
      const typed = text.slice(start, end);
      let found = -1;
      let next = 0;
      for (const line of expression.split(/\r?\n/, inside.line)) {
        found = typed.indexOf(line, next);
        if (found < 0) break;
        next = found + line.length;
      }
      return position(found < 0 ? start : start + found + inside.column - 1);
    },
    spelling(pointer: string): string {
      const { start, end } = span(segments(pointer));
      return text.slice(start, end);
    },
  };
}

/** Reads a JSON or YAML body as people save and type it. */
export function readData(input: string | Uint8Array, contentType = ''): ReadOutcome {
  let text = '';
  try {
    text = typeof input === 'string' ? input.replace(/^\ufeff/, '') : decodeText(input, contentType);
    // eslint-disable-next-line no-control-regex -- these are what is being looked for
    const control = /[\0-\x08\x0e-\x1f]/.exec(text);
    if (control)
      throw new ReadError('This holds a control character, so it is not a text file.', control.index);
    const parsed = parse(unwrapped(text), contentType);
    if (parsed.value === null && parsed.format === 'yaml') throw new ReadError('The text is empty.', 0);
    if (typeof parsed.value === 'string' && !/^\s*"/.test(text)) {
      throw new ReadError('This is neither JSON nor YAML with lines of the form "key: value".', 0);
    }
    return { status: 'read', ...toSource(text, parsed) };
  } catch (error) {
    if (!(error instanceof ReadError)) throw error;
    const { place } = error;
    const where =
      place === -1 ? {} : { source: typeof place === 'number' ? positionsIn(text)(place) : place };
    return { status: 'unreadable', faults: [{ pointer: error.pointer, message: error.message, ...where }] };
  }
}

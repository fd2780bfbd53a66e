import type { Fault } from './fault.js';
import { valueAt } from './pointer.js';
import type { Source } from './reading/source.js';

/** Enough of a value's text to tell how it was typed. */
const EXCERPT = 2000;

/** Two slips of typing give a matrix of the wrong size, and only the submitted text shows them. */
function typingAdvice(source: Source, pointer: string): string {
  const value = valueAt(source.value, pointer);
  if (typeof value !== 'string' && !Array.isArray(value)) return '';
  const typed = source.spelling(pointer).slice(0, EXCERPT);
  const folded = typeof value === 'string' && !value.trimEnd().includes('\n');
  if (folded && /\[[^\]]*[^\s;,[] *\r?\n/.test(typed)) {
    return ' YAML joins the lines of this text: end each row with a semicolon, or start the text with |.';
  }
  const pair = /\d\.\d|\[\s*\[/.test(typed) ? null : /(?<=[[\s;-])\d+,\d+(?![\d,])/.exec(typed);
  return pair ? ` If ${pair[0].slice(0, 40)} has a decimal comma, write a point in its place.` : '';
}

/** Gives the faults of the document at `root` their pointers and positions in the whole text. */
export function locateFaults(faults: readonly Fault[], source: Source, root: string): Fault[] {
  return faults.map((fault) => {
    const pointer = root + fault.pointer;
    const inside = fault.line === undefined ? undefined : { line: fault.line, column: fault.column! };
    const advice = fault.message.includes('×') ? typingAdvice(source, pointer) : '';
    return { ...fault, pointer, message: fault.message + advice, source: source.locate(pointer, inside) };
  });
}

import { parseTree, printParseErrorCode, visit, type Node } from 'jsonc-parser';

import { child } from '../pointer.js';
import { quote } from '../wording.js';
import { checkNesting, ReadError, setMember, spansIn, type Member, type Parsed } from './source.js';
import { decimalCommaIn, decimalCommaMessage, plainTypography } from './typography.js';

const OPTIONS = { allowTrailingComma: true };

const SYNTAX: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  PropertyNameExpected: 'a key in double quotes should come next',
  ValueExpected: 'a value should come next',
  ColonExpected: 'a colon should come next',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'more text follows the end of the document',
  UnexpectedEndOfComment: 'a comment is never closed',
  UnexpectedEndOfString: 'a quoted text is not closed on its line (write a line break as \\n)',
  InvalidEscapeCharacter: 'a backslash in a quoted text must be doubled',
  InvalidUnicode: '\\u must be followed by four hexadecimal digits',
  InvalidCharacter: 'a quoted text holds a tab or another control character',
};

function syntaxError(text: string, code: number, offset: number, length: number): ReadError {
  const from = Math.max(0, offset - 40);
  for (const pair of text.slice(from, offset + 40).matchAll(/(?<![\w.])\d+,\d+/g)) {
    const start = from + pair.index;
    const afterKey = /:\s*-?$/.test(text.slice(Math.max(0, start - 40), start));
    const here = start < offset && offset < start + pair[0].length;
    if (here && (afterKey || pair[0].includes(',0')))
      return new ReadError(decimalCommaMessage(pair[0]), start);
  }
  const token = text.slice(offset, offset + length);
  const reason =
    SYNTAX[printParseErrorCode(code)] ?? `${quote(token)} is not a JSON number, and text needs double quotes`;
  return new ReadError(`This is not valid JSON: ${reason}.`, offset);
}

/** Mends pasted spaces and minus signs outside quoted text, and drops a last semicolon. Offsets stay. */
function mended(text: string): string {
  const body = text.replace(/;(?=\s*$)/, ' ');
  if (!/[^\0-\x7f]/.test(body)) return body;
  const quoted = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[^\0-\x7f]/g;
  return body.replace(quoted, (token) => (token.startsWith('"') ? token : plainTypography(token)));
}

interface Open {
  readonly container: unknown[] | object;
  readonly offset: number;
  key: string;
}

function buildValue(text: string): unknown {
  const root: unknown[] = [];
  const open: Open[] = [{ container: root, offset: 0, key: '' }];
  const pointer = (): string =>
    open
      .slice(1, -1)
      .reduce((path, { container: at, key }) => child(path, Array.isArray(at) ? at.length - 1 : key), '');
  const add = (value: unknown): void => {
    const { container, key } = open[open.length - 1];
    if (Array.isArray(container)) container.push(value);
    else setMember(container, key, value);
  };
  const begin = (container: object, offset: number): void => {
    checkNesting(open.length, offset);
    add(container);
    open.push({ container, offset, key: '' });
  };
  visit(
    text,
    {
      onLiteralValue: add,
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: (end) => {
        const { container, offset } = open[open.length - 1];
        const numbers = (container as unknown[]).every((entry) => typeof entry === 'number');
        const pair = numbers ? decimalCommaIn(text.slice(offset + 1, end)) : undefined;
        if (pair) throw new ReadError(decimalCommaMessage(pair.typed), offset + 1 + pair.offset, pointer());
        open.pop();
      },
      onObjectProperty: (key, offset) => {
        const top = open[open.length - 1];
        if (Object.hasOwn(top.container, key)) {
          throw new ReadError(
            `Duplicate key ${quote(key)}: keep one of the two.`,
            offset,
            child(pointer(), key),
          );
        }
        top.key = key;
      },
      onError: (code, offset, length) => {
        throw syntaxError(text, code, offset, length);
      },
    },
    OPTIONS,
  );
  return root[0];
}

/**
 * `JSON.parse` reads a large matrix many times faster, but overlooks duplicate keys, nesting and decimal commas.
 * So the careful reader still runs, on the text without its long lists of numbers.
 */
function quickValue(text: string): unknown {
  try {
    buildValue(
      text.replace(/\[([-+\d.eE,\s]{200,})\]/g, (list, inside: string) =>
        decimalCommaIn(inside) ? list : '[]',
      ),
    );
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function membersOf({ children = [] }: Node): Member<Node>[] {
  return children.map((member, index) =>
    member.type === 'property'
      ? [member.children![0].value, member.offset, member.children![1]]
      : [String(index), member.offset, member],
  );
}

/** Reads JSON that may have comments and trailing commas. */
export function readJson(source: string): Parsed {
  const text = mended(source);
  // Positions are seldom wanted, so their tree is built on demand.
  let tree: Node | undefined;
  const root = (): Node => (tree ??= parseTree(text, [], OPTIONS)!);
  const span = spansIn(root, ({ offset, length }) => [offset, offset + length], membersOf);
  return { value: quickValue(text) ?? buildValue(text), span };
}

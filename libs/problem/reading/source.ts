import type { Position } from '../fault.js';
import { LIMITS } from '../limits.js';

/** Offsets into the text. `key` is where the value's key starts, or the value itself in a list. */
interface Span {
  readonly key: number;
  readonly start: number;
  readonly end: number;
}

/** What a format's reader gives back. */
export interface Parsed {
  readonly value: unknown;
  /** The span of the value at a path, or of the nearest one around it. */
  span(path: readonly string[]): Span;
}

/** A JSON or YAML text, its value, and the way back from one to the other. */
export interface Source {
  readonly format: 'json' | 'yaml';
  /** Decoded, and otherwise as sent. */
  readonly text: string;
  readonly value: unknown;
  /** Where a pointer's key stands or, given a position inside the text there, where that stands. */
  locate(pointer: string, inside?: Position): Position;
  /** The characters that were typed for the value at a pointer. */
  spelling(pointer: string): string;
}

/** Thrown by the readers, and turned into an outcome by `readData`. */
export class ReadError extends Error {
  constructor(
    message: string,
    /** An offset into the text, or -1 for none. A text that cannot be decoded has only a position. */
    readonly place: number | Position,
    readonly pointer = '',
  ) {
    super(message);
  }
}

/** Gives the line and column of offsets into one text. */
export function positionsIn(text: string): (offset: number) => Position {
  let lineStarts: number[] | undefined;
  return (offset) => {
    lineStarts ??= [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
    const line = lineStarts.findLastIndex((start) => start <= offset);
    return { line: line + 1, column: offset - lineStarts[line] + 1 };
  };
}

/** A list's or map's entry in a syntax tree: the step of a path that leads to it, where its key starts, and its value. */
export type Member<Node> = readonly [step: string, key: number, value: Node];

/** Follows paths through a syntax tree. Each node's members are indexed once, as a map may have thousands. */
export function spansIn<Node>(
  root: () => Node,
  extent: (node: Node) => readonly number[],
  members: (node: Node) => Member<Node>[],
): Parsed['span'] {
  const indexes = new Map<Node, Map<string, Member<Node>>>();
  return (path) => {
    let node = root();
    let [key] = extent(node);
    for (const step of path) {
      if (!indexes.has(node)) indexes.set(node, new Map(members(node).map((member) => [member[0], member])));
      const member = indexes.get(node)!.get(step);
      if (member === undefined) break;
      [, key, node] = member;
    }
    const [start, end] = extent(node);
    return { key, start, end };
  };
}

export function checkNesting(depth: number, offset: number): void {
  if (depth <= LIMITS.nesting) return;
  throw new ReadError(`Lists and maps are nested past the limit of ${LIMITS.nesting} levels.`, offset);
}

/** Adds an own member even where the key is `__proto__`. */
export function setMember(object: object, key: string, value: unknown): void {
  if (key !== '__proto__') (object as Record<string, unknown>)[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

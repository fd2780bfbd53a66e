/** A text as the user wrote it. The label says where it came from, such as the path of a field. */
export interface Source {
  readonly text: string;
  readonly label: string;
}

/** The characters of a source from `start` up to `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A point in a source. Lines and columns count from 1, the offset from 0. */
export interface Place {
  readonly label: string;
  readonly offset: number;
  readonly line: number;
  readonly column: number;
}

const LONGEST_QUOTE = 80;

export function placeOf({ source, start }: Span): Place {
  const lines = source.text.slice(0, start).split(/\r\n|\r|\n/);
  return { label: source.label, offset: start, line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** The text of a span for a message: on one short line, and free of control characters and lone surrogates. */
export function quote({ source, start, end }: Span): string {
  const text = source.text.slice(start, end).replace(/\s+/g, ' ').trim();
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text;
  return `"${short.replace(/[\p{Cc}\p{Cs}]/gu, '\uFFFD')}"`;
}

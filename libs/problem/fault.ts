/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** One thing that is wrong with a submitted text. `line` and `column` are inside the expression at fault. */
export interface Fault extends Partial<Position> {
  readonly pointer: string;
  readonly message: string;
  /** Where it is in the submitted text, if there was one. */
  readonly source?: Position;
}

/** The text is neither JSON nor YAML, or can be read in two ways. */
export interface Unreadable {
  readonly status: 'unreadable';
  readonly faults: readonly Fault[];
}

/** The text was read, but what it says is wrong. */
export interface Faulty {
  readonly status: 'faulty';
  readonly faults: readonly Fault[];
}

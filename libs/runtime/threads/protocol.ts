/** The functions that a thread offers. Their arguments and results must survive structured cloning. */
export type Methods<Api> = { [Name in keyof Api]: (...args: never[]) => unknown };

export interface ThreadOptions {
  /** A module that calls `serveCalls`. */
  readonly entry: URL;
  readonly memoryMb: number;
  /** Whether it gives way: to urgent work in this process, and to other threads when cores are short. */
  readonly background?: boolean;
}

export interface ThreadData extends Omit<ThreadOptions, 'entry'> {
  /** One entry, which the owner sets to 1 to ask the running call to stop. */
  readonly interruptFlag: Int32Array;
  readonly urgentCount: Int32Array;
}

export interface Call {
  readonly method: string;
  readonly args: unknown[];
}

export type Reply =
  | { readonly type: 'ready' }
  | { readonly type: 'returned'; readonly value: unknown }
  | { readonly type: 'threw'; readonly error: Error; readonly outOfMemory: boolean };

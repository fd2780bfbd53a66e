/** The functions that a thread offers. Their arguments and results must survive structured cloning. */
export type Methods<Api> = { [Name in keyof Api]: (...args: never[]) => unknown };

export interface ThreadData {
  /** One entry, which the owner sets to 1 to ask the running call to stop. */
  readonly interruptFlag: Int32Array;
  readonly memoryMb: number;
}

export interface Call {
  readonly method: string;
  readonly args: unknown[];
}

export type Reply =
  | { readonly type: 'ready' }
  | { readonly type: 'returned'; readonly value: unknown }
  | { readonly type: 'threw'; readonly error: Error; readonly outOfMemory: boolean };

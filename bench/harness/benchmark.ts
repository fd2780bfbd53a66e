/** One table of the report. */
export interface Table {
  readonly title: string;
  /** What was measured and how, in a sentence or two. */
  readonly method: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/**
 * The default export of a file named `NAME.bench.ts`, anywhere under bench/. It throws if an answer is wrong,
 * since the time of a wrong answer means nothing.
 */
export type Benchmark = () => Table[] | Promise<Table[]>;

/** Throws unless every entry of `ours` is within `tolerance` of `theirs`, relative to the largest of those. */
export function requireAgreement(
  what: string,
  ours: ArrayLike<number>,
  theirs: ArrayLike<number>,
  tolerance: number,
): number {
  if (ours.length !== theirs.length)
    throw new Error(`${what}: ${ours.length} numbers against ${theirs.length}.`);
  let [difference, scale] = [0, Number.MIN_VALUE];
  for (let k = 0; k < ours.length; k++) {
    difference = Math.max(difference, Math.abs(ours[k] - theirs[k]));
    scale = Math.max(scale, Math.abs(theirs[k]));
  }
  const relative = difference / scale;
  if (!(relative <= tolerance))
    throw new Error(`${what}: the answers differ by ${relative}, over ${tolerance}.`);
  return relative;
}

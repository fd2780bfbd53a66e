/**
 * Computes on first use. A failure is remembered like a result, so that all who need a faulty field meet the
 * same fault.
 */
export function once<Result>(compute: () => Result): () => Result {
  let outcome: { result: Result } | { error: unknown } | undefined;
  return () => {
    try {
      outcome ??= { result: compute() };
    } catch (error) {
      outcome = { error };
    }
    if ('error' in outcome) throw outcome.error;
    return outcome.result;
  };
}

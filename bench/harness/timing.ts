/** With `--cpu`, in-process work is timed by the processor time it uses, which a busy machine disturbs less. */
export const usesCpuClock = process.argv.includes('--cpu');

/** How long each measurement runs. The peers are given the same. */
export const SAMPLING_MS = 700;
/** V8 takes seconds to compile a solver's code, so the warm-up is this many times as long. */
const WARM_UP_FACTOR = 4;
export const FEWEST_SAMPLES = 3;
/** Quicker work is timed in batches, so that every sample bears its share of garbage collection. */
const SHORTEST_SAMPLE_MS = 50;

function now(): number {
  if (!usesCpuClock) return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export interface Timed<T> {
  readonly milliseconds: number;
  readonly result: T;
}

export function timeOnce<T>(work: () => T): Timed<T> {
  const start = now();
  const result = work();
  return { milliseconds: now() - start, result };
}

/** The median time of `work` once warm, as in a worker that has been serving jobs. */
export function timeWarm<T>(work: () => T, samplingMs = SAMPLING_MS): Timed<T> {
  let result = work();
  let runs = 1;
  const warming = now();
  const warmUpMs = WARM_UP_FACTOR * samplingMs;
  for (; now() - warming < warmUpMs; runs++) result = work();
  const batch = Math.ceil((SHORTEST_SAMPLE_MS * runs) / warmUpMs);

  const samples: number[] = [];
  for (const begun = now(); samples.length < FEWEST_SAMPLES || now() - begun < samplingMs;) {
    const start = now();
    for (let k = 0; k < batch; k++) result = work();
    samples.push((now() - start) / batch);
  }
  return { milliseconds: median(samples), result };
}

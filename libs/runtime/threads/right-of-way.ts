// Lets brief, urgent work have the cores of this process's background threads. A lower priority is not
// enough: a re-tune wakes some thread or server dozens of times, and each would wait out a time slice.

/** Work that takes longer than this is not brief, and shares the cores from then on. */
const LONGEST_MS = 100;
/** However much urgent work comes, a background thread runs for this share of the time that it stood still. */
const SHARE_KEPT = 0.25;

/** How many pieces of urgent work are under way. Background threads are given the main thread's counter. */
export const urgentCount = new Int32Array(new SharedArrayBuffer(4));

let runsUntil = 0;

/** Runs `work` while background threads stand still. */
export async function withRightOfWay<T>(work: () => Promise<T>): Promise<T> {
  let held = true;
  const release = (): void => {
    if (held && Atomics.sub(urgentCount, 0, 1) === 1) Atomics.notify(urgentCount, 0);
    held = false;
  };
  Atomics.add(urgentCount, 0, 1);
  const timer = setTimeout(release, LONGEST_MS);
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    release();
  }
}

/** Blocks the calling thread while urgent work is under way. */
export function giveWay(count: Int32Array): void {
  if (Atomics.load(count, 0) === 0) return;
  const began = performance.now();
  if (began < runsUntil) return;
  for (let urgent; (urgent = Atomics.load(count, 0)) > 0;) {
    if (Atomics.wait(count, 0, urgent, began + LONGEST_MS - performance.now()) === 'timed-out') break;
  }
  const now = performance.now();
  runsUntil = now + SHARE_KEPT * (now - began);
}

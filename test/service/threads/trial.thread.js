import { getPriority } from 'node:os';
import { threadId } from 'node:worker_threads';

import { checkInterrupt, Interrupted, serveCalls } from '#runtime/threads';

function hoard(make) {
  for (const kept = []; ; checkInterrupt()) kept.push(make());
}

serveCalls({
  id: () => threadId,
  priority: () => getPriority(),
  throws() {
    throw new Error('A slip.');
  },
  exits: () => process.exit(3),
  spins() {
    for (;;);
  },
  heeds() {
    try {
      for (;;) checkInterrupt();
    } catch (error) {
      return error instanceof Interrupted;
    }
  },
  /** How often one check blocks. */
  waits() {
    const { wait } = Atomics;
    let count = 0;
    Atomics.wait = (...args) => (count++, wait(...args));
    checkInterrupt();
    Atomics.wait = wait;
    return count;
  },
  hoardsObjects: () => hoard(() => new Array(10_000).fill(0.5)),
  hoardsBuffers: () => hoard(() => new Float64Array(10_000).fill(0.5)),
});

// The side of a pool that runs inside each thread.
import { constants, getPriority, setPriority } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { parentPort, workerData } from 'node:worker_threads';

import type { Call, Methods, Reply, ThreadData } from './protocol.js';
import { giveWay } from './right-of-way.js';

const MEMORY_CHECK_MS = 50;
/** A third of an ordinary thread's share: enough to give way, and not to starve on a shared machine. */
const BACKGROUND_NICENESS = 5;
/** How V8 words its refusal to allocate. */
const ALLOCATION_FAILED =
  /allocation failed|Maximum memory size exceeded|could not allocate|Invalid (string|(typed )?array( buffer)?) length/i;

let nextMemoryCheck = 0;

/** Thrown by `checkInterrupt` when the thread's owner has asked it to stop. */
export class Interrupted extends Error {}

class MemoryExceeded extends Error {}

/** Call this often during long work. It throws if the work must stop, or has outgrown its memory. */
export function checkInterrupt(): void {
  const { interruptFlag, urgentCount, memoryMb, background } = workerData as ThreadData;
  if (background) giveWay(urgentCount);
  if (Atomics.load(interruptFlag, 0) !== 0) throw new Interrupted();
  const now = performance.now();
  if (now < nextMemoryCheck) return;
  nextMemoryCheck = now + MEMORY_CHECK_MS;
  // V8 limits only its heap. Typed arrays and WebAssembly memory lie outside it.
  if (getHeapStatistics().external_memory > memoryMb * 2 ** 20) throw new MemoryExceeded();
}

/** Answers the pool's calls. A thread's entry module calls this once. Bytes that a method returns are given away. */
export function serveCalls<Api extends Methods<Api>>(api: Api): void {
  const port = parentPort;
  if (!port) throw new Error('This module is the entry of a thread, and cannot be run by itself.');
  const reply = (message: Reply): void => port.postMessage(message);
  port.on('message', ({ method, args }: Call) => {
    try {
      const value = api[method as keyof Api](...(args as never[]));
      const moved = value instanceof Uint8Array ? [value.buffer as ArrayBuffer] : [];
      port.postMessage({ type: 'returned', value } satisfies Reply, moved);
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      const outOfMemory = error instanceof MemoryExceeded || ALLOCATION_FAILED.test(error.message);
      reply({ type: 'threw', error, outOfMemory });
    }
  });
  // Only on Linux does a priority belong to the thread, and not to its whole process.
  if ((workerData as ThreadData).background && process.platform === 'linux') {
    setPriority(Math.min(getPriority() + BACKGROUND_NICENESS, constants.priority.PRIORITY_LOW));
  }
  reply({ type: 'ready' });
}

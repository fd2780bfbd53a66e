import { setTimeout as sleep } from 'node:timers/promises';

type Falsy = false | null | undefined | 0 | '';

/** Polls until `probe` gives something truthy, and returns that. An exception in it fails at once. */
export async function until<T>(
  probe: () => T | Falsy | Promise<T | Falsy>,
  what = String(probe),
  seconds = 90,
) {
  const deadline = Date.now() + 1000 * seconds;
  for (let pause = 10; ; pause = Math.min(1.5 * pause, 200)) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Waited ${seconds} s in vain for ${what}`);
    await sleep(pause);
  }
}

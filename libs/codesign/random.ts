import { createHash } from 'node:crypto';

import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

/**
 * Uniform numbers in [0, 1) that depend on `key` alone. It is hashed because a generator seeded with
 * neighbouring integers begins with neighbouring numbers.
 */
export function randomStream(...key: (string | number)[]): () => number {
  const digest = createHash('sha256').update(key.join(' ')).digest();
  const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => digest.readInt32LE(offset)));
  return () => uniformFloat64(generator);
}

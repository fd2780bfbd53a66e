import type { Half } from '#problem';

import type { HalfSolution, Route } from './half.types.js';
import { riccatiRoute } from './riccati/route.js';

/** A stored half names its route, which is the only reader of its solution. */
export const routes = { riccati: riccatiRoute } as unknown as Readonly<
  Record<Half['route'], Route<HalfSolution>>
>;

import type { Half } from '#problem';

import type { HalfSolution, Route } from './half.types.js';
import { riccatiRoute } from './riccati/route.js';
import { sdpRoute } from './sdp/index.js';

/** A stored half names its route, which is the only reader of its solution. */
export const routes: Readonly<Record<Half['route'], Route<HalfSolution>>> = {
  riccati: riccatiRoute,
  sdp: sdpRoute,
};

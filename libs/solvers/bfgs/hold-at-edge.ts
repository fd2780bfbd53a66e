// The objective may have no value beyond an edge that no constraint describes. Backing off alone would jam
// there, with every step pointing outward. So the variables that lead out are held for a while, and the
// others go on improving.
import type { Box, Objective, Sample } from './bfgs.types.js';

/** `limits`, with each variable stopped where it is if moving it alone as far as `obstacle` leaves the domain. */
export function holdAtEdge<Detail>(
  objective: Objective<Detail>,
  limits: Box,
  from: Sample<Detail>,
  obstacle: Float64Array,
): Box | null {
  const lower = limits.lower.slice();
  const upper = limits.upper.slice();
  let held = false;
  for (const [i, beyond] of obstacle.entries()) {
    if (beyond === from.x[i] || objective(from.x.with(i, beyond), from)) continue;
    (beyond < from.x[i] ? lower : upper)[i] = from.x[i];
    held = true;
  }
  return held ? { lower, upper } : null;
}

// Points stay in the caller's units, so that a start and a bound are kept exactly. Only steps, gradients
// and Jacobians are scaled, by the width of the box. A variable with no width is fixed.
import { type Matrix, fromFunction } from '#linalg';

import type { Box } from './bfgs.types.js';

export function widths({ lower, upper }: Box): Float64Array {
  return upper.map((limit, i) => limit - lower[i]);
}

/**
 * How far a variable can move before that is a large change. It is the box's width, except near the small
 * end of a box that spans decades.
 */
export function typicalSizes(box: Box, x: Float64Array): Float64Array {
  return widths(box).map((width, i) =>
    box.lower[i] > 0 || box.upper[i] < 0 ? Math.min(width, 10 * Math.abs(x[i])) : width,
  );
}

export function scaledGradient(gradient: Float64Array, width: Float64Array): Float64Array {
  return gradient.map((entry, i) => entry * width[i]);
}

export function scaledJacobian(jacobian: Matrix, width: Float64Array): Matrix {
  return fromFunction(
    jacobian.rows,
    jacobian.cols,
    (row, i) => jacobian.data[row * jacobian.cols + i] * width[i],
  );
}

/** `to - from`, in units of `width`. */
export function scaledStep(from: Float64Array, to: Float64Array, width: Float64Array): Float64Array {
  return to.map((entry, i) => (width[i] > 0 ? (entry - from[i]) / width[i] : 0));
}

/** `x + length * step`, cut off at the box. What lands within rounding of a bound lands on it. */
export function moveWithin(box: Box, x: Float64Array, step: Float64Array, length = 1): Float64Array {
  return x.map((entry, i) => {
    const move = length * step[i];
    const rounding = 8 * Number.EPSILON * Math.abs(move);
    if (move < 0 && entry + move <= box.lower[i] + rounding) return box.lower[i];
    if (move > 0 && entry + move >= box.upper[i] - rounding) return box.upper[i];
    return entry + move;
  });
}

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function largest(vector: Float64Array): number {
  return vector.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
}

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((entry, i) => entry - b[i]);
}

export function samePoint(a: Float64Array, b: Float64Array): boolean {
  return a.every((entry, i) => entry === b[i]);
}

// The BFGS model of the Lagrangian's Hessian, in coordinates scaled by the box, with Powell's damping where
// a step shows no positive curvature. Nocedal and Wright, Numerical Optimization, sections 6.1 and 18.3.
import { type Matrix, columnVector, diagonal, fromFunction, multiply, scale } from '#linalg';

import { BFGS_SETTINGS, type Box } from './bfgs.types.js';
import { inner, largest, scaledGradient, typicalSizes, widths } from './box.js';

/** A diagonal model whose step has a modest length whatever the units of the objective and the variables. */
export function firstHessian(box: Box, x: Float64Array, gradient: Float64Array): Matrix {
  const width = widths(box);
  const typical = typicalSizes(box, x);
  const pressed = (i: number): boolean => (gradient[i] > 0 ? x[i] <= box.lower[i] : x[i] >= box.upper[i]);
  const pull = scaledGradient(gradient, typical);
  const strongest = largest(pull.map((entry, i) => (pressed(i) ? 0 : entry))) || largest(pull) || 1;
  const curvature = strongest / BFGS_SETTINGS.firstStep;
  return diagonal(width.map((entry, i) => (entry > 0 ? curvature * (entry / typical[i]) ** 2 : curvature)));
}

/** Learns from a step `s` and the change `y` of the gradient. A first model also takes its scale from them. */
export function updateHessian(model: Matrix, s: Float64Array, y: Float64Array, isFirst: boolean): Matrix {
  const modelled = inner(s, multiply(model, columnVector(s)).data);
  const observed = inner(s, y);
  if (!(modelled > 0)) return model;
  const curved = observed > 1e-8 * modelled;
  const ratio = curved ? observed / modelled : 1;
  // BFGS soon corrects a curvature that is too small, but is slow with one too large (Al-Baali, 1998).
  const B = scale(isFirst ? ratio : Math.min(Math.max(ratio, BFGS_SETTINGS.flattestRescale), 1), model);

  const Bs = multiply(B, columnVector(s)).data;
  const sBs = inner(s, Bs);
  const trust = curved ? 1 : (0.8 * sBs) / (sBs - observed);
  const r = y.map((entry, i) => trust * entry + (1 - trust) * Bs[i]);
  const sr = inner(s, r);
  return fromFunction(
    B.rows,
    B.cols,
    (i, j) => B.data[i * B.cols + j] - (Bs[i] * Bs[j]) / sBs + (r[i] * r[j]) / sr,
  );
}

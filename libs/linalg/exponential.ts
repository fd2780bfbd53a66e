// The matrix exponential by balancing, scaling and squaring around the [7/7] Padé approximant, which is exact
// to rounding for norms up to 0.95: Higham, "The Scaling and Squaring Method for the Matrix Exponential
// Revisited" (2005). The squarings act on exp(X) − I, so slow modes keep their digits beside fast ones.
// The Fréchet derivative follows the same steps, as in Al-Mohy and Higham (2009).
import { balance, reciprocals } from './balance.js';
import {
  addIdentity,
  addScaled,
  addScaledInto,
  infinityNorm,
  scale,
  scaleRowsAndColumns,
  subtract,
  transpose,
} from './entrywise.js';
import { lu, luSolve } from './factorizations.js';
import { copy, identity, type Matrix } from './matrix.js';
import { multiply, multiplyInto } from './products.js';

const LARGEST_NORM = 0.95;
const EVEN = [17_297_280, 1_995_840, 25_200, 56];
const ODD = [8_648_640, 277_200, 1512, 1];

export interface Exponential {
  /** Not finite if the exponential overflows. */
  readonly value: Matrix;
  /** Turns a derivative by exp(A) into the derivative by A. */
  pullBack(sensitivity: Matrix): Matrix;
}

function combine(coefficients: number[], constant: Matrix, powers: Matrix[]): Matrix {
  const sum = scale(coefficients[0], constant);
  powers.forEach((power, k) => addScaledInto(sum, sum, coefficients[k + 1], power));
  return sum;
}

/** The derivative of X Y, given those of its factors. */
function productRule(X: Matrix, dX: Matrix, Y: Matrix, dY: Matrix): Matrix {
  return multiplyInto(multiply(dX, Y), X, dY, 1, 1);
}

export function exponential(A: Matrix): Exponential {
  const { balanced, scales } = balance(A);
  const inverseScales = reciprocals(scales);
  const squarings = Math.max(0, Math.ceil(Math.log2(infinityNorm(balanced) / LARGEST_NORM)));
  const X = scale(2 ** -squarings, balanced);
  const X2 = multiply(X, X);
  const X4 = multiply(X2, X2);
  const powers = [X2, X4, multiply(X4, X2)];
  const odd = combine(ODD, identity(A.rows), powers);
  const U = multiply(X, odd);
  const denominator = lu(subtract(combine(EVEN, identity(A.rows), powers), U));
  if (!denominator || !Number.isFinite(squarings)) {
    return { value: scale(NaN, A), pullBack: (sensitivity) => scale(NaN, sensitivity) };
  }
  const excesses = [luSolve(denominator, scale(2, U))];
  for (let k = 0; k < squarings; k++)
    excesses.push(multiplyInto(copy(excesses[k]), excesses[k], excesses[k], 1, 2));

  // The adjoint of the Fréchet derivative is the derivative itself, between two transposes.
  function pullBack(sensitivity: Matrix): Matrix {
    const dX = scale(2 ** -squarings, scaleRowsAndColumns(inverseScales, transpose(sensitivity), scales));
    const dX2 = productRule(X, dX, X, dX);
    const dX4 = productRule(X2, dX2, X2, dX2);
    const dPowers = [dX2, dX4, productRule(X4, dX4, X2, dX2)];
    const none = scale(0, X);
    const dU = productRule(X, dX, odd, combine(ODD, none, dPowers));
    const dDenominator = subtract(combine(EVEN, none, dPowers), dU);
    let dExcess = luSolve(denominator!, multiplyInto(dU, dDenominator, excesses[0], -1, 2));
    for (const excess of excesses.slice(0, -1)) {
      dExcess = addScaled(productRule(excess, dExcess, excess, dExcess), 2, dExcess);
    }
    return transpose(scaleRowsAndColumns(scales, dExcess, inverseScales));
  }

  return { value: scaleRowsAndColumns(scales, addIdentity(excesses[squarings]), inverseScales), pullBack };
}

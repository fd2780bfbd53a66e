// One step of dx/dt = Ax + Bu under a held input. Every method is a function f of M = [A B; 0 0] dt, with
// f(M) = [Ad Bd; 0 I]: the exponential, or its Taylor polynomial of degree 1 (Euler) or 4 (Runge-Kutta).
import {
  addIdentity,
  block,
  type Exponential,
  exponential,
  fromBlocks,
  identity,
  type Matrix,
  multiply,
  multiplyTransposeInto,
  scale,
  transposeMultiply,
  zeros,
} from '#linalg';

export type Discretization = 'euler' | 'rk4' | 'zoh';

export interface Dynamics {
  readonly A: Matrix;
  readonly B: Matrix;
}

export interface DiscreteDynamics extends Dynamics {
  /** Turns derivatives by the discrete A and B into derivatives by the continuous ones. */
  pullBack(sensitivity: Dynamics): Dynamics;
}

/** By Horner's rule: I + M (I + M/2 (I + M/3 (I + M/4))). */
function rungeKuttaPolynomial(M: Matrix): Exponential {
  const stages = [identity(M.rows)];
  for (let k = 4; k >= 1; k--) stages.unshift(addIdentity(scale(1 / k, multiply(M, stages[0]))));
  return {
    value: stages[0],
    pullBack(sensitivity) {
      const total = zeros(M.rows);
      for (let k = 1, outer = sensitivity; k <= 4; k++) {
        multiplyTransposeInto(total, outer, stages[k], 1 / k, 1);
        outer = scale(1 / k, transposeMultiply(M, outer));
      }
      return total;
    },
  };
}

/** The result is not finite if the exponential overflows. */
export function discretizeDynamics({ A, B }: Dynamics, dt: number, method: Discretization): DiscreteDynamics {
  if (method === 'euler') {
    return {
      A: addIdentity(scale(dt, A)),
      B: scale(dt, B),
      pullBack: (sensitivity) => ({ A: scale(dt, sensitivity.A), B: scale(dt, sensitivity.B) }),
    };
  }
  const [n, m] = [B.rows, B.cols];
  const join = (top: Dynamics): Matrix =>
    fromBlocks([
      [top.A, top.B],
      [zeros(m, n), null],
    ]);
  const split = (M: Matrix): Dynamics => ({ A: block(M, 0, 0, n, n), B: block(M, 0, n, n, m) });
  const step = (method === 'zoh' ? exponential : rungeKuttaPolynomial)(scale(dt, join({ A, B })));
  return {
    ...split(step.value),
    pullBack: (sensitivity) => split(scale(dt, step.pullBack(join(sensitivity)))),
  };
}

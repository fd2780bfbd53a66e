import * as la from '#linalg';

/** The largest squared gain from noise of covariance W to the cost, over a grid of frequencies. */
export function peakGainSquared(Ac, cost, W) {
  const E = la.semidefiniteRoot(W);
  const n = Ac.rows;
  const peaks = Array.from({ length: 401 }, (_, k) => {
    const [real, imaginary] = [
      la.addIdentity(la.scale(-1, Ac), Math.cos((Math.PI * k) / 400)),
      Math.sin((Math.PI * k) / 400),
    ];
    const pencil = la.fromBlocks([
      [real, la.identity(n, -imaginary)],
      [la.identity(n, imaginary), real],
    ]);
    const response = la.solve(pencil, la.blockDiagonal(E, E))!;
    return la.symmetricEigenvalues(la.transposeCongruence(response, la.blockDiagonal(cost, cost))).at(-1)!;
  });
  return Math.max(...peaks);
}

// The step for a linearisation that cannot be satisfied: each soft row gets a slack with a quadratic price.
import { matrix, setBlock, zeros } from '#linalg';
import { type QpOptions, type QuadraticProgram, solveQp } from '#solvers/qp';

export interface ElasticStep {
  readonly step: Float64Array;
  /** The step minimises the model's cost plus half the sum of `prices[i] * violation(i)²`. */
  readonly prices: Float64Array;
}

/** A row that no variable moves is left out, at a price of zero. Null if the hard rows conflict. */
export function elasticStep(
  { H, g, lower, upper, rows }: Required<QuadraticProgram>,
  softRows: number,
  weight: number,
  options: QpOptions,
): ElasticStep | null {
  const [n, m] = [g.length, rows.lower.length];
  const size = n + softRows;
  const padded = (values: Float64Array, fill: number): Float64Array =>
    Float64Array.from({ length: size }, (_, i) => (i < n ? values[i] : fill));
  const [hessian, A] = [zeros(size), zeros(m, size)];
  setBlock(hessian, 0, 0, matrix(n, n, H));
  setBlock(A, 0, 0, matrix(m, n, rows.A));
  const [rowLower, rowUpper] = [rows.lower.slice(), rows.upper.slice()];
  const prices = new Float64Array(softRows);
  for (let i = 0; i < softRows; i++) {
    let compliance = 0;
    for (let j = 0; j < n; j++) compliance += rows.A[i * n + j] ** 2 / H[j * (n + 1)];
    hessian.data[(n + i) * (size + 1)] = weight;
    A.data[i * size + n + i] = Math.sqrt(compliance);
    if (compliance > 0) prices[i] = weight / compliance;
    else [rowLower[i], rowUpper[i]] = [-Infinity, Infinity];
  }
  const solution = solveQp(
    {
      H: hessian.data,
      g: padded(g, 0),
      lower: padded(lower, -Infinity),
      upper: padded(upper, Infinity),
      rows: { A: A.data, lower: rowLower, upper: rowUpper },
    },
    options,
  );
  return solution.status === 'solved' ? { step: solution.x.subarray(0, n), prices } : null;
}

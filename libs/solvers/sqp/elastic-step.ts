// The step for a linearisation that cannot be satisfied: each soft row gets a slack with a quadratic price.
import { matrix, setBlock, zeros } from '#linalg';
import { type QpOptions, type QuadraticProgram, solveQp } from '#solvers/qp';

export interface ElasticStep {
  readonly step: Float64Array;
  /** The step minimises the model's cost plus half the sum of `prices[i] * violation(i)²`. */
  readonly prices: Float64Array;
}

/** Null if the hard rows conflict. */
export function elasticStep(
  qp: Required<QuadraticProgram>,
  softRows: number,
  weight: number,
  options: QpOptions,
): ElasticStep | null {
  const soft = Array.from({ length: softRows }, (_, row) => row);
  const violated = soft.filter((row) => qp.rows.lower[row] > 0 || qp.rows.upper[row] < 0);
  // Slacks on the violated rows are enough, unless a hard row is violated too.
  return solveWithSlacks(qp, violated, weight, options) ?? solveWithSlacks(qp, soft, weight, options);
}

/** A slack row that no variable moves is left out, at a price of zero. */
function solveWithSlacks(
  { H, g, lower, upper, rows }: Required<QuadraticProgram>,
  slackRows: readonly number[],
  weight: number,
  options: QpOptions,
): ElasticStep | null {
  const [n, m] = [g.length, rows.lower.length];
  const size = n + slackRows.length;
  const padded = (values: Float64Array, fill: number): Float64Array =>
    Float64Array.from({ length: size }, (_, i) => (i < n ? values[i] : fill));
  const [hessian, A] = [zeros(size), zeros(m, size)];
  setBlock(hessian, 0, 0, matrix(n, n, H));
  setBlock(A, 0, 0, matrix(m, n, rows.A));
  const [rowLower, rowUpper] = [rows.lower.slice(), rows.upper.slice()];
  const prices = new Float64Array(m);
  slackRows.forEach((row, slack) => {
    let compliance = 0;
    for (let j = 0; j < n; j++) compliance += rows.A[row * n + j] ** 2 / H[j * (n + 1)];
    hessian.data[(n + slack) * (size + 1)] = weight;
    A.data[row * size + n + slack] = Math.sqrt(compliance);
    if (compliance > 0) prices[row] = weight / compliance;
    else [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
  });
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

// One step of the plant and its Jacobians, as expressions. The integrator runs on the state together with its
// sensitivities, so the chain rule is a matrix product, which a dense plant keeps as one node.
import { stackHorizontally, substitute, SymbolicMatrix, Tape } from '#expression';
import { matrix } from '#linalg';
import type { EkfMpcProblem, EkfMpcScenario } from '#problem';

import { type Linearization, linearize, substepsFor } from '../../plant/linearization.js';

/** Each substep is written out, so a stiffer plant needs a shorter dt. */
const MOST_SUBSTEPS = 32;

export interface DiscreteStep {
  readonly next: SymbolicMatrix;
  readonly F: SymbolicMatrix;
  readonly B: SymbolicMatrix;
  /** In the parameters alone: `A` is taken at the prior's mean and the first reference input. */
  readonly continuous: Pick<Linearization, 'A' | 'forcing'>;
  /** For linear equations under `zoh`: variables for the exact `F` and `[B c]`, which are found numerically. */
  readonly exact: { readonly F: SymbolicMatrix; readonly forcing: SymbolicMatrix } | null;
  readonly substeps: number;
}

export function discreteStep(problem: EkfMpcProblem, scenario: EkfMpcScenario): DiscreteStep {
  const { graph, discretization } = problem;
  const { model, reference } = scenario;
  const [x, u] = [problem.states.variables, problem.inputs.variables];
  const [n, m] = [x.count, u.count];
  const { A, B, forcing } = linearize(problem, model);
  const [atPrior] = substitute(substitute([A], x, model.prior.mean), u, reference.inputs.slice(0, m, 0, 1));
  const shared = { continuous: { A: atPrior, forcing }, exact: null, substeps: 1 };
  if (discretization === null) return { ...shared, next: model.dynamics, F: A, B };

  if (discretization === 'zoh' && forcing) {
    const exact = {
      F: SymbolicMatrix.variables(graph, 'transition', n, n),
      forcing: SymbolicMatrix.variables(graph, 'forcing', n, m + 1),
    };
    const held = exact.forcing.slice(0, n, 0, m);
    const next = exact.F.times(x)
      .plus(held.times(u))
      .plus(exact.forcing.slice(0, n, m, m + 1));
    return { ...shared, exact, next, F: exact.F, B: held };
  }

  /** The rate of `[y, dy/dx, dy/du]`. */
  function rate(Y: SymbolicMatrix): SymbolicMatrix {
    const [f, Ay, By] = substitute([model.dynamics, A, B], x, Y.slice(0, n, 0, 1));
    const byInput = Ay.times(Y.slice(0, n, 1 + n, 1 + n + m)).plus(By);
    return stackHorizontally(graph, [f, Ay.times(Y.slice(0, n, 1, 1 + n)), byInput]);
  }

  const substeps = discretization === 'zoh' ? countSubsteps(problem, atPrior, model.dt!) : 1;
  const h = model.dt! / substeps;
  let Y = stackHorizontally(graph, [x, SymbolicMatrix.identity(graph, n), SymbolicMatrix.zeros(graph, n, m)]);
  for (let i = 0; i < substeps; i++) {
    Y = discretization === 'euler' ? Y.plus(rate(Y).scale(h)) : rungeKutta(rate, Y, h);
  }
  const columns = (first: number, count: number): SymbolicMatrix => Y.slice(0, n, first, first + count);
  return { ...shared, substeps, next: columns(0, 1), F: columns(1, n), B: columns(1 + n, m) };
}

function rungeKutta(
  rate: (Y: SymbolicMatrix) => SymbolicMatrix,
  Y: SymbolicMatrix,
  h: number,
): SymbolicMatrix {
  const k1 = rate(Y);
  const k2 = rate(Y.plus(k1.scale(h / 2)));
  const k3 = rate(Y.plus(k2.scale(h / 2)));
  const k4 = rate(Y.plus(k3.scale(h)));
  const weighted = k1.plus(k4).plus(k2.plus(k3).scale(2));
  return Y.plus(weighted.scale(h / 6));
}

/** One count serves every design, because a count that changed along the search would make the cost jump. */
function countSubsteps({ parameters }: EkfMpcProblem, A: SymbolicMatrix, dt: number): number {
  const tape = new Tape([parameters.variables], [A]);
  const counts = [parameters.at, parameters.nominal, parameters.min, parameters.max].map((design) => {
    tape.inputs[0].set(design);
    tape.run();
    return substepsFor(matrix(A.rows, A.cols, tape.outputs[0]), dt, MOST_SUBSTEPS);
  });
  return Math.max(...counts);
}

// The parts of a problem that depend on the parameters alone: the design cost and the hard constraints.
import type { ConstraintResult } from '#contract';
import { jacobian, SymbolicMatrix, Tape } from '#expression';
import { matrix } from '#linalg';
import type { CompiledProblem } from '#problem';
import { activeRows, brokenRows, type Constraints, type Region } from '#solvers/bfgs';

import { perProblem } from '../inner/inner-kinds.js';
import type { DesignPoint, InnerFailure } from '../inner/inner-problem.js';

export interface DesignCost {
  readonly status: 'solved';
  readonly value: number;
  readonly gradient: Float64Array;
  readonly sensorGradient: Float64Array;
}

const designCostTape = perProblem(({ graph, designCost, parameters: { variables } }): Tape => {
  const tape = new Tape([variables], [SymbolicMatrix.of(graph, designCost)]);
  tape.seeds[0][0] = 1;
  return tape;
});

export function allSensors(problem: CompiledProblem): number[] {
  return Array.from({ length: problem.outputCount }, (_, output) => output);
}

/** The document's `designCost`, plus each fitted sensor's price times its gain. */
export function designCostAt(problem: CompiledProblem, point: DesignPoint): DesignCost | InnerFailure {
  const tape = designCostTape(problem);
  tape.inputs[0].set(point.design);
  if (!tape.run() || !tape.reverse()) {
    const message = `The design cost or its slope is not finite: ${tape.explain()}. Narrow the bounds to where it is.`;
    return { status: 'failed', code: 'not-finite', message };
  }
  const price = problem.sensors?.price;
  const prices = price
    ? Float64Array.from(point.sensors ?? allSensors(problem), (output) => price[output])
    : [];
  return {
    status: 'solved',
    value: [...prices].reduce(
      (sum, each, i) => sum + each * (point.sensorGains?.[i] ?? 1),
      tape.outputs[0][0],
    ),
    gradient: tape.gradients[0].slice(),
    sensorGradient: Float64Array.from(point.sensorGains ? prices : []),
  };
}

/** The search takes `c <= 0`, so a row written with `>=` changes sign. */
function sign(relation: string): number {
  return relation === '>=' ? -1 : 1;
}

const constraintTape = perProblem(({ graph, constraints, parameters: { variables } }): Tape => {
  const rows = SymbolicMatrix.build(graph, constraints.length, 1, (row) => {
    const { relation, value } = constraints[row];
    return sign(relation) < 0 ? graph.neg(value) : value;
  });
  return new Tape([variables], [rows, jacobian(rows, variables)]);
});

/** The box and the constraints on the parameters. */
export const designRegion = perProblem((problem): Region => {
  const tape = constraintTape(problem);
  const constraints: Constraints = {
    equality: problem.constraints.map(({ relation }) => relation === '=='),
    linearize(x) {
      tape.inputs[0].set(x);
      if (!tape.run()) return null;
      const [values, derivatives] = tape.outputs.map((output) => output.slice());
      return { values, jacobian: matrix(values.length, x.length, derivatives) };
    },
  };
  return { lower: problem.parameters.box.min, upper: problem.parameters.box.max, constraints };
});

/** Why the constraints have no value at `design`, or null if they have one. */
export function undefinedConstraint(problem: CompiledProblem, design: Float64Array): InnerFailure | null {
  if (designRegion(problem).constraints.linearize(design)) return null;
  const message = `A constraint or its slope is not finite: ${constraintTape(problem).explain()}. Narrow the bounds to where it is.`;
  return { status: 'failed', code: 'not-finite', message };
}

/** What the user calls these rows, each named once however many of its pieces are among them. */
export function constraintLabels(problem: CompiledProblem, rows: readonly number[]): string[] {
  return [...new Set(rows.map((row) => problem.constraints[row].label))];
}

export function brokenConstraints(problem: CompiledProblem, design: Float64Array): string[] {
  return constraintLabels(problem, brokenRows(designRegion(problem), design));
}

/** For each row as it was written, the region's rows that are its pieces. */
export function writtenRows({ constraints }: CompiledProblem): number[][] {
  const rows: number[][] = [];
  constraints.forEach(({ writtenRow }, piece) => (rows[writtenRow] ??= []).push(piece));
  return rows;
}

/** `multipliers` has one entry for each written row. */
export function describeConstraints(
  problem: CompiledProblem,
  design: Float64Array,
  multipliers: ArrayLike<number>,
): ConstraintResult[] {
  const region = designRegion(problem);
  const linear = region.constraints.linearize(design);
  if (!linear) return [];
  const active = activeRows(region, design, linear);
  return writtenRows(problem).map((pieces, row) => {
    const tightest = pieces.reduce((a, b) => (linear.values[b] > linear.values[a] ? b : a));
    const { text, relation } = problem.constraints[tightest];
    return {
      text,
      value: sign(relation) * linear.values[tightest] + 0,
      active: active[tightest],
      multiplier: multipliers[row],
    };
  });
}

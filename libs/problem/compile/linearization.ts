import { jacobian, stackVertically, substitute, SymbolicMatrix } from '#expression';
import { at } from '#linalg';

import { child } from '../pointer.js';
import type { LinearizedModel, Variables } from '../problem.types.js';
import { rounded } from '../wording.js';
import type { Compilation } from './compilation.js';
import type { Environment } from './environment.js';
import { compileModel } from './model.js';
import { member } from './parameters.js';
import { samples } from './samples.js';
import { asColumn } from './shapes.js';

const POINTER = '/plant/operatingPoint';

/** A drift counts if it is this large beside the terms that should cancel in it, or beside a unit step's. */
const DRIFT_BESIDE_TERMS = 1e-6;
const DRIFT_BESIDE_SLOPES = 1e-10;

function operatingValues(environment: Environment, { blocks }: Variables): SymbolicMatrix {
  const { document, graph, report } = environment.compilation;
  const parts = report.each(blocks, ({ name, size }) => {
    const pointer = child(POINTER, name);
    const given = environment.matrix(member(document.plant.operatingPoint, name) ?? 0, pointer);
    return asColumn(given, { size, per: `entry of ${name}` }, pointer);
  });
  return parts.some((part) => part.count > 0)
    ? stackVertically(graph, parts)
    : SymbolicMatrix.zeros(graph, 0, 1);
}

function warnOfDrift(compilation: Compilation, dynamics: SymbolicMatrix, model: LinearizedModel): void {
  const { document, layout, report } = compilation;
  const { operatingPoint, linear } = model;
  const continuous = document.plant.time === 'continuous';
  const drift = continuous ? dynamics : dynamics.minus(operatingPoint.states);
  if (drift.values()?.every((entry) => entry === 0)) return;
  const matrices = [drift, linear.A, operatingPoint.states, linear.B, operatingPoint.inputs];
  for (const { values, where } of samples(compilation, matrices)) {
    const [residual, A, x, B, u] = values;
    const state = residual.data.findIndex((entry, i) => {
      let allowed = 0;
      for (const [slopes, point] of [
        [A, x],
        [B, u],
      ]) {
        for (let j = 0; j < slopes.cols; j++) {
          allowed +=
            Math.abs(at(slopes, i, j)) * (DRIFT_BESIDE_TERMS * Math.abs(point.data[j]) + DRIFT_BESIDE_SLOPES);
        }
      }
      return Math.abs(entry) > Math.max(allowed, Number.EPSILON);
    });
    if (state < 0) continue;
    const motion = `${layout.states().names[state]} moves by ${rounded(residual.data[state])} per ${continuous ? 'unit of time' : 'step'}`;
    const message = `The operating point is not an equilibrium${where}: ${motion}, which the linearisation leaves out.`;
    return report.warn(
      'not-equilibrium',
      POINTER,
      `${message} Set plant.operatingPoint to where the plant rests.`,
    );
  }
}

/** A model with its Jacobians at the operating point, as expressions in the parameters. */
export function compileLinearizedModel(environment: Environment): LinearizedModel {
  const { compilation } = environment;
  const { document, graph, layout, report } = compilation;
  const { model, operatingPoint } = report.all({
    model: () => compileModel(environment),
    operatingPoint: () => {
      const [states, inputs] = [layout.states(), layout.inputs()];
      layout.checkKeys(
        document.plant.operatingPoint ?? {},
        [...states.blocks, ...inputs.blocks],
        POINTER,
        'states and inputs',
      );
      return report.all({
        states: () => operatingValues(environment, states),
        inputs: () => operatingValues(environment, inputs),
      });
    },
  });
  if (model.linear) {
    const { A, B } = model.linear;
    const linearized = { ...model, operatingPoint, linear: model.linear };
    warnOfDrift(compilation, A.times(operatingPoint.states).plus(B.times(operatingPoint.inputs)), linearized);
    return linearized;
  }
  const both = stackVertically(graph, [layout.states().variables, layout.inputs().variables]);
  const point = stackVertically(graph, [operatingPoint.states, operatingPoint.inputs]);
  const [dynamics, AB, CD] = substitute(
    [model.dynamics, jacobian(model.dynamics, both), jacobian(model.outputs, both)],
    both,
    point,
  );
  const [n, p] = [AB.rows, CD.rows];
  const linear = {
    A: AB.slice(0, n, 0, n),
    B: AB.slice(0, n, n),
    C: CD.slice(0, p, 0, n),
    D: CD.slice(0, p, n),
  };
  const linearized = { ...model, operatingPoint, linear };
  warnOfDrift(compilation, dynamics, linearized);
  return linearized;
}

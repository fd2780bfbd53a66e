import type { PlantDeclaration } from '#contract';
import { stackVertically, SymbolicMatrix, ZERO, type Scalar } from '#expression';

import { child } from '../pointer.js';
import type { LinearizedModel, Model } from '../problem.types.js';
import { FieldError } from '../report.js';
import type { Compilation } from './compilation.js';
import type { Environment } from './environment.js';
import { isMatrixPlant, MATRIX_KEYS, type MatrixKey } from './plant-sizes.js';
import { samples } from './samples.js';
import { asColumn, asMatrix, wrongSize } from './shapes.js';

export interface Plant extends Pick<Model, 'dynamics' | 'outputs' | 'inputBounds'> {
  /** Present if the plant was given as matrices. */
  readonly linear?: LinearizedModel['linear'];
}

/** Refuses keys of the plant that contradict one another. */
export function checkPlantKeys({ document: { plant }, report, layout }: Compilation): void {
  if (plant.states === undefined && !isMatrixPlant(plant)) {
    throw new FieldError(
      '/plant',
      'The plant needs either a matrix A, or a list of states with their dynamics.',
    );
  }
  const foreign = plant.states === undefined ? (['inputs', 'outputs'] as const) : MATRIX_KEYS;
  for (const key of foreign.filter((name) => plant[name] !== undefined)) {
    const advice =
      'To bound or name the inputs of a linear plant, write it as one state whose dynamics are A*x + B*u.';
    const message = `A plant is either matrices (A, B, C, D) or equations (states, inputs, outputs), so ${key} cannot stand here.`;
    report.refuse(`/plant/${key}`, key === 'inputs' ? `${message} ${advice}` : message);
  }
  if (plant.time !== 'continuous' && plant.discretization !== undefined && !report.isDamaged('/plant/time')) {
    const message =
      'A discrete plant needs no discretization. If its dynamics are derivatives, set time: continuous.';
    report.refuse('/plant/discretization', message);
  }
  if (layout.perInput.size + layout.outputCount() === 0) {
    const remedy = plant.states === undefined ? 'B, C' : 'inputs, outputs';
    throw new FieldError(
      '/plant',
      `There is nothing to control or to estimate. Give the plant ${remedy} or both.`,
    );
  }
}

const EXTENTS = {
  A: ['perState', 'perState'],
  B: ['perState', 'perInput'],
  C: ['perOutput', 'perState'],
  D: ['perOutput', 'perInput'],
} as const;

/** One matrix of a linear plant at its full size, lying the way the plant needs it. */
export function plantMatrix(environment: Environment, key: MatrixKey): SymbolicMatrix {
  const { document, graph, layout } = environment.compilation;
  const pointer = `/plant/${key}`;
  const given = environment.matrix(document.plant[key] ?? (key === 'A' ? undefined : 0), pointer);
  const [rows, cols] = EXTENTS[key].map((extent) => layout[extent]);
  return given.count === 0
    ? SymbolicMatrix.zeros(graph, rows.size, cols.size)
    : asMatrix(given, rows, cols, pointer);
}

function matrixPlant(environment: Environment): Plant {
  const { layout, report } = environment.compilation;
  const [A, B, C, D] = report.each(MATRIX_KEYS, (key) => plantMatrix(environment, key));
  const [x, u] = [layout.states().variables, layout.inputs().variables];
  const free = Array<null>(u.count).fill(null);
  return {
    linear: { A, B, C, D },
    dynamics: A.times(x).plus(B.times(u)),
    outputs: C.times(x).plus(D.times(u)),
    inputBounds: { min: free, max: free },
  };
}

function stateDynamics(environment: Environment, index: number): SymbolicMatrix {
  const { document, layout } = environment.compilation;
  const state = document.plant.states![index];
  const pointer = `${child('/plant/states', index)}/dynamics`;
  const given = environment.matrix(state.dynamics, pointer, 'plant');
  const size = layout.variables.get(state.name)!().count;
  // One expression for several states is more likely a missing dot than a wish, unless it is zero.
  if (given.count === size ? given.isVector : given.count === 1 && given.get(0, 0) === ZERO) {
    return asColumn(given, { size, per: state.name }, pointer);
  }
  const advice =
    state.size === undefined && given.isVector
      ? ` If ${state.name} is a vector, give it size: ${given.count}.`
      : '';
  throw wrongSize(pointer, `${size}×1, the size of ${state.name}`, given, advice);
}

function inputRange(environment: Environment, index: number): Record<'min' | 'max', (Scalar | null)[]> {
  const { compilation } = environment;
  const { document, graph, layout, report } = compilation;
  const input = document.plant.inputs![index];
  const pointer = child('/plant/inputs', index);
  const bound = (side: 'min' | 'max', none: number): (Scalar | null)[] => {
    const given = environment.unbounded(input[side] ?? none, `${pointer}/${side}`, 'parameters');
    const extent = { size: layout.variables.get(input.name)!().count, per: `entry of ${input.name}` };
    return Array.from(asColumn(given, extent, `${pointer}/${side}`).entries, (entry) => {
      const value = graph.constantValue(entry);
      if (value === -none)
        throw new FieldError(`${pointer}/${side}`, `No value of ${input.name} meets this ${side}.`);
      return value === none ? null : entry;
    });
  };
  const { min, max } = report.all({ min: () => bound('min', -Infinity), max: () => bound('max', Infinity) });
  const gaps = SymbolicMatrix.build(graph, min.length, 1, (i) =>
    min[i] === null || max[i] === null ? ZERO : graph.sub(max[i], min[i]),
  );
  const [sample] = samples(compilation, [gaps]);
  if (sample?.baseline && sample.values[0].data.some((gap) => gap < 0)) {
    throw new FieldError(`${pointer}/min`, `The min of ${input.name} is above its max${sample.where}.`);
  }
  return { min, max };
}

function equationPlant(environment: Environment, plant: PlantDeclaration): Plant {
  const { graph, layout, report } = environment.compilation;
  const { dynamics, outputs, ranges } = report.all({
    dynamics: () => report.each(plant.states!, (_, index) => stateDynamics(environment, index)),
    ranges: () => report.each(plant.inputs ?? [], (_, index) => inputRange(environment, index)),
    outputs: () => {
      const { size } = layout.perOutput;
      if (size === 0) return SymbolicMatrix.zeros(graph, 0, 1);
      const given = environment.matrix(plant.outputs, '/plant/outputs', 'plant');
      if (given.count === size && given.isVector) return given.reshape(size, 1);
      throw wrongSize('/plant/outputs', `${size}×1, as it is without this set`, given);
    },
  });
  const inputBounds = { min: ranges.flatMap(({ min }) => min), max: ranges.flatMap(({ max }) => max) };
  return { dynamics: stackVertically(graph, dynamics), outputs, inputBounds };
}

export function compilePlant(environment: Environment): Plant {
  const {
    document: { plant },
    layout,
  } = environment.compilation;
  if (plant.states !== undefined) return equationPlant(environment, plant);
  layout.states();
  return matrixPlant(environment);
}

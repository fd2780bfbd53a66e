import type {
  HalfDeclaration,
  InnerDeclaration,
  NamedValues,
  PlantDeclaration,
  ProblemDocument,
} from '#contract';

import { DEFAULTS } from '../defaults.js';
import type { Block, EkfMpcProblem, SteadyStateProblem } from '../problem.types.js';

type Settled = Omit<SteadyStateProblem, 'resolved'> | Omit<EkfMpcProblem, 'resolved'>;

/** The user's keys in the user's order, and then the defaults for those that are absent. */
function filled<Given extends object>(given: Given | undefined, defaults: Partial<Given>): Given {
  return { ...given, ...defaults, ...given } as Given;
}

function entriesOf(values: Float64Array, { offset, size }: Block): number | number[] {
  return size === 1 ? values[offset] : Array.from(values.subarray(offset, offset + size));
}

function zerosFor({ states, inputs }: Settled): NamedValues {
  return Object.fromEntries([...states.blocks, ...inputs.blocks].map(({ name }) => [name, 0]));
}

function resolvePlant(plant: PlantDeclaration, problem: Settled): PlantDeclaration {
  const { discretization, kind } = problem;
  const resolved = filled(plant, { time: 'discrete', ...(discretization && { discretization }) });
  if (plant.states) resolved.states = plant.states.map((state) => filled(state, { size: 1 }));
  if (plant.inputs) resolved.inputs = plant.inputs.map((input) => filled(input, { size: 1 }));
  if (plant.B !== undefined && plant.C !== undefined) resolved.D ??= 0;
  if (kind === 'steady-state') resolved.operatingPoint = filled(plant.operatingPoint, zerosFor(problem));
  return resolved;
}

function resolveInner(inner: InnerDeclaration | undefined, problem: Settled): InnerDeclaration {
  if (problem.kind === 'ekf-mpc') {
    const reference = filled(inner?.reference, zerosFor(problem));
    return { ...filled(inner, { ...DEFAULTS.ekfMpc, constraints: [] }), reference };
  }
  const resolved = filled(inner, { kind: 'steady-state', objective: 'separated' });
  for (const side of ['control', 'estimation'] as const) {
    if (problem.scenarios[0][side])
      resolved[side] = filled<HalfDeclaration>(inner?.[side], { norm: 'h2', route: 'auto' });
  }
  return resolved;
}

/** Spells out every default, so that a stored job means the same whatever a later release would assume. */
export function resolveDocument(document: ProblemDocument, problem: Settled): ProblemDocument {
  const { blocks, nominal } = problem.parameters;
  const { weights, sensors, validation } = document;
  return {
    ...filled(document, {
      labels: {},
      task: 'optimize',
      checkGradient: false,
      definitions: {},
      designCost: 0,
      constraints: [],
    }),
    at: filled(
      document.at,
      Object.fromEntries(blocks.map((block) => [block.name, entriesOf(nominal, block)])),
    ),
    parameters: blocks.map((block, index) =>
      filled(document.parameters![index], { size: 1, nominal: entriesOf(nominal, block) }),
    ),
    plant: resolvePlant(document.plant, problem),
    noise: filled(document.noise, { kind: 'per-step' }),
    prior: filled(document.prior, { mean: 0, covariance: 0 }),
    weights: filled(weights, {
      ...(problem.inputs.names.length > 0 && { N: 0 }),
      ...(problem.kind === 'ekf-mpc' && { terminal: weights.Q }),
    }),
    scenarios: problem.scenarios.map(({ name }, index) =>
      filled(document.scenarios?.[index], { name, weight: 1, set: {} }),
    ),
    inner: resolveInner(document.inner, problem),
    search: filled(document.search, DEFAULTS.search),
    ...(sensors && {
      sensors: filled(sensors, { ...DEFAULTS.sensors, atMost: problem.outputCount, frontier: [] }),
    }),
    ...(validation && { validation: filled(validation, DEFAULTS.validation) }),
  };
}

import { stackVertically, SymbolicMatrix } from '#expression';

import { DEFAULTS } from '../defaults.js';
import { LIMITS } from '../limits.js';
import { child } from '../pointer.js';
import type { EkfMpcProblem, EkfMpcScenario, Variables } from '../problem.types.js';
import { FieldError } from '../report.js';
import { counted } from '../wording.js';
import type { Compilation } from './compilation.js';
import { compilePlanConstraints } from './constraints.js';
import type { Environment } from './environment.js';
import { compileModel } from './model.js';
import { member } from './parameters.js';
import { compileScenarios } from './scenarios.js';
import { wrongSize } from './shapes.js';

const POINTER = '/inner/reference';

/** One column per step: as given, or one column held throughout. */
function referenceRows(environment: Environment, { blocks }: Variables, steps: number): SymbolicMatrix {
  const { document, graph, report } = environment.compilation;
  const parts = report.each(blocks, ({ name, size }) => {
    const pointer = child(POINTER, name);
    const given = environment.matrix(member(document.inner?.reference, name) ?? 0, pointer);
    if (given.rows === size && given.cols === steps) return given;
    if (given.isVector && size === 1 && given.count === steps) return given.transpose();
    if (given.count === 1 || (given.isVector && given.count === size)) {
      return SymbolicMatrix.build(graph, size, steps, (i) => given.entries[i % given.count]);
    }
    report.relyOn('/inner/horizon');
    throw wrongSize(
      pointer,
      `one column (${size}×1), or one for each of its ${steps} steps (${size}×${steps})`,
      given,
    );
  });
  return parts.some((part) => part.count > 0)
    ? stackVertically(graph, parts)
    : SymbolicMatrix.zeros(graph, 0, steps);
}

function compileScenario(environment: Environment, horizon: number): Omit<EkfMpcScenario, 'name' | 'weight'> {
  const { document, layout, report } = environment.compilation;
  const { reference = {}, probing } = document.inner!;
  return report.all({
    model: () => compileModel(environment),
    constraints: () => compilePlanConstraints(environment),
    probing: () => (probing === undefined ? null : environment.nonNegative(probing, '/inner/probing')),
    reference: () => {
      const [states, inputs] = [layout.states(), layout.inputs()];
      layout.checkKeys(reference, [...states.blocks, ...inputs.blocks], POINTER, 'states and inputs');
      return report.all({
        states: () => referenceRows(environment, states, horizon + 1),
        inputs: () => referenceRows(environment, inputs, horizon),
      });
    },
  });
}

function checkPlanSize({ layout }: Compilation, horizon: number): void {
  const planned = horizon * layout.perInput.size;
  if (planned <= LIMITS.plannedInputs) return;
  const limit = counted(LIMITS.plannedInputs, 'planned input');
  throw new FieldError(
    '/inner/horizon',
    `Horizon × inputs is ${planned}, past the limit of ${limit}. Shorten the horizon.`,
  );
}

type Part = 'kind' | 'horizon' | 'linearization' | 'enforcePositiveCovariance' | 'covariance' | 'scenarios';

export function compileEkfMpc(compilation: Compilation): Pick<EkfMpcProblem, Part> {
  const { document, base, layout, report } = compilation;
  const { linearization, enforcePositiveCovariance, ...written } = { ...DEFAULTS.ekfMpc, ...document.inner };
  const horizon = base.wholeNumber(1, written.horizon, '/inner/horizon');
  if (horizon > LIMITS.horizon) {
    throw new FieldError(
      '/inner/horizon',
      `inner.horizon is ${horizon}, past the limit of ${counted(LIMITS.horizon, 'step')}.`,
    );
  }
  report.attempt(() => checkPlanSize(compilation, horizon));
  if (enforcePositiveCovariance && linearization === 'trajectory') {
    const message =
      'enforcePositiveCovariance is ignored, because the trajectory linearization keeps the covariance positive.';
    report.warn('unused-key', '/inner/enforcePositiveCovariance', message);
  }
  if (document.plant.operatingPoint !== undefined) {
    const message =
      'plant.operatingPoint is ignored, because ekf-mpc plans from the prior. To hold a set point, use inner.reference.';
    report.warn('unused-key', '/plant/operatingPoint', message);
  }
  if (report.attempt(layout.outputCount)?.result === 0) {
    const message =
      'The plant has no outputs, so under ekf-mpc nothing is measured and the plan runs open loop. To feed the state back, list it as the outputs with a small noise.V.';
    report.warn('nothing-measured', '/plant', message);
  }
  const scenarios = compileScenarios(compilation, (environment) => compileScenario(environment, horizon));
  const bounded = scenarios.some(({ constraints }) => constraints.some(({ uses }) => uses.covariance));
  return {
    kind: 'ekf-mpc',
    horizon,
    linearization,
    enforcePositiveCovariance: enforcePositiveCovariance && linearization !== 'trajectory',
    covariance: bounded ? layout.covariance() : null,
    scenarios,
  };
}

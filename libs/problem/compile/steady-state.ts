import type { HalfDeclaration } from '#contract';
import { ZERO, type SymbolicMatrix } from '#expression';

import { child } from '../pointer.js';
import type {
  EffortCap,
  GammaSquared,
  Half,
  LinearizedModel,
  SteadyStateProblem,
  SteadyStateScenario,
} from '../problem.types.js';
import { FieldError } from '../report.js';
import { quote } from '../wording.js';
import type { Compilation } from './compilation.js';
import type { Environment } from './environment.js';
import { checkHalfOptions, sdpOptions } from './half-options.js';
import { compileLinearizedModel } from './linearization.js';
import { compileMasks, type Side } from './masks.js';
import { once } from './once.js';
import { compileScenarios } from './scenarios.js';
import { checkSdpSize } from './sdp-size.js';
import { asColumn } from './shapes.js';

function readGamma(
  environment: Environment,
  written: HalfDeclaration['gammaSquared'],
  pointer: string,
): GammaSquared | null {
  if (written === undefined) return null;
  if (written === 'minimal') return { kind: 'minimal' };
  if (typeof written !== 'object')
    return { kind: 'fixed', value: environment.numberAbove(0, written, pointer) };
  return {
    kind: 'times-minimal',
    factor: environment.numberAbove(1, written.timesMinimal, `${pointer}/timesMinimal`),
  };
}

function readEffortCap(
  environment: Environment,
  written: HalfDeclaration['effortCap'],
  pointer: string,
): EffortCap | null {
  if (written === undefined) return null;
  if (typeof written !== 'object')
    return { kind: 'fixed', value: environment.numberAbove(0, written, pointer) };
  const fraction = environment.numberAbove(0, written.fractionOfNominal, `${pointer}/fractionOfNominal`);
  return { kind: 'fraction-of-nominal', fraction };
}

function readVarianceCap(
  environment: Environment,
  written: HalfDeclaration['varianceCap'],
  pointer: string,
): Half['varianceCap'] {
  if (written === undefined) return null;
  const { perState } = environment.compilation.layout;
  const entries = Array.isArray(written) ? written.map((entry) => entry ?? Infinity) : written;
  const caps = asColumn(environment.unbounded(entries, pointer, 'nothing'), perState, pointer).values()!;
  if (caps.every((cap) => cap > 0)) return Array.from(caps, (cap) => (cap === Infinity ? null : cap));
  throw new FieldError(pointer, 'Every variance cap must be above 0. Write null to leave a state free.');
}

function compileHalf(environment: Environment, side: Side, model: () => LinearizedModel): Half | null {
  const { document, layout, report } = environment.compilation;
  if ((side === 'control' ? layout.perInput : layout.perOutput).size === 0) return null;
  const written = document.inner?.[side] ?? {};
  const { gainPenalty: penalty } = written;
  const pointer = `/inner/${side}`;
  const { masks, ...options } = report.all({
    gammaSquared: () => readGamma(environment, written.gammaSquared, `${pointer}/gammaSquared`),
    effortCap: () => readEffortCap(environment, written.effortCap, `${pointer}/effortCap`),
    varianceCap: () => readVarianceCap(environment, written.varianceCap, `${pointer}/varianceCap`),
    masks: () => compileMasks(environment, written, side),
    gainPenalty: () =>
      penalty
        ? {
            kind: penalty.kind,
            weight: environment.nonNegative(penalty.weight, `${pointer}/gainPenalty/weight`),
          }
        : null,
    vertices: () =>
      report.each(written.vertices ?? [], ({ name, set }, index) => {
        const setting = `vertex ${name === undefined ? index + 1 : quote(name)}`;
        return environment.under(
          set,
          `${child(`${pointer}/vertices`, index)}/set`,
          setting,
          compileLinearizedModel,
        );
      }),
  });
  const reasons = sdpOptions(written);
  const route = written.route === 'sdp' || reasons.length > 0 ? 'sdp' : 'riccati';
  const half: Half = { norm: written.norm ?? 'h2', route, ...options, ...masks };
  if (route === 'sdp') checkSdpSize(half, model(), side, reasons);
  return half;
}

function compileScenario(environment: Environment): Omit<SteadyStateScenario, 'name' | 'weight'> {
  const model = once(() => compileLinearizedModel(environment));
  return environment.compilation.report.all({
    model,
    control: () => compileHalf(environment, 'control', model),
    estimation: () => compileHalf(environment, 'estimation', model),
  });
}

/** The prior is about the state itself, and not about its distance from the operating point. */
function warnOfFarStart({ document, report }: Compilation, { prior, operatingPoint }: LinearizedModel): void {
  const isZero = ({ entries }: SymbolicMatrix): boolean => entries.every((entry) => entry === ZERO);
  if (document.validation === undefined || !isZero(prior.mean) || isZero(operatingPoint.states)) return;
  const message =
    'The simulated runs start at zero, away from the operating point. To start there, set prior.mean to it.';
  report.warn('prior-at-zero', '/prior/mean', message);
}

export function compileSteadyState(
  compilation: Compilation,
): Pick<SteadyStateProblem, 'kind' | 'objective' | 'scenarios'> {
  const { document, report } = compilation;
  for (const side of ['control', 'estimation'] as const)
    report.attempt(() => checkHalfOptions(compilation, side));
  const scenarios = compileScenarios(compilation, compileScenario);
  warnOfFarStart(compilation, scenarios[0].model);
  // With the state known, the loop's cost is the control half's alone.
  const objective =
    scenarios[0].estimation === null ? 'separated' : (document.inner?.objective ?? 'separated');
  return { kind: 'steady-state', objective, scenarios };
}

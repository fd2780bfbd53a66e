// What the synthesis promised under its own assumptions, and the real loop does not keep.
import type { Warning } from '#contract';
import { at, maxAbs } from '#linalg';
import type { SteadyStateProblem, SteadyStateScenario } from '#problem';

import type { Loop } from './closed-loop.js';
import { controlFormMask, type FittedSensors } from './control-form.js';
import { figure } from './failures.js';
import { type ScenarioSolution, SIDES } from './solution.types.js';

/** A cap counts as broken beyond this share, which is well above the solvers' error. */
const CAP_SLACK = 1e-4;
/** An entry below this share of the gain's largest is a zero. */
const ZERO_GAIN = 1e-9;
const LOW_ACCURACY = 1e-6;

export interface NamedLoop extends Loop {
  /** Such as `the real loop` or `the real loop at vertex 2`. */
  readonly name: string;
  readonly spectralRadius: number;
}

export function capWarnings(
  problem: SteadyStateProblem,
  scenario: SteadyStateScenario,
  solution: ScenarioSolution,
  loops: NamedLoop[],
): Warning[] {
  const warnings: Warning[] = [];
  const reason =
    'The cap holds under state feedback, and estimation error adds to it. Tighten the cap or improve the sensors.';
  const effortCap = solution.control?.levels.effortCap ?? Infinity;
  const costliest = loops.reduce((worst, loop) => ((loop.effort ?? 0) > (worst.effort ?? 0) ? loop : worst));
  if (costliest.effort !== null && costliest.effort > effortCap * (1 + CAP_SLACK)) {
    warnings.push({
      code: 'effort-cap-exceeded',
      pointer: '/inner/control/effortCap',
      message: `The effort of ${costliest.name} is ${figure(costliest.effort, 4)}, above the effortCap of ${figure(effortCap, 4)}. ${reason}`,
    });
  }
  const breaches = loops.flatMap(({ name, variances }) =>
    (scenario.control?.varianceCap ?? []).flatMap((cap, state) =>
      cap !== null && variances && variances[state] > cap * (1 + CAP_SLACK)
        ? [{ name, state, cap, variance: variances[state] }]
        : [],
    ),
  );
  const [worst] = breaches.sort((a, b) => b.variance / b.cap - a.variance / a.cap);
  if (worst) {
    warnings.push({
      code: 'variance-cap-exceeded',
      pointer: '/inner/control/varianceCap',
      message: `The variance of ${problem.states.names[worst.state]} in ${worst.name} is ${figure(worst.variance, 4)}, above its varianceCap of ${figure(worst.cap, 4)}. ${reason}`,
    });
  }
  return warnings;
}

/** `loops` holds the base plant's loop, and then those of the vertices. */
export function stabilityWarnings(scenario: SteadyStateScenario, loops: NamedLoop[]): Warning[] {
  const unstable = loops.filter(({ spectralRadius }) => !(spectralRadius < 1));
  const reason =
    "The observer runs the base plant's model, so nothing guarantees that the loop is stable on any other plant.";
  if (unstable.length > 0) {
    const list = unstable.map(
      ({ name, spectralRadius }) => `${name} (spectral radius ${figure(spectralRadius, 4)})`,
    );
    return [
      {
        code: 'unstable-loop',
        message: `With both gains in it, ${list.join(' and ')} is unstable. ${reason}`,
      },
    ];
  }
  const unknown = loops.find(({ effort }) => effort === null);
  if (unknown) {
    const advice = 'Use a realisation with less cancellation between its states.';
    return [
      {
        code: 'loop-ill-conditioned',
        message: `The figures of ${unknown.name} cannot be computed in double precision, although it is stable. ${advice}`,
      },
    ];
  }
  if (loops.length === 1 || !scenario.estimation) return [];
  return [
    {
      code: 'vertices-not-guaranteed',
      message: `${reason} It is stable at each vertex, but plants between them were not checked.`,
    },
  ];
}

export function solutionWarnings(
  scenario: SteadyStateScenario,
  solution: ScenarioSolution,
  sensors: FittedSensors,
): Warning[] {
  return SIDES.flatMap((side) => {
    const [half, solved] = [scenario[side], solution[side]];
    if (!half || !solved) return [];
    const warnings: Warning[] = [];
    const { K } = solved.solution;
    const threshold = ZERO_GAIN * maxAbs(K);
    const filled = (controlFormMask(side, half, sensors) ?? []).flatMap((row, i) =>
      row.filter((allowed, j) => !allowed && Math.abs(at(K, i, j)) > threshold),
    );
    if (filled.length > 0) {
      warnings.push({
        code: 'gain-mask-not-met',
        pointer: `/inner/${side}/gainMask`,
        message: `The ${side} gain is not zero in ${filled.length} of the entries that gainMask rules out. The mask binds the linearised gain, and reaches the gain itself only if certificateMask is block-diagonal to match: leave certificateMask out to get one that is.`,
      });
    }
    if (solved.accuracy > LOW_ACCURACY) {
      warnings.push({
        code: 'almost-solved',
        message: `The ${side} problem is ill-conditioned, and its value is good to only about ${solved.accuracy.toExponential(0)} of itself.`,
      });
    }
    return warnings;
  });
}

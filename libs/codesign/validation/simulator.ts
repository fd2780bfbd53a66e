import type { CompiledProblem } from '#problem';

import type { DesignPoint, Interrupt, ScenarioReport } from '../inner/inner-problem.js';
import { fittedSensors } from '../plant/sensors.js';
import { randomStream } from '../random.js';
import { ClosedLoop, type Run } from './closed-loop.js';
import { normalStream } from './gaussian.js';
import { mergeTallies, NO_RUNS, type Tally, type Totals, totalsOf } from './tally.js';
import { TraceLayout } from './traces.js';

/** A design to simulate, with the gains that its inner problem found. */
export interface Subject {
  readonly point: DesignPoint;
  readonly scenarios: readonly ScenarioReport[];
}

export interface Subjects {
  /** Null if the baseline is infeasible. */
  readonly baseline: Subject | null;
  readonly design: Subject;
}

export interface Simulator {
  emptyTally(): Tally;
  /** The tally with one more run of each subject. A run depends on the document and its index alone. */
  run(tally: Tally, index: number, interrupt: Interrupt): Tally;
}

/** The problem must have `validation`. */
export function createSimulator(problem: CompiledProblem, subjects: Subjects): Simulator {
  const { seed } = problem.validation!;
  const layout = new TraceLayout(problem);
  const loopsOf = ({ point, scenarios }: Subject): ClosedLoop[] =>
    scenarios.map((report, scenario) => new ClosedLoop(problem, scenario, point, report));
  const design = loopsOf(subjects.design);
  const baseline =
    subjects.baseline &&
    (isSame(problem, subjects.baseline, subjects.design) ? design : loopsOf(subjects.baseline));

  /** The weighted mean over the scenarios, which all get the same random numbers. One of them is traced. */
  function simulate(loops: ClosedLoop[], index: number, interrupt: Interrupt): { run: Run; totals: Totals } {
    const trace = new Float64Array(layout.length);
    const traced = tracedScenario(problem, index);
    const run = { cost: 0, estimationError: 0, infeasibleSteps: 0, diverged: false };
    problem.scenarios.forEach(({ weight }, scenario) => {
      if (weight === 0) return;
      const normal = normalStream(randomStream(seed, 'validation', index));
      const part = loops[scenario].run(normal, interrupt, layout, scenario === traced ? trace : null);
      run.cost += weight * part.cost;
      run.estimationError += weight * part.estimationError;
      run.infeasibleSteps += part.infeasibleSteps;
      run.diverged ||= part.diverged;
    });
    return { run, totals: totalsOf(run, trace, layout.isSampled(index)) };
  }

  return {
    emptyTally: () => ({ design: NO_RUNS, baseline: baseline && NO_RUNS, difference: baseline && NO_RUNS }),
    run(tally, index, interrupt) {
      const after = simulate(design, index, interrupt);
      const before = baseline && (baseline === design ? after : simulate(baseline, index, interrupt));
      return mergeTallies(tally, {
        design: after.totals,
        baseline: before && before.totals,
        difference: before && totalsOf(difference(after.run, before.run)),
      });
    },
  };
}

function difference(after: Run, before: Run): Run {
  return {
    cost: after.cost - before.cost,
    estimationError: after.estimationError - before.estimationError,
    infeasibleSteps: 0,
    diverged: after.diverged || before.diverged,
  };
}

/** Each scenario is traced in a share of the runs equal to its weight, so the traces show their mixture. */
function tracedScenario({ scenarios, validation }: CompiledProblem, index: number): number {
  let position = (index + 0.5) / validation!.trajectories;
  return scenarios.findIndex(({ weight }) => (position -= weight) < 0);
}

function isSame(problem: CompiledProblem, ...subjects: Subject[]): boolean {
  const [a, b] = subjects.map(({ point, scenarios }) =>
    JSON.stringify([point.design, fittedSensors(problem, point), point.sensorGains, scenarios]),
  );
  return a === b;
}

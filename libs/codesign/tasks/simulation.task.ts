// One batch of a validation's runs.
import { createSimulator, type Subjects, type Tally } from '../validation/index.js';
import type { TaskMachine } from './task-machine.js';

export interface SimulationSpec {
  readonly subjects: Subjects;
  readonly first: number;
  readonly count: number;
}

/** A task's spec lives as long as its run, and building a simulator costs more than a trajectory. */
const simulators = new WeakMap<SimulationSpec, ReturnType<typeof createSimulator>>();

export const simulationTask: TaskMachine<
  SimulationSpec,
  { readonly runs: number; readonly tally: Tally | null },
  Tally | null
> = {
  begin: () => ({ runs: 0, tally: null }),
  isDone: ({ count }, { runs }) => runs === count,
  step({ problem, interrupt }, spec, { runs, tally }) {
    const simulator = simulators.get(spec) ?? createSimulator(problem, spec.subjects);
    simulators.set(spec, simulator);
    return {
      state: {
        runs: runs + 1,
        tally: simulator.run(tally ?? simulator.emptyTally(), spec.first + runs, interrupt),
      },
    };
  },
  end: (_problem, _spec, { tally }) => ({ outcome: tally }),
};

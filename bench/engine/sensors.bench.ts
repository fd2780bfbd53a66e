import { runJob } from '#codesign';
import type { JobResult, ProblemDocument } from '#contract';
import { compileProblem } from '#problem';

import type { Benchmark } from '../harness/benchmark.js';
import { randomSensorProblem } from './sensor-problem.js';

const PROBLEMS = 60;
/** Totals this close are the same optimum. */
const SAME = 1e-7;

function resultOf(document: ProblemDocument): JobResult {
  const compiled = compileProblem(document);
  if (compiled.status !== 'compiled') throw new Error(compiled.faults[0].message);
  const outcome = runJob(compiled.problem);
  if (outcome.status !== 'result') throw new Error(outcome.error.message);
  return outcome.result;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
const percent = (fraction: number): string => `${(100 * fraction).toFixed(2)}%`;

const sensors: Benchmark = () => {
  const problems = Array.from({ length: PROBLEMS }, (_, seed) => randomSensorProblem(seed, 4 + (seed % 5)));
  const methods = ['exact', 'l1', 'greedy'] as const;
  const results = methods.map((method) => problems.map((problem) => resultOf(problem.selecting({ method }))));
  const rows = methods.map((method, place) => {
    const excess = results[place].map(({ cost }, seed) =>
      Math.max(cost.total / results[0][seed].cost.total - 1, 0),
    );
    if (results[place].some(({ cost }, seed) => cost.total < (1 - SAME) * results[0][seed].cost.total)) {
      throw new Error(`${method} found a design that exact missed.`);
    }
    const solves = mean(results[place].map(({ evaluations }) => evaluations));
    const optimal = excess.filter((fraction) => fraction <= SAME).length;
    return [
      `\`${method}\``,
      `${optimal} of ${PROBLEMS}`,
      percent(mean(excess)),
      percent(Math.max(...excess)),
      solves.toFixed(0),
    ];
  });
  return [
    {
      title: 'Sensor selection',
      method: `${PROBLEMS} seeded plants with 4 states, 2 parameters and 4 to 8 candidate sensors; the total cost of each method against that of exact.`,
      columns: ['Method', 'Optimal', 'Mean excess', 'Worst excess', 'Inner solves, mean'],
      rows,
    },
  ];
};

export default sensors;

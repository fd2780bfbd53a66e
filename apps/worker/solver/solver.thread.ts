// The entry of a solver thread. It keeps the stint in progress, and the problems that it compiled last.
import { LRUCache } from 'lru-cache';

import { type CompiledProblem, compileProblem } from '#problem';
import { serveCalls } from '#runtime/threads';

import { type JobBrief, Stint } from './stint.js';

/** Keyed by the whole text, so that a job's starts share a compilation and no two documents can. */
const problems = new LRUCache<string, CompiledProblem>({
  max: 8,
  memoMethod: (resolved) => {
    const outcome = compileProblem(JSON.parse(resolved));
    if (outcome.status === 'compiled') return outcome.problem;
    const [{ pointer, message }] = outcome.faults;
    throw new Error(`The stored document does not compile on this worker. At ${pointer}: ${message}`);
  },
});

let stint: Stint;

function begin(job: JobBrief): Stint {
  return (stint = new Stint(problems.memo(job.resolved), job));
}

const solver = {
  takeTask: (job: JobBrief, ...args: Parameters<Stint['takeTask']>) => begin(job).takeTask(...args),
  takeStep: (job: JobBrief, ...args: Parameters<Stint['takeStep']>) => begin(job).takeStep(...args),
  proceed: () => stint.proceed(),
};

export type Solver = typeof solver;

serveCalls(solver);

import type { Simulated, Trace } from '#contract';
import type { CompiledProblem } from '#problem';

/** The most numbers in one run's trace. Past it, steps are skipped. */
const TRACE_NUMBERS = 20_000;
/** Percentiles need whole runs to be kept: as many as fit in this many numbers, within these counts. */
const SAMPLE_NUMBERS = 200_000;
const SAMPLED_RUNS = { fewest: 20, most: 400 };

/** How a run's signals lie in one array: at each recorded step the states, the inputs and the error. */
export class TraceLayout {
  readonly length: number;
  private readonly signals: number;
  private readonly stride: number;
  private readonly runStride: number;

  constructor(private readonly problem: CompiledProblem) {
    const { steps, trajectories } = problem.validation!;
    this.signals = problem.states.names.length + problem.inputs.names.length + 1;
    this.stride = Math.ceil((steps * this.signals) / TRACE_NUMBERS);
    this.length = Math.ceil(steps / this.stride) * this.signals;
    const sampled = Math.min(Math.max(SAMPLE_NUMBERS / this.length, SAMPLED_RUNS.fewest), SAMPLED_RUNS.most);
    this.runStride = Math.ceil(trajectories / sampled);
  }

  /** Whether this run is kept whole, for the percentiles. */
  isSampled(run: number): boolean {
    return run % this.runStride === 0;
  }

  record(trace: Float64Array, time: number, state: Float64Array, input: Float64Array, error: number): void {
    if (time % this.stride !== 0) return;
    const at = (time / this.stride) * this.signals;
    trace.set(state, at);
    trace.set(input, at + state.length);
    trace[at + this.signals - 1] = error;
  }

  /** Needs at least one sample. */
  summarize(means: Float64Array, samples: readonly Float64Array[]): NonNullable<Simulated['traces']> {
    const { states, inputs } = this.problem;
    const traceOf = (name: string, signal: number): Trace => {
      const trace: Trace = { name, mean: [], p5: [], p95: [] };
      for (let at = signal; at < this.length; at += this.signals) {
        const sorted = Float64Array.from(samples, (sample) => sample[at]).sort();
        trace.mean.push(means[at]);
        trace.p5.push(quantile(sorted, 0.05));
        trace.p95.push(quantile(sorted, 0.95));
      }
      return trace;
    };
    return {
      stepStride: this.stride,
      percentileRuns: samples.length,
      states: states.names.map(traceOf),
      inputs: inputs.names.map((name, i) => traceOf(name, states.names.length + i)),
      estimationError: traceOf('estimationError', this.signals - 1),
    };
  }
}

/** Interpolates between the two nearest values. */
function quantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (position % 1) * (above - below);
}

import { FEWEST_SAMPLES, median, type Timed } from '../harness/timing.js';
import { runPeer } from './peer.js';

/** CSDP's exit codes for a solution at full and at reduced accuracy. */
const SOLVED = [0, 3];

/** With its version, or undefined if it is not installed. */
export function findCsdp(): string | undefined {
  return /CSDP [\d.]+/.exec(runPeer('csdp', []).stdout)?.[0];
}

/** The optimum of a program in SDPA's format, and the median time of the whole `csdp` command. */
export function solveByCsdp(program: string): Timed<number> {
  const runs = Array.from({ length: FEWEST_SAMPLES }, () =>
    runPeer('csdp', ['lmi.dat-s'], { 'lmi.dat-s': program }),
  );
  const { status, stdout } = runs[0];
  const optimum = /Dual objective value: (\S+)/.exec(stdout)?.[1];
  if (status === null || !SOLVED.includes(status) || !optimum) throw new Error(`CSDP failed:\n${stdout}`);
  return { milliseconds: median(runs.map((run) => run.milliseconds)), result: Number(optimum) };
}

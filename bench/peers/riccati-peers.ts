import { projectFile } from '../harness/project-file.js';
import { FEWEST_SAMPLES, SAMPLING_MS, usesCpuClock } from '../harness/timing.js';
import { runPeer } from './peer.js';

/** A regulator problem whose A depends on the parameters. */
export interface RegulatorData extends Record<'A' | 'B' | 'Q' | 'R' | 'W', number[][]> {
  /** The nonzero derivatives of A, each as parameter, row, column and value, counted from 0. */
  readonly slopes: number[][];
}

export interface PeerAnswer {
  readonly milliseconds: number;
  readonly value: number;
  readonly gradient: number[];
}

export interface RiccatiPeer {
  /** With its version. */
  readonly name: string;
  solve(data: RegulatorData): PeerAnswer;
}

/** The script prints its version when it finds no problem.json, so running it once tells whether it works. */
function findPeer(commands: readonly string[], args: readonly string[]): RiccatiPeer | undefined {
  for (const command of commands) {
    const probe = runPeer(command, args);
    if (probe.status !== 0) continue;
    return {
      name: probe.stdout.trim(),
      solve(data) {
        const timing = { seconds: SAMPLING_MS / 1000, samples: FEWEST_SAMPLES, cpu: usesCpuClock };
        const run = runPeer(command, args, { 'problem.json': JSON.stringify({ ...data, ...timing }) });
        if (run.status !== 0) throw new Error(`${command} failed: ${run.stderr}`);
        const [milliseconds, value, ...gradient] = run.stdout.trim().split(/\s+/).map(Number);
        return { milliseconds, value, gradient };
      },
    };
  }
  return undefined;
}

export function findScipy(): RiccatiPeer | undefined {
  return findPeer(['/usr/bin/python3', 'python3'], [projectFile('bench/peers/regulator.py')]);
}

export function findOctave(): RiccatiPeer | undefined {
  const args = ['--quiet', '--no-init-file', '--no-history', projectFile('bench/peers/regulator.m')];
  return findPeer(['octave-cli', 'octave'], args);
}

// Measures one growth case in a process of its own, so that the peak memory is that case's alone.
import { readFileSync } from 'node:fs';
import { timeWarm } from '../harness/timing.js';
import { growthCases } from './growth-cases.js';
import { Subject } from './subject.js';

export interface GrowthMeasurement {
  readonly compileMs: number;
  readonly solveMs: number;
  readonly megabytes: number;
}

const SAMPLING_MS = 400;

/** Linux starts a child's `maxRSS` at its parent's, so there the process's own peak is read instead. */
function peakKilobytes(): number {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))![1]);
}

const [index, size] = process.argv.slice(2).map(Number);
const document = growthCases[index].document(size);

const before = process.memoryUsage.rss();
const subject = new Subject(document);
subject.solve();
const megabytes = (1024 * peakKilobytes() - before) / 1e6;

const measurement: GrowthMeasurement = {
  solveMs: timeWarm(() => subject.solve(), SAMPLING_MS).milliseconds,
  compileMs: timeWarm(() => new Subject(document), SAMPLING_MS).milliseconds,
  megabytes,
};
console.log(JSON.stringify(measurement));

// Measures one growth case in a process of its own, so that the peak memory is that case's alone.
import { timeWarm } from '../harness/timing.js';
import { growthCases } from './growth-cases.js';
import { Subject } from './subject.js';

export interface GrowthMeasurement {
  readonly compileMs: number;
  readonly solveMs: number;
  readonly megabytes: number;
}

const SAMPLING_MS = 400;

const [index, size] = process.argv.slice(2).map(Number);
const document = growthCases[index].document(size);

const before = process.memoryUsage.rss();
const subject = new Subject(document);
subject.solve();
const megabytes = (1024 * process.resourceUsage().maxRSS - before) / 1e6;

const measurement: GrowthMeasurement = {
  solveMs: timeWarm(() => subject.solve(), SAMPLING_MS).milliseconds,
  compileMs: timeWarm(() => new Subject(document), SAMPLING_MS).milliseconds,
  megabytes,
};
console.log(JSON.stringify(measurement));

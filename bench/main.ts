import { readdirSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import type { Benchmark } from './harness/benchmark.js';
import { figure, markdown } from './harness/format.js';

const SUFFIX = '.bench.js';
const here = new URL('.', import.meta.url);
const files = new Map(
  readdirSync(here, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith(SUFFIX))
    .sort()
    .map((file) => [basename(file, SUFFIX), file]),
);

const usage = `Usage: npm run bench -- [--cpu] [name ...]

  name    ${[...files.keys()].join(', ')}; all of them by default
  --cpu   time by processor time instead of the wall clock, for a busy machine`;

function hardware(cpuClock: boolean): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const machine = `${cpus()[0]?.model ?? 'Unknown processor'}, ${availableParallelism()} cores, ${memory}`;
  const clock = cpuClock ? 'processor time' : 'wall clock';
  return `${machine}; ${process.platform} ${process.arch}; Node ${process.version}; ${clock}; load ${figure(loadavg()[0])} at the start.\n`;
}

async function run(name: string): Promise<void> {
  try {
    const module: { default: Benchmark } = await import(new URL(files.get(name)!, here).href);
    for (const table of await module.default()) console.log(markdown(table));
  } catch (error) {
    console.error(`The benchmark ${name} failed:`, error);
    process.exitCode = 1;
  }
}

const { values, positionals } = parseArgs({
  options: { cpu: { type: 'boolean', default: false }, help: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !files.has(name));
if (values.help) {
  console.log(usage);
} else if (unknown) {
  console.error(`There is no benchmark "${unknown}".\n\n${usage}`);
  process.exitCode = 2;
} else {
  console.log(hardware(values.cpu));
  for (const name of positionals.length > 0 ? positionals : files.keys()) await run(name);
}

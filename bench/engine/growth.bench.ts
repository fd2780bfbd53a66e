import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Table } from '../harness/benchmark.js';
import { duration, figure, ratio } from '../harness/format.js';
import { usesCpuClock } from '../harness/timing.js';
import { growthCases } from './growth-cases.js';
import type { GrowthMeasurement } from './growth-probe.js';

function probe(index: number, size: number): GrowthMeasurement {
  const script = fileURLToPath(new URL('growth-probe.js', import.meta.url));
  const args = [script, String(index), String(size), ...(usesCpuClock ? ['--cpu'] : [])];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

export default function growth(): Table[] {
  const rows = growthCases.map(({ name, usual, needed }, index) => {
    const [small, large] = [usual, 10 * usual].map((size) => probe(index, size));
    return [
      name,
      `${usual} → ${10 * usual}`,
      `${duration(small.solveMs)} → ${duration(large.solveMs)}`,
      ratio(large.solveMs / small.solveMs),
      needed,
      `${duration(small.compileMs)} → ${duration(large.compileMs)}`,
      `${figure(small.megabytes)} → ${figure(large.megabytes)} MB`,
    ];
  });
  return [
    {
      title: 'Growth to ten times the usual size',
      method:
        'One value and gradient with no warm start, and compiling the document. Memory is the rise in the peak resident size of a fresh process over its first compile and solve, garbage included.',
      columns: ['What grows', 'Size', 'Solve', 'Growth', 'The mathematics needs', 'Compile', 'Memory'],
      rows,
    },
  ];
}

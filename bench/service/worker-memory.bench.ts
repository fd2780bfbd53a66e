import { freePort } from '../../apps/cli/embedded/index.js';
import type { Table } from '../harness/benchmark.js';
import { figure } from '../harness/format.js';
import { call, inParallel, solve } from './client.js';
import { Cluster } from './cluster.js';
import { cart } from './documents.js';

const STEP = 250;
const STEPS = 6;

export default function workerMemory(): Promise<Table[]> {
  return Cluster.run('postgres', async (cluster) => {
    const port = await freePort();
    const { url } = await cluster.start('api');
    await cluster.start('worker', { CONTEST_THREADS: 2, CONTEST_METRICS_PORT: port });
    const rows = [];
    for (let done = 0; done < STEP * STEPS; done += STEP) {
      await inParallel(STEP, 4, (index) => solve(url, cart({ search: { starts: 2, seed: done + index } })));
      const metrics = await call(`http://127.0.0.1:${port}/metrics`);
      const resident = Number(/^process_resident_memory_bytes (\S+)/m.exec(metrics)![1]);
      rows.push([figure(done + STEP), `${figure(resident / 2 ** 20)} MiB`]);
    }
    const method =
      'The resident size of one worker with two threads, as it runs two-start jobs that are each a new document.';
    return [{ title: "A worker's memory", method, columns: ['Jobs run', 'Resident'], rows }];
  });
}

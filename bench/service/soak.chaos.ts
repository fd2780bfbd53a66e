import { setTimeout as sleep } from 'node:timers/promises';

import { type Cluster, end, type Environment, type Member } from './cluster.js';

const LOCK_SECONDS = 2;
const WORKER: Environment = { CONTEST_THREADS: 1, CONTEST_LOCK_SECONDS: LOCK_SECONDS };

/** Two workers and an API, and the faults that can strike them. Whatever dies is started again. */
export class Chaos {
  readonly tally: Record<string, number> = {};
  private workers: Member[] = [];
  private api!: Member;

  constructor(
    private readonly cluster: Cluster,
    /** Gives a whole number below its argument. */
    private readonly draw: (count: number) => number,
  ) {}

  get url(): string {
    return this.api.url;
  }

  async start(): Promise<void> {
    this.api = await this.cluster.start('api');
    this.workers = await Promise.all([0, 1].map(() => this.cluster.start('worker', WORKER)));
  }

  /** One fault, and the recovery from it. Half of all faults kill a worker. */
  async strike(): Promise<void> {
    const others: Record<string, () => Promise<void>> = {
      'SIGTERM to a worker': () => this.replaceWorker('SIGTERM'),
      'worker frozen': () => this.freezeWorker(),
      'SIGKILL to the API': () => this.replaceApi(),
      'PostgreSQL crashed': () => this.crashPostgres(),
      'queue emptied': () => this.emptyQueue(),
    };
    const choices = Object.entries(others);
    const [name, fault] = choices[this.draw(2 * choices.length)] ?? [
      'SIGKILL to a worker',
      () => this.replaceWorker('SIGKILL'),
    ];
    await fault();
    this.tally[name] = (this.tally[name] ?? 0) + 1;
  }

  private async replaceWorker(signal: NodeJS.Signals): Promise<void> {
    const victim = this.draw(this.workers.length);
    await end(this.workers[victim].process, signal);
    this.workers[victim] = await this.cluster.start('worker', WORKER);
  }

  private async freezeWorker(): Promise<void> {
    const { process } = this.workers[this.draw(this.workers.length)];
    process.kill('SIGSTOP');
    await sleep(2000 * LOCK_SECONDS);
    process.kill('SIGCONT');
  }

  private async replaceApi(): Promise<void> {
    await end(this.api.process, 'SIGKILL');
    this.api = await this.cluster.start('api');
  }

  private async crashPostgres(): Promise<void> {
    await this.cluster.postgres.server.stop('immediate');
    await sleep(this.draw(3000));
    await this.cluster.postgres.restart();
  }

  private async emptyQueue(): Promise<void> {
    await (this.cluster.redisPort
      ? this.cluster.restartRedis()
      : this.cluster.query('DELETE FROM bullmq.job'));
  }
}

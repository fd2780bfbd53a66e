import type { Job, JobEvent } from '#contract';
import { formatDuration, formatNumber } from '#presentation';

export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const barWidth = 24;
const redrawMs = 100;
const clearLine = '\r\x1b[K';

/** A bar redrawn in place on a terminal. Elsewhere, a plain line for each start that ends. */
export class ProgressDisplay {
  private readonly began = Date.now();
  private readonly timer: NodeJS.Timeout | null;
  private state: Pick<Job, 'status' | 'progress'>;
  private lastStage = '';

  constructor(
    job: Pick<Job, 'status' | 'progress'>,
    private readonly screen: Screen = process.stderr,
  ) {
    this.state = job;
    const live = screen.isTTY && process.env.TERM !== 'dumb';
    this.timer = live ? setInterval(() => this.drawBar(), redrawMs) : null;
    this.update({});
  }

  update({ status = this.state.status, progress = this.state.progress }: Partial<JobEvent>): void {
    this.state = { status, progress };
    if (this.timer) return this.drawBar();
    if (this.stage() !== this.lastStage) this.screen.write(`${this.describe()}\n`);
    this.lastStage = this.stage();
  }

  close(): void {
    if (!this.timer) return;
    clearInterval(this.timer);
    this.screen.write(clearLine);
  }

  private stage(): string {
    const { startsDone, startsTotal } = this.state.progress;
    if (startsTotal > 0) return `${startsDone}/${startsTotal} starts`;
    return this.state.status === 'running' ? 'planning' : this.state.status;
  }

  private describe(): string {
    const { best } = this.state.progress;
    return best ? `${this.stage()}, best cost ${formatNumber(best.cost.total, 6)}` : this.stage();
  }

  private drawBar(): void {
    const { startsDone, startsTotal } = this.state.progress;
    const filled = Math.round((barWidth * startsDone) / Math.max(startsTotal, startsDone, 1));
    const bar = '█'.repeat(filled) + '░'.repeat(barWidth - filled);
    const line = `${bar} ${this.describe()}, ${formatDuration(Date.now() - this.began)}`;
    // A line that wrapped could not be drawn over.
    this.screen.write(clearLine + line.slice(0, (this.screen.columns || 80) - 1));
  }
}

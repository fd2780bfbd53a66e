import type { Queue, QueueOptions, Worker, WorkerOptions } from 'bullmq';

/** What a queue entry carries: the id of a work item. All else is in PostgreSQL. */
export interface Entry {
  readonly item: string;
}

export type Producer = Pick<Queue<Entry>, 'add' | 'addBulk' | 'getJobCountByTypes' | 'close'>;
export type Consumer = Pick<Worker<Entry>, 'close'>;
export type ProducerOptions = Pick<QueueOptions, 'defaultJobOptions' | 'streams'>;
export type ConsumerOptions = Omit<WorkerOptions, 'connection' | 'prefix'>;
export type Processor = (job: { data: Entry }) => Promise<void>;

/** Where BullMQ keeps its queues. */
export interface QueueBackend {
  /** From how many entries one bulk call is quicker than a call for each. */
  readonly bulkFrom: number;
  producer(name: string, options: ProducerOptions): Promise<Producer>;
  consumer(name: string, processor: Processor, options: ConsumerOptions): Promise<Consumer>;
  /** Drops whatever connections are left, without waiting for a server that may be away. */
  disconnect(): void;
}

import { createPostgresBackend, Queue, Worker } from 'bullmq';

import type {
  Consumer,
  ConsumerOptions,
  Processor,
  Producer,
  ProducerOptions,
  QueueBackend,
} from './queue.backend.js';

interface Connected {
  on(event: 'error', listener: (error: Error) => void): unknown;
  waitUntilReady(): Promise<unknown>;
  close(): Promise<void>;
}

/** BullMQ's own PostgreSQL backend, in the `bullmq` schema of the service's database. */
export class PostgresBackend implements QueueBackend {
  /** Its bulk call makes temporary tables. */
  readonly bulkFrom = 16;
  private readonly connection;

  constructor(
    databaseUrl: string,
    private readonly onError: (error: Error) => void,
  ) {
    this.connection = {
      connectionString: databaseUrl,
      application_name: 'contest-queue',
      migrate: true,
      max: 2,
      connectionTimeoutMillis: 5_000,
      query_timeout: 60_000,
      keepAlive: true,
      idleTimeoutMillis: 600_000,
      // The reconciler restores any entry that a crash loses, so the queue need not wait for the disk.
      options: '-c synchronous_commit=off -c jit=off',
    };
  }

  producer(name: string, options: ProducerOptions): Promise<Producer> {
    return this.ready(new Queue(name, { ...options, connection: this.connection }, createPostgresBackend));
  }

  async consumer(name: string, processor: Processor, options: ConsumerOptions): Promise<Consumer> {
    const settings = { ...options, autorun: false, connection: this.connection };
    const worker = await this.ready(new Worker(name, processor, settings, createPostgresBackend));
    worker.run().catch(this.onError);
    return worker;
  }

  /** Each queue owns its connections, and ends them when it is closed. */
  disconnect(): void {}

  /** One that is made while the database is down never recovers, so it is closed for the caller to try again. */
  private async ready<T extends Connected>(made: T): Promise<T> {
    made.on('error', this.onError);
    try {
      await made.waitUntilReady();
      return made;
    } catch (error) {
      await made.close().catch(this.onError);
      throw error;
    }
  }
}

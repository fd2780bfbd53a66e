import { Queue, Worker } from 'bullmq';
import { Redis, type RedisOptions } from 'ioredis';

import type {
  Consumer,
  ConsumerOptions,
  Entry,
  Processor,
  Producer,
  ProducerOptions,
  QueueBackend,
} from './queue.backend.js';

const RECONNECT_MS = 250;
const COMMAND_TIMEOUT_MS = 3_000;

export class RedisBackend implements QueueBackend {
  readonly bulkFrom = 2;
  private readonly clients: Redis[] = [];

  /** `prefix` keeps apart the queues of installations that share a Redis. */
  constructor(
    private readonly url: string,
    private readonly prefix: string,
    private readonly onError: (error: Error) => void,
  ) {}

  async producer(name: string, options: ProducerOptions): Promise<Producer> {
    // While Redis is away a producer must fail at once: the reconciler makes up for it later.
    const connection = this.client({
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
    });
    await connection.connect().catch(this.onError);
    // BullMQ never repeats a failed version check, so a Redis that is away at start-up would stay away.
    const impatient = { skipWaitingForReady: true, skipVersionCheck: true };
    const queue = new Queue<Entry>(name, { ...options, ...impatient, connection, prefix: this.prefix });
    return queue.on('error', this.onError);
  }

  async consumer(name: string, processor: Processor, options: ConsumerOptions): Promise<Consumer> {
    const connection = this.client({ maxRetriesPerRequest: null });
    const worker = new Worker<Entry>(name, processor, { ...options, connection, prefix: this.prefix });
    return worker.on('error', this.onError);
  }

  disconnect(): void {
    for (const client of this.clients) client.disconnect();
  }

  private client(options: Omit<RedisOptions, 'replyMapping'>): Redis {
    const client = new Redis(this.url, { ...options, retryStrategy: () => RECONNECT_MS });
    this.clients.push(client.on('error', this.onError));
    return client;
  }
}

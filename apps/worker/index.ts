import 'reflect-metadata';

import { NestFactory } from '@nestjs/core';

import { NestLogger, Runtime, serveMetrics, type Settings } from '#runtime';

import { WorkerModule } from './worker.module.js';

export interface RunningWorker {
  /** Stores a checkpoint of each running task, hands it to the other workers, and lets go of everything. */
  close(): Promise<void>;
}

/** Waits for the database, migrates it, and starts taking work from the queue. */
export async function startWorker(settings: Settings): Promise<RunningWorker> {
  const runtime = Runtime.of(settings);
  const listener = await serveMetrics(runtime);
  const options = { logger: new NestLogger(runtime.log), abortOnError: false };
  const context = await NestFactory.createApplicationContext(WorkerModule.forRoot(settings), options).catch(
    async (error: unknown) => {
      await listener.close();
      throw error;
    },
  );
  runtime.log.info({ threads: settings.threads }, 'The worker is ready');
  let closed: Promise<void> | undefined;
  return { close: () => (closed ??= context.close().finally(() => listener.close())) };
}

import 'reflect-metadata';

import { type AddressInfo, isIPv6 } from 'node:net';

import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';

import { NestLogger, Runtime, type Settings, SettingsError } from '#runtime';

import { AccessGate } from './access/access.gate.js';
import { AppModule } from './app.module.js';
import { HttpServer } from './http/http.server.js';
import { ProblemFilter } from './http/problem.filter.js';

export interface RunningApi {
  /** Where a client on this machine reaches it. */
  readonly url: string;
  close(): Promise<void>;
}

/** Starts the HTTP API on a database that has been migrated. */
export async function startApi(settings: Settings): Promise<RunningApi> {
  const runtime = Runtime.of(settings);
  const server = new HttpServer(runtime);
  const app = await NestFactory.create<NestFastifyApplication>(AppModule.forRoot(settings), server.adapter, {
    logger: new NestLogger(runtime.log),
    bodyParser: false,
    abortOnError: false,
  });
  // Requests finish first, while the database and the threads that they need are still there.
  let closed: Promise<void> | undefined;
  const close = (): Promise<void> => (closed ??= server.drain().finally(() => app.close()));

  try {
    const gate = app.get(AccessGate);
    server.fastify.addHook('onRequest', (request) => gate.admit(request));
    await app.useGlobalFilters(new ProblemFilter()).init();
    await gate.checkAddress();
    await listen(app, settings);
  } catch (error) {
    await close();
    throw error;
  }
  return { url: urlOf(settings.host, app.getHttpServer().address() as AddressInfo), close };
}

async function listen(app: NestFastifyApplication, { host, port }: Settings): Promise<void> {
  try {
    await app.listen(port, host);
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (syscall === undefined) throw cause;
    const reason = code === 'EADDRINUSE' ? 'the port is in use' : code;
    const advice = 'Change --port (CONTEST_PORT) or --host (CONTEST_HOST).';
    throw new SettingsError(`Cannot listen on ${host} port ${port}: ${reason}. ${advice}`, { cause });
  }
}

function urlOf(host: string, { port }: AddressInfo): string {
  const reachable = host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${port}`;
}

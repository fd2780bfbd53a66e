#!/usr/bin/env node
import { reportFailure } from './exit.js';
import { createProgram } from './program.js';

// A reader such as `head` may leave before the output ends, which is no fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = reportFailure(error);
}

// Leave even if a driver still holds a socket to a server that has gone, but not before the output is flushed.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))),
);
process.exit();

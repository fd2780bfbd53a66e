// `npm start`: installs and builds if it must, and then runs `contest demo` with the arguments given.
import { bootstrap } from './lib/bootstrap.js';

// npm passes a signal only to the shell in between, which dies of it. This process must not outlive that shell.
const shell = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 200).unref();

await bootstrap();
// In this very process, so that a signal reaches the service.
process.argv.splice(2, 0, 'demo');
await import('../dist/apps/cli/main.js');

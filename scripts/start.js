// `npm start`: installs and builds if it must, and then runs `contest demo` with the arguments given.
import { bootstrap } from './lib/bootstrap.js';

await bootstrap();
// In this very process, so that a signal reaches the service.
process.argv.splice(2, 0, 'demo');
await import('../dist/apps/cli/main.js');

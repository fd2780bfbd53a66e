// `npm run bench`: installs and builds if it must, and then runs the benchmarks named, or all of them.
import { bootstrap } from './lib/bootstrap.js';

await bootstrap();
await import('../dist/bench/main.js');

export { EmbeddedPostgresError } from './embedded-postgres.error.js';
export { freePort } from './free-port.js';
export {
  type EmbeddedOptions,
  type EmbeddedPostgres,
  runningDatabaseUrl,
  startEmbeddedPostgres,
} from './postgres.launcher.js';

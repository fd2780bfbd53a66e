export type { Logger } from 'pino';

export { isPublicAddress, literalAddress } from './destination.js';
export { serveMetrics } from './metrics.server.js';
export { NestLogger } from './nest.logger.js';
export { projectPath } from './paths.js';
export { Runtime } from './runtime.js';
export { RuntimeModule } from './runtime.module.js';
export { type Flags, loadSettings, type Settings, SettingsError } from './settings.js';

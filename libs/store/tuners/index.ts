export { TunerCoordinator } from './tuner.coordinator.js';
export { TunerRepository } from './tuner.repository.js';
export type { Draft, RevisionReceipt, RevisionRequest, TunerBase } from './tuner.types.js';
export { TuningModule } from './tuning.module.js';

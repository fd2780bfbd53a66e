export { type ClaimedDelivery, type DeliveryFate, DeliveryRepository } from './delivery.repository.js';
export { OutboxModule } from './outbox.module.js';
export { WebhookRepository } from './webhook.repository.js';

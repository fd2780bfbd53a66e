import type { Settings } from '#runtime';
import type { DeliveryFate } from '#store';

import type { SendOutcome } from './webhook.sender.js';

type Schedule = Pick<Settings, 'webhookAttempts' | 'webhookRetrySeconds' | 'webhookMaxRetrySeconds'>;

/**
 * What follows an attempt, counted from 1. The pause doubles each time, and is drawn from its upper half, so
 * that the notifications which piled up in an outage do not all return at once.
 */
export function fateAfter(
  attempt: number,
  { error, retryAfterSeconds = 0 }: SendOutcome,
  { webhookAttempts, webhookRetrySeconds: first, webhookMaxRetrySeconds: longest }: Schedule,
  random: number = Math.random(),
): DeliveryFate {
  if (error === null) return { status: 'delivered' };
  if (attempt >= webhookAttempts) return { status: 'failed' };
  const backoff = Math.min(first * 2 ** (attempt - 1), longest) * (0.5 + random / 2);
  return { status: 'pending', retryInSeconds: Math.max(backoff, Math.min(retryAfterSeconds, longest)) };
}

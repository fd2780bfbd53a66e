// Pure functions only: nothing here opens a connection.
import { describe, expect, test } from 'vitest';

import { isPublicAddress } from '#runtime';

import { urlFault } from '../../../apps/api/webhooks/webhook.url.js';
import { fateAfter } from '../../../apps/worker/webhooks/retry.schedule.js';

describe('the destination rule', () => {
  test.each([
    '8.8.8.8',
    '172.15.255.255',
    '172.32.0.0',
    '100.128.0.0',
    '2606:4700::1111',
    '::ffff:8.8.8.8',
    '64:ff9b::8.8.8.8',
  ])('allows %s', (address) => expect(isPublicAddress(address)).toBe(true));

  test.each([
    ...['10.0.0.1', '172.16.0.0', '172.31.255.255', '192.168.0.1', '100.64.0.1', '127.0.0.1', '127.255.0.1'],
    ...[
      '169.254.169.254',
      '0.0.0.0',
      '0.1.2.3',
      '192.0.0.1',
      '198.18.0.1',
      '224.0.0.1',
      '240.0.0.1',
      '255.255.255.255',
    ],
    ...[
      '::',
      '::1',
      'fe80::1',
      'fe80::1%eth0',
      'fc00::1',
      'fd00:ec2::254',
      'fec0::1',
      'ff02::1',
      '2001:db8::1',
    ],
    ...[
      '::ffff:10.0.0.1',
      '::ffff:7f00:1',
      '::7f00:1',
      '64:ff9b::a00:1',
      '64:ff9b:1::1',
      '2002:a00:1::',
      '2001::1',
    ],
    ...['', 'example.com'],
  ])('refuses "%s"', (address) => expect(isPublicAddress(address)).toBe(false));

  test.each([
    '127.1',
    '2130706433',
    '0x7f.0.0.1',
    '0177.0.0.1',
    '[::ffff:127.0.0.1]',
    'LocalHost.',
    'a.localhost',
    '10.0.0.1:8080',
  ])('sees through the spelling %s when a receiver is registered', (host) => {
    expect(urlFault(`http://${host}/`, false)).toContain('CONTEST_WEBHOOK_ALLOW_PRIVATE');
    expect(urlFault(`http://${host}/`, true)).toBeNull();
  });

  test.each([
    'ftp://example.com',
    'file:///etc/hosts',
    'example.com',
    'http://',
    'https://me:secret@example.com',
  ])('%s is no receiver under any setting', (url) => expect(urlFault(url, true)).toMatch(/^must/));
});

describe('the retry schedule', () => {
  const schedule = { webhookAttempts: 2000, webhookRetrySeconds: 2, webhookMaxRetrySeconds: 60 };
  const pause = (attempt: number, random: number, retryAfterSeconds?: number) =>
    (fateAfter(attempt, { statusCode: 503, error: 'No.', retryAfterSeconds }, schedule, random) as any)
      .retryInSeconds;

  test('doubles up to its cap, and is jittered over the upper half', () => {
    expect([1, 2, 3, 6, 1999].map((attempt) => pause(attempt, 1))).toEqual([2, 4, 8, 60, 60]);
    expect([0, 0.5].map((random) => pause(3, random))).toEqual([4, 6]);
  });

  test("heeds a receiver's Retry-After, up to the cap", () => {
    expect([-5, 30, Infinity].map((seconds) => pause(1, 1, seconds))).toEqual([2, 30, 60]);
  });

  test('ends with a success, or with the last attempt', () => {
    expect(fateAfter(2000, { statusCode: 204, error: null }, schedule)).toEqual({ status: 'delivered' });
    expect(fateAfter(2000, { statusCode: 500, error: 'No.' }, schedule)).toEqual({ status: 'failed' });
  });
});

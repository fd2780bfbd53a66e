import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';

import type { Scope } from '#contract';
import { Runtime, SettingsError } from '#runtime';
import { isDatabaseUnavailable } from '#store';

import { HttpProblem } from '../http/index.js';
import { Authenticator, type Grant } from './authenticator.js';
import { foreignHeader, isLoopback } from './loopback.js';
import { RateLimiter } from './rate.limiter.js';

/** Each scope includes those before it. */
const SCOPES: readonly Scope[] = ['read', 'submit', 'admin'];
const STRONG_KEY_LENGTH = 20;

/** Decides who may do what. It is a Fastify hook, as a Nest guard would run only after the body is read. */
@Injectable()
export class AccessGate {
  private readonly limiter: RateLimiter;
  /** What each credential was granted at its last scrape. */
  private readonly scrapers = new Map<string | undefined, Grant>();

  constructor(
    private readonly authenticator: Authenticator,
    private readonly runtime: Runtime,
  ) {
    this.limiter = new RateLimiter(runtime.settings.requestsPerSecond, runtime.settings.requestBurst);
  }

  /** Throws unless it is safe to listen on the address in the settings. */
  async checkAddress(): Promise<void> {
    const { host, apiKey } = this.runtime.settings;
    if (isLoopback(host)) return;
    if (!(await this.authenticator.isLocked())) {
      throw new SettingsError(
        `Without an API key the service listens on loopback only, not on ${host} (--host, CONTEST_HOST). ` +
          'Set CONTEST_API_KEY, or run `contest keys create` first.',
      );
    }
    if (apiKey !== undefined && apiKey.length < STRONG_KEY_LENGTH) {
      this.runtime.log.warn('CONTEST_API_KEY is short enough to guess. Use `openssl rand -hex 32`.');
    }
  }

  async admit(request: FastifyRequest): Promise<void> {
    const foreign = foreignHeader(request.headers);
    if (foreign && !(await this.authenticator.isLocked())) {
      const detail = `This service has no API key, so it refuses a foreign ${foreign}. Use localhost, or create a key.`;
      throw new HttpProblem(403, `foreign-${foreign.toLowerCase()}`, detail);
    }
    const { config, url } = request.routeOptions;
    const scope = config.operation?.scope;
    if (!scope) return;

    const { authorization } = request.headers;
    const { scopes, ...caller } = await (url === '/metrics'
      ? this.authenticateScraper(authorization)
      : this.authenticator.authenticate(authorization));
    request.caller = caller;
    this.limitRate(caller.keyId);
    if (!scopes.some((held) => SCOPES.indexOf(held) >= SCOPES.indexOf(scope))) {
      throw new HttpProblem(403, 'insufficient-scope', `This needs a key with the scope ${scope}.`, {
        headers: { 'www-authenticate': `Bearer error="insufficient_scope", scope="${scope}"` },
      });
    }
  }

  /** Metrics matter most while the database is down, so then a scraper keeps the access that it last had. */
  private async authenticateScraper(authorization: string | undefined): Promise<Grant> {
    try {
      const grant = await this.authenticator.authenticate(authorization);
      this.scrapers.set(authorization, grant);
      return grant;
    } catch (error) {
      const last = this.scrapers.get(authorization);
      if (last && isDatabaseUnavailable(error)) return last;
      this.scrapers.delete(authorization);
      throw error;
    }
  }

  private limitRate(keyId: string | null): void {
    const retryAfterSeconds = this.limiter.take(keyId);
    if (retryAfterSeconds === 0) return;
    const { requestsPerSecond, requestBurst } = this.runtime.settings;
    const detail =
      `A key may make ${requestsPerSecond} requests a second (CONTEST_REQUESTS_PER_SECOND), ` +
      `in bursts of ${requestBurst} (CONTEST_REQUEST_BURST).`;
    throw new HttpProblem(429, 'rate-limited', detail, { retryAfterSeconds });
  }
}

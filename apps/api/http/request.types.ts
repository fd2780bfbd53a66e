import type { Settings } from '#runtime';

import type { Operation } from '../contract/contract.js';

/** Who sent a request. */
export interface Caller {
  /** Null while the service has no keys. */
  readonly keyId: string | null;
  /** The caller as audit records name it. */
  readonly actor: string;
}

declare module 'fastify' {
  interface FastifyInstance {
    readonly settings: Settings;
    /** Aborted when the API begins to shut down. */
    readonly closing: AbortSignal;
  }

  interface FastifyRequest {
    /** Null on a public route. */
    caller: Caller | null;
  }

  interface FastifyContextConfig {
    /** Absent on a route outside the contract, such as a script of the dashboard. */
    operation?: Operation;
  }
}

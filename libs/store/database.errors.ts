// The same fault reaches us as a socket error, a pg error, or either wrapped by Prisma at some depth.

const SOCKET_CODES = /^(ECONN\w+|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|EPIPE|E(HOST|NET)UNREACH)$/;
/** Lost connections, exhausted resources, shutdowns, a standby, and sessions ended for idling. */
const SQL_STATES = /^(08...|53...|57P0.|25006|25P03)$/;
/** Unreachable, timed out, closed, no free connection, transaction expired, too many connections. */
const PRISMA_CODES = /^P(1001|1002|1008|1017|2024|2028|2037)$/;
const ADAPTER_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
/** The faults to which pg gives no code. */
const MESSAGES =
  /^(Connection terminated|timeout exceeded when trying to connect|timeout expired|Query read timeout|Client (has encountered a connection error|was closed))/;

interface Layer {
  readonly code?: unknown;
  readonly originalCode?: unknown;
  readonly kind?: unknown;
  readonly message?: unknown;
  readonly cause?: unknown;
  readonly meta?: { readonly driverAdapterError?: unknown };
}

function* layers(error: unknown): Generator<Layer> {
  if (typeof error !== 'object' || error === null) return;
  const layer: Layer = error;
  yield layer;
  yield* layers(layer.cause ?? layer.meta?.driverAdapterError);
}

function sqlState(layer: Layer): string {
  return String(layer.originalCode ?? layer.code);
}

/** Whether PostgreSQL could not be reached or could not serve, so that the same request may work later. */
export function isDatabaseUnavailable(error: unknown): boolean {
  return [...layers(error)].some(
    (layer) =>
      [SOCKET_CODES, SQL_STATES, PRISMA_CODES].some((codes) => codes.test(sqlState(layer))) ||
      ADAPTER_KINDS.test(String(layer.kind)) ||
      MESSAGES.test(String(layer.message)),
  );
}

/** Whether PostgreSQL rolled a transaction back to let another pass. */
export function isDeadlock(error: unknown): boolean {
  return [...layers(error)].some((layer) => /^(40001|40P01|P2034)$/.test(sqlState(layer)));
}

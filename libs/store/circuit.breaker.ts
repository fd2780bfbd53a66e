import { Socket } from 'node:net';

/**
 * Makes the pool's sockets, so that it can break them all. To a query, a server that is frozen or cut off
 * looks merely slow, and every request would wait out its timeout.
 */
export class CircuitBreaker {
  private readonly sockets = new Set<Socket>();
  private tripped = false;

  newSocket(): Socket {
    const socket = new Socket();
    this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    // The driver has yet to attach its listeners.
    if (this.tripped) process.nextTick(() => socket.destroy());
    return socket;
  }

  /** Fails the queries in progress, and all others until `reset`, as a lost connection would. */
  trip(): void {
    this.tripped = true;
    for (const socket of this.sockets) socket.destroy();
  }

  reset(): void {
    this.tripped = false;
  }
}

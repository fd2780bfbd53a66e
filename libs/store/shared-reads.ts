/**
 * Lets a burst of callers who want the same row share a few queries, where one each would swamp the pool.
 * Nothing is cached: a caller's answer always comes from a query that began after it asked.
 */
export class SharedReads<T> {
  private readonly flights = new Map<string, { current: Promise<T>; next?: Promise<T> }>();

  read(key: string, query: () => Promise<T>): Promise<T> {
    const flight = this.flights.get(key);
    // If the query in flight fails, so do those who wait behind it, rather than wait out a second timeout.
    if (flight) return (flight.next ??= flight.current.then(() => this.read(key, query)));
    const current = query().finally(() => this.flights.delete(key));
    this.flights.set(key, { current });
    return current;
  }
}

/** A token bucket for each key. Only a valid key gets one, so there are never many. */
export class RateLimiter {
  private readonly buckets = new Map<string | null, { tokens: number; at: number }>();

  constructor(
    private readonly perSecond: number,
    private readonly burst: number,
  ) {}

  /** Takes a token and gives 0, or gives the seconds until there will be one. */
  take(keyId: string | null, now: number = performance.now() / 1000): number {
    const last = this.buckets.get(keyId) ?? { tokens: this.burst, at: now };
    const tokens = Math.min(this.burst, last.tokens + (now - last.at) * this.perSecond);
    if (tokens < 1) return (1 - tokens) / this.perSecond;
    this.buckets.set(keyId, { tokens: tokens - 1, at: now });
    return 0;
  }
}

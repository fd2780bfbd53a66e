import type { Api, RequestOptions } from '../../support/index.js';

/** One unstable state and an actuator to size, which is larger the heavier the load. */
export function pump(changes: object = {}) {
  return {
    definitions: { load: 1, pole: 1.1, reach: 1, largest: 5, price: 0.2, offsets: [0, 0] },
    parameters: [{ name: 'actuator', size: '2 - 1', nominal: 1, min: 0.1, max: 'largest' }],
    plant: { A: 'pole', B: 'reach*actuator' },
    noise: { W: 'load' },
    weights: { Q: 1, R: 1 },
    designCost: 'price*actuator + sum(offsets)',
    search: { starts: 1 },
    ...changes,
  };
}

/** The pump's total cost, from the closed form of a scalar Riccati equation. */
export function pumpCost(actuator: number, load: number) {
  const [a2, b2] = [1.1 ** 2, actuator ** 2];
  const linear = a2 + b2 - 1;
  return (load * (linear + Math.sqrt(linear ** 2 + 4 * b2))) / (2 * b2) + 0.2 * actuator;
}

/** The best actuator for a load, by ternary search. */
export function bestActuator(load: number) {
  let [low, high] = [0.1, 5];
  while (high - low > 1e-8) {
    const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (pumpCost(left, load) < pumpCost(right, load)) high = right;
    else low = left;
  }
  return low;
}

/** One tuner, through one API. Requests wait for their revision unless told otherwise. */
export class TunerClient {
  readonly path: string;

  constructor(
    readonly api: Api,
    readonly name: string = crypto.randomUUID(),
  ) {
    this.path = `/v1/tuners/${name}`;
  }

  static async create(api: Api, policy?: object, problem: object = pump()) {
    const tuner = new TunerClient(api);
    const { status, text } = await tuner.put(problem, policy);
    if (status !== 200) throw new Error(`PUT gave ${status}: ${text}`);
    return tuner;
  }

  put(problem: unknown, policy?: object, options?: RequestOptions) {
    return this.api.put(this.path, { problem, policy }, { wait: 100, ...options });
  }

  post(body: unknown, options?: RequestOptions) {
    return this.api.post(`${this.path}/events`, body, { wait: 100, ...options });
  }

  async set(set: object, options?: RequestOptions) {
    return (await this.post({ set }, options)).body;
  }

  rollBack(revision: unknown, options?: RequestOptions) {
    return this.api.post(`${this.path}/rollback`, { revision }, options);
  }

  async state() {
    return (await this.api.get(this.path)).body;
  }

  async settled(revision: number) {
    return (await this.api.get(`${this.path}/revisions/${revision}`, { wait: 100 })).body;
  }

  /** Oldest first. */
  async revisions() {
    return (await this.api.all(`${this.path}/revisions`)).reverse();
  }

  async outcomes() {
    return (await this.revisions()).map(({ outcome }) => outcome);
  }

  /** Oldest first. */
  async jobs() {
    return (await this.api.all('/v1/jobs', { query: { tuner: this.name } })).reverse();
  }
}

// Problem documents of known pace, for the service's benchmarks and tests.
import type { ProblemDocument } from '#contract';

type Changes = Partial<ProblemDocument>;

/** Two states and three parameters: a start takes a few milliseconds. */
export function cart(changes: Changes = {}): ProblemDocument {
  return {
    name: 'cart',
    parameters: [
      { name: 'motor', nominal: 1, min: 0.2, max: 5 },
      { name: 'noise', size: 2, nominal: 0.5, min: 0.05, max: 2 },
    ],
    plant: { time: 'continuous', dt: 0.05, A: '[0 1; 0 -0.1]', B: '[0; motor]', C: 'eye(2)' },
    noise: { W: 0.001, V: '0.01*noise.^2' },
    weights: { Q: [10, 1], R: 0.5 },
    designCost: '0.05*motor + 0.01*sum(1./noise)',
    ...changes,
  };
}

/** A ring of `size` states, each with a drive to be sized. Its starts take many iterations. */
export function ring(size: number, search: Changes['search'] = {}, changes: Changes = {}): ProblemDocument {
  return {
    name: 'ring',
    definitions: { n: size },
    parameters: [{ name: 'drive', size, nominal: 1, min: 0.05, max: 20 }],
    plant: { A: '0.6*eye(n) + 0.39*circshift(eye(n), 1)', B: 'diag(drive)', C: 'eye(n)' },
    noise: { W: 'linspace(0.1, 3, n).^2', V: 1 },
    weights: { Q: 1, R: 10 },
    designCost: "sum(10.^linspace(-2, 0, n)' .* drive.^2)",
    search,
    ...changes,
  };
}

/** Small documents for tests of the service's surfaces, where the mathematics is beside the point. */
export const cart = {
  name: 'cart',
  definitions: { drag: 0.1 },
  parameters: [{ name: 'motor', nominal: 1, min: 0.2, max: 5 }],
  plant: { time: 'continuous', dt: 0.05, A: '[0 1; 0 -drag]', B: '[0; motor]', C: [1, 0] },
  noise: { W: 0.001, V: 0.01 },
  weights: { Q: [10, 1], R: 0.5 },
  designCost: '0.05*motor',
  search: { starts: 2 },
};

/** Runs until it is cancelled, for all that a test can tell, and has a best design almost at once. */
export const endless = {
  name: 'endless',
  definitions: { n: 60, ring: 'circshift(eye(n), 1)' },
  parameters: [{ name: 'gain', size: 'n', nominal: 1, min: 0.1, max: 5 }],
  plant: { A: '0.6*eye(n) + 0.5*ring', B: 'diag(gain)' },
  noise: { W: '1 + 0.5*sin(1:n)' },
  weights: { Q: 1, R: 1 },
  designCost: '0.1*sum(gain)',
  search: { starts: 500, tolerance: 0 },
};

export const unstabilizable = {
  name: 'unreachable mode',
  plant: { A: '[1.5 0; 0 0.5]', B: '[0; 1]' },
  noise: { W: 1 },
  weights: { Q: 1, R: 1 },
  task: 'evaluate',
};

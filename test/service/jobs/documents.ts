// Those that never end let a test act on a job that is sure to be running.
import { ring } from '../../../bench/service/documents.js';

export { cart, ring } from '../../../bench/service/documents.js';

/** Minutes of starts, each of which stores iterates as it goes. */
export const endless = () => ring(40, { starts: 400 });

/** One evaluation of a minute or so, which compiles at once. */
export function longSolve(search = {}) {
  return {
    task: 'evaluate',
    definitions: { n: 60, load: 1 },
    plant: { A: '0.6*eye(n) + 0.39*circshift(eye(n), 1)', B: '[1; zeros(n - 1, 1)]' },
    noise: { W: 1 },
    weights: { Q: 'load', R: 1 },
    inner: { control: { route: 'sdp' } },
    scenarios: Array.from({ length: 30 }, (_, index) => ({ set: { load: index + 1 } })),
    search,
  };
}

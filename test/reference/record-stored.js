// Adds to `stored` what this engine would store of a few small jobs. Build first. It overwrites nothing,
// because those files stand for what earlier releases left in users' databases.
import { existsSync, writeFileSync } from 'node:fs';

import { ENGINE_VERSION, expandDuals, nextStep, openTask } from '#codesign';
import { compileProblem, problemHash } from '#problem';

const cart = {
  definitions: { friction: 0.1 },
  parameters: [{ name: 'motor', nominal: 1, min: 0.2, max: 5 }],
  plant: { time: 'continuous', dt: 0.1, A: '[0 1; 0 -friction]', B: '[0; motor]', C: 'eye(2)' },
  noise: { W: 0.001, V: 0.01 },
  weights: { Q: [10, 1], R: 0.5 },
  designCost: '0.05*motor',
  search: { starts: 1 },
};
const validation = { trajectories: 4, steps: 3 };
const hinf = { norm: 'hinf', gammaSquared: { timesMinimal: 3 } };

const documents = {
  lqg: { ...cart, inner: { objective: 'closed-loop' }, checkGradient: true, validation },
  riccati: {
    ...cart,
    constraints: ['motor^2 <= 2'],
    inner: { control: { effortCap: { fractionOfNominal: 0.8 } }, estimation: hinf },
  },
  sdp: {
    ...cart,
    inner: {
      control: { vertices: [{ set: { friction: 0.2 } }], varianceCap: [1, null] },
      estimation: { ...hinf, gainPenalty: { kind: 'l1', weight: 1e-5 } },
    },
  },
  'ekf-mpc': {
    ...cart,
    prior: { mean: [1, 0], covariance: 0.01 },
    inner: { kind: 'ekf-mpc', horizon: 3, constraints: ['x(2) >= -0.1'] },
    validation,
  },
  sensors: { ...cart, sensors: { price: 0.05, frontier: [1] } },
};

const base64 = (bytes) => Buffer.from(bytes).toString('base64');

function record(document) {
  const { problem } = compileProblem(document);
  const [tasks, outcomes, iterates] = [[], [], []];
  let next;
  while ((next = nextStep(problem, outcomes)).status === 'tasks') {
    for (const task of next.tasks) {
      const run = openTask(problem, task, null);
      const checkpoints = [];
      while (!run.done) {
        checkpoints.push(run.checkpoint());
        iterates.push({ start: task.start, ...run.step(() => {}) });
      }
      outcomes.push(run.end().outcome);
      const checkpoint = base64(checkpoints[checkpoints.length >> 1]);
      tasks.push({ ...task, spec: base64(task.spec), checkpoint, outcome: base64(outcomes.at(-1)) });
    }
  }
  const { result } = next;
  const { source } = result;
  const { duals } = iterates.find(
    (each) => each.start === source.start && each.iteration === source.iteration,
  );
  const { resolved } = problem;
  return {
    resolved,
    problemHash: problemHash(resolved),
    tasks,
    result,
    packed: base64(duals),
    duals: expandDuals(duals),
  };
}

for (const [name, document] of Object.entries(documents)) {
  const file = new URL(`stored/${ENGINE_VERSION}-${name}.json`, import.meta.url);
  if (!existsSync(file)) writeFileSync(file, `${JSON.stringify(record(document))}\n`);
}

import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';

import { LIMITS } from '#problem';

import { cart, compiled, expectFault, faultsOf, pendulum } from './support.js';

const k = (fields: object) => ({ parameters: [{ ...cart().parameters[0], ...fields }] });
const control = (options: object) => ({ inner: { control: options } });
const mpc = (options: object) => ({ inner: { kind: 'ekf-mpc', ...options } });
const ring = (n: number) => ({
  plant: { A: `eye(${n})`, B: `eye(${n})`, C: `eye(${n})` },
  weights: { Q: 1 },
});

type Case = [patch: object, pointer: string, message: RegExp];
const each = (base: (patch: object) => unknown, cases: Case[]) =>
  it.each(cases)('%j', (patch, pointer, message) => expectFault(base(patch), pointer, message));

describe('structure', () =>
  each(cart, [
    [{ wieghts: { Q: 1 }, weights: null }, '/wieghts', /Did you mean "weights"/],
    [{ weights: { R: null, r: 1 } }, '/weights/r', /Did you mean "R"/],
    [{ paramters: cart().parameters, parameters: null }, '/paramters', /Did you mean "parameters"/],
    [{ dt: 0.1 }, '/dt', /belongs under plant/],
    [{ search: { colour: 1 } }, '/search/colour', /keys here are starts, seed/],
    [{ plant: { time: 'continous', discretization: 'zoh' } }, '/plant/time', /Did you mean "continuous"/],
    [{ inner: { kind: 'mpc', horizon: 3 } }, '/inner/kind', /steady-state or ekf-mpc/],
    [{ plant: null }, '/plant', /missing/],
    [{ weights: null }, '/weights', /missing/],
    [{ parameters: { k: 1 } }, '/parameters', /Expected a list/],
    [{ definitions: { mass: { kg: 2 } } }, '/definitions/mass', /found a map/],
    [{ weights: { Q: [1, null] } }, '/weights/Q/1', /found null/],
    [{ scenarios: [3] }, '/scenarios/0', /Expected a map/],
    [{ constraints: [3, 'k <= 1'], search: {} }, '/constraints/0', /<=/],
    [{ search: { starts: 2.5 } }, '/search/starts', /whole number/],
    [{ search: { starts: 0 } }, '/search/starts', /at least 1/],
    [{ checkGradient: 'maybe' }, '/checkGradient', /true or false/],
    [{ name: 'a\0b' }, '/name', /NUL/],
    [{ labels: { '\ud800': 'x' } }, '/labels', /surrogate/],
    [{ labels: { '': 'x' } }, '/labels', /empty/],
    [{ plant: { dt: '0,1' } }, '/plant/dt', /decimal comma/],
    [{ definitions: { mass: '1,000*k' } }, '/definitions/mass', /thousands separator/],
    [{ definitions: { mass: '2024-01-31' } }, '/definitions/mass', /looks like a date/],
    [{ definitions: { mass: '5%' } }, '/definitions/mass', /percentage/],
  ]));

describe('names', () =>
  each(cart, [
    [{ plant: { A: '[0 1; -k/mas 0]' } }, '/plant/A', /mas.*mass/],
    [{ definitions: { unused: 'nothing' } }, '/definitions/unused', /nothing/],
    [{ definitions: { k: 1 } }, '/definitions/k', /already a parameter/],
    [{ definitions: { 'two words': 1 } }, '/definitions/two words', /cannot be used/],
    [{ at: { kk: 1 } }, '/at/kk', /not one of the parameters/],
    [{ plant: { operatingPoint: { y: 1 } } }, '/plant/operatingPoint/y', /x and u/],
    [{ scenarios: [{ set: { mas: 1 } }] }, '/scenarios/0/set/mas', /Did you mean "mass"/],
    [{ scenarios: [{ set: { k: 1 } }] }, '/scenarios/0/set/k', /is a parameter/],
    [{ scenarios: [{ name: 'a' }, { name: 'a' }] }, '/scenarios/1/name', /Two scenarios/],
    [{ definitions: { f: '@(s) s' }, weights: { R: 'f' } }, '/weights/R', /function/],
  ]));

describe('sizes', () =>
  each(cart, [
    [{ plant: { A: '[1 2 3; 4 5 6]' } }, '/plant/A', /square.*2×3/],
    [{ plant: { A: [[1, 2], [3]] } }, '/plant/A/1', /1 column.*2 columns/],
    [{ plant: { B: [1, 2, 3] } }, '/plant/B', /2×1.*3×1/],
    [{ plant: { B: 'ones(3, 2)' } }, '/plant/B', /2×3.*3×2.*Transpose/],
    [{ plant: { A: ['[0; 1]', '[1; 0]'] } }, '/plant/A', /4×1.*side by side/],
    [{ plant: { D: [1, 2] } }, '/plant/D', /1×1.*2×1/],
    [{ weights: { Q: 'eye(3)' } }, '/weights/Q', /2×2.*3×3/],
    [{ weights: { N: 1 } }, '/weights/N', /2×1.*1×1/],
    [{ prior: { mean: [1, 2, 3] } }, '/prior/mean', /2×1.*3×1/],
    [{ designCost: '[k k]' }, '/designCost', /1×1.*1×2/],
    [k({ nominal: [1, 2] }), '/parameters/0/nominal', /give it size: 2/],
    [k({ size: 1.5 }), '/parameters/0/size', /whole number/],
    [{ constraints: ['[k; k] <= [1 2 3]'] }, '/constraints/0', /2×1.*1×3/],
    [{ scenarios: [{ set: { mass: [1, 2] } }] }, '/scenarios/0/set/mass', /1×1.*2×1/],
    [control({ vertices: [{ set: { mass: [1, 2] } }] }), '/inner/control/vertices/0/set/mass', /1×1.*2×1/],
    [{ sensors: { price: [1, 2] } }, '/sensors/price', /1×1.*2×1/],
  ]));

describe('numbers', () =>
  each(cart, [
    [{ weights: { Q: '[1 2; 2 1]' } }, '/weights/Q', /semidefinite.*eigenvalue -1\b/],
    [
      { weights: { Q: '[1e8 2; 2 1e-8]*1e-30', R: 1 }, noise: { W: [1e8, -1e-3] } },
      '/noise/W',
      /entry 2 is negative/,
    ],
    [{ weights: { Q: '[1e6 2; 2 1e-6]*1e-30' } }, '/weights/Q', /indefinite/],
    [{ weights: { Q: '[1 0.5; 0 1]' } }, '/weights/Q', /symmetric.*0\.5/],
    [{ weights: { Q: '[9 k-3; 0 9]' } }, '/weights/Q', /symmetric, but at some designs/],
    [{ weights: { R: '2 - k' } }, '/weights/R', /at the baseline design it is negative/],
    [{ weights: { N: [3, 0] } }, '/weights/N', /\[Q N; N' R\]/],
    [{ weights: { R: null } }, '/weights/R', /missing/],
    [{ noise: { V: null } }, '/noise/V', /missing/],
    [{ noise: { V: Infinity } }, '/noise/V', /infinite/],
    [
      { noise: { V: 'mass - 1' }, scenarios: [{}, { name: 'light', set: { mass: 0.5 } }] },
      '/noise/V',
      /^In scenario "light": /,
    ],
    [
      { noise: { V: -1 }, scenarios: [{ set: { mass: 1 } }, { set: { mass: 3 } }] },
      '/noise/V',
      /^noise\.V must/,
    ],
    [{ plant: { dt: 0 } }, '/plant/dt', /above 0/],
    [{ plant: { dt: null } }, '/plant/dt', /missing/],
    [{ plant: { dt: 'k' } }, '/plant/dt', /must be constant.*k/],
    [k({ min: 6 }), '/parameters/0/min', /above its max/],
    [k({ max: null }), '/parameters/0/max', /finite max/],
    [k({ nominal: 0 }), '/parameters/0/nominal', /outside its bounds \[1, 5\]/],
    [{ at: { k: 5 + 5e-6 } }, '/at/k', /outside its bounds/],
    [{ search: { maxStep: { k: -1 } } }, '/search/maxStep/k', /negative/],
    [{ scenarios: [{ weight: -1 }] }, '/scenarios/0/weight', /negative/],
    [{ scenarios: [{ weight: 0 }] }, '/scenarios', /add up/],
    [{ constraints: ['k >= Inf'] }, '/constraints/0', /never hold/],
    [{ sensors: { price: -1 } }, '/sensors/price', /negative/],
    [{ sensors: { frontier: [1, 2] } }, '/sensors/frontier/1', /from 1 to 1/],
  ]));

describe('options', () =>
  each(cart, [
    [{ parameters: null, definitions: { k: 1 } }, '/parameters', /task: evaluate/],
    [{ plant: { B: null, C: null } }, '/plant', /nothing to control/],
    [{ plant: { A: null, B: null, C: null } }, '/plant', /either a matrix A/],
    [{ plant: { A: null } }, '/plant/A', /missing/],
    [{ plant: { inputs: [{ name: 'v' }] } }, '/plant/inputs', /A\*x \+ B\*u/],
    [{ plant: { time: null, discretization: 'zoh' } }, '/plant/discretization', /time: continuous/],
    [{ inner: { horizon: 3 } }, '/inner/horizon', /kind: ekf-mpc/],
    [mpc({ control: {} }), '/inner/control', /kind: steady-state/],
    [control({ norm: 'hinf' }), '/inner/control/gammaSquared', /needs gammaSquared/],
    [control({ gammaSquared: 2 }), '/inner/control/gammaSquared', /norm: hinf/],
    [
      control({ norm: 'hinf', gammaSquared: { timesMinimal: 1 } }),
      '/inner/control/gammaSquared/timesMinimal',
      /above 1/,
    ],
    [control({ norm: 'hinf', gammaSquared: 2, effortCap: 1 }), '/inner/control/effortCap', /norm: h2/],
    [{ inner: { estimation: { varianceCap: 1 } } }, '/inner/estimation/varianceCap', /inner\.control/],
    [control({ varianceCap: [1, 0] }), '/inner/control/varianceCap', /above 0/],
    [control({ route: 'riccati', gainMask: [1, 0] }), '/inner/control/route', /gainMask/],
    [control({ gainMask: [1, 2] }), '/inner/control/gainMask', /only 0 and 1/],
    [control({ certificateMask: '[1 1; 0 1]' }), '/inner/control/certificateMask', /symmetric/],
    [control({ certificateMask: '[1 0; 0 0]' }), '/inner/control/certificateMask', /diagonal entry 2/],
    [{ inner: { objective: 'closed-loop', control: { effortCap: 1 } } }, '/inner/objective', /effortCap/],
    [{ plant: { B: null }, ...control({ effortCap: 1 }) }, '/inner/control', /no inputs/],
    [{ plant: { C: null }, sensors: {} }, '/sensors', /has none/],
  ]));

describe('equations', () =>
  each(pendulum, [
    [{ plant: { A: 1 } }, '/plant/A', /either matrices/],
    [{ weights: { R: '1 + angle^2' } }, '/weights/R', /only on the parameters.*angle, which is a state/],
    [{ designCost: 'torque' }, '/designCost', /torque, which is an input/],
    [{ constraints: ['rate <= 1'] }, '/constraints/0', /inner\.constraints/],
    [{ plant: { outputs: 'eye(2)*angle' } }, '/plant/outputs', /vector.*2×2/],
    [
      { plant: { states: [{ name: 'angle', size: 2, dynamics: 'angle(1)' }], outputs: 'angle' } },
      '/plant/states/0/dynamics',
      /2×1.*1×1/,
    ],
    [{ plant: { inputs: [{ name: 'torque', min: 4, max: 'k' }] } }, '/plant/inputs/0/min', /above its max/],
    [mpc({ constraints: ['k <= 1'] }), '/inner/constraints/0', /top-level constraints/],
    [mpc({ reference: { angle: [1, 2] } }), '/inner/reference/angle', /1×13.*2×1/],
    [{ ...mpc({}), noise: { V: 'covariance(1,1)' } }, '/noise/V', /planned covariance/],
  ]));

describe('limits', () => {
  const many = (count: number, make: (index: number) => unknown) =>
    Array.from({ length: count }, (_, index) => make(index));
  it.each<[string, ...Case]>([
    ['parameters', k({ size: 1e9 }), '/parameters/0/size', /limit of 5,000 parameters/],
    ['starts', { search: { starts: LIMITS.starts + 1 } }, '/search/starts', /limit/],
    ['seed', { search: { seed: 2 ** 60 } }, '/search/seed', /limit/],
    ['trajectories', { validation: { trajectories: 1e9 } }, '/validation/trajectories', /limit/],
    ['horizon', mpc({ horizon: 1e9 }), '/inner/horizon', /limit/],
    ['planned inputs', { ...ring(20), ...mpc({ horizon: 500 }) }, '/inner/horizon', /limit/],
    ['scenarios', { scenarios: many(LIMITS.scenarios + 1, () => ({})) }, '/scenarios', /limit/],
    [
      'models',
      { ...ring(100), scenarios: many(900, () => ({})) },
      '/scenarios',
      /limit of \d+ for a plant of this size/,
    ],
    [
      'definitions',
      { definitions: Object.fromEntries(many(10_001, (i) => [`d${i}`, 1]) as any) },
      '/definitions',
      /limit/,
    ],
    ['matrix size', { plant: { A: 'zeros(1e5)' } }, '/plant/A', /limit on matrix size/],
    ['constraint rows', { constraints: ['k*ones(100) <= 1'] }, '/constraints/0', /limit/],
    ['exact sensors', { ...ring(13), sensors: { method: 'exact' } }, '/sensors/method', /12.*l1 or greedy/],
    [
      'SDP size',
      { ...ring(60), ...control({ route: 'sdp' }) },
      '/inner/control',
      /7,260 unknowns.*route: auto.*certificateMask/,
    ],
  ])('%s', (_, patch, pointer, message) => expectFault(cart(patch), pointer, message));

  it('lets the masks shrink an SDP back under its limit', () => {
    expect(
      compiled(cart({ ...ring(60), ...control({ gainMask: 'eye(60)' }) })).scenarios[0].control.route,
    ).toBe('sdp');
  });

  it.each([(name: string) => name, (name: string) => [[name]]])(
    'refuses an endless chain of definitions',
    (refer) => {
      const chain = Object.fromEntries(
        many(5000, (i) => [`d${i}`, i === 4999 ? 1 : refer(`d${i + 1}`)]) as any,
      );
      expect(faultsOf(cart({ definitions: { ...chain, mass: 'd0' } }))[0].message).toMatch(/limit/);
    },
  );

  it('stops at a hundred faults', () => {
    expect(faultsOf(cart({ weights: { Q: many(5000, () => true) } }))).toHaveLength(LIMITS.faults);
  });
});

describe('reporting', () => {
  it.each([
    [{ definitions: { mass: 'a', a: 'b', b: 'mass' } }],
    [k({ size: 'numel(k)' })],
    [{ plant: { dt: 'dt' } }],
    [{ plant: { B: 'B' } }],
    [{ plant: { A: 'eye(numel(x))' } }],
    [{ scenarios: [{ set: { mass: '2*mass' } }] }],
  ])('names the cycle in %j once', (patch) => {
    expect(faultsOf(cart(patch))).toMatchObject([{ message: expect.stringMatching(/itself|cycle/) }]);
  });

  it('gives all faults at once, each at its place in the text', () => {
    const text = [
      'parameters: [{ name: k, nominal: 1, min: 0, max: 2 }]',
      'plant:',
      '  A: [0 1; -k 0]',
      '  B: [0, 1]',
      '  C: [1, 0, 0]',
      'noise:',
      '  W: |',
      '    [1 0',
      '     0 kk]',
      '  V: "1 + y"',
      'weights: { Q: [1, -1], R: 1 }',
      'search: { strats: 3 }',
    ].join('\r\n');
    const places = faultsOf(text).map(({ pointer, line, column, source }) => [
      pointer,
      line,
      column,
      source!.line,
      source!.column,
    ]);
    expect(places.sort()).toEqual([
      ['/noise/V', 1, 5, 10, 11],
      ['/noise/W', 2, 4, 9, 8],
      ['/plant/C', undefined, undefined, 5, 3],
      ['/search/strats', undefined, undefined, 12, 11],
      ['/weights/Q', undefined, undefined, 11, 12],
    ]);
  });

  it('places a fault in JSON', () => {
    const text = JSON.stringify(cart({ designCost: '1 + y' }), null, 1);
    const [{ source }] = faultsOf(text);
    expect(text.split('\n')[source!.line - 1].slice(source!.column - 1)).toBe('y"');
  });

  it('names a decimal comma as the cause of a wrong size', () => {
    expectFault(
      stringify(cart()).replace('V: 0.1', 'V: [0,1]'),
      '/noise/V',
      /2×1.*If 0,1 has a decimal comma/,
    );
    expectFault(
      `${stringify(cart({ parameters: null }))}parameters: [{ name: k, min: 0,5, max: 5 }]`,
      '/parameters/0/min',
      /"0,5".*decimal comma/,
    );
  });

  it('explains rows that YAML has folded into one', () => {
    const text =
      'task: evaluate\nplant:\n  A: "[0 1\n    -1 0]"\n  B: [0, 1]\nnoise: { W: 1 }\nweights: { Q: 1, R: 1 }';
    expectFault(text, '/plant/A', /1×4.*YAML joins the lines/);
  });
});

import { describe, expect, it } from 'vitest';

import * as la from '#linalg';

import { steadyState } from '../../../libs/codesign/steady-state/index.js';
import { relativeError } from '../linalg/random-matrices.js';
import { merged } from '../problem/support.js';
import { failedChecks, matricesOf, open, randomDocument } from './support.js';

const hinf = { norm: 'hinf', gammaSquared: { timesMinimal: 1.5 } };
const inners = {
  H2: {},
  'the closed-loop objective': { objective: 'closed-loop' },
  'an effort cap': { control: { effortCap: { fractionOfNominal: 0.6 } } },
  'H-infinity': { control: hinf, estimation: hinf },
};
const documentWith = (inner) => merged(randomDocument(7), { definitions: { A0: '0.5*A1' }, inner });
const multiplier = (part, name) => la.fromRows(part.multipliers.find((entry) => entry.name === name).value);

describe('the H2 multipliers', () => {
  const { A, B, C, Q, R, N, W, V } = matricesOf(randomDocument(7));
  const { solve, report } = open(randomDocument(7));

  /** Each inequality is [top; I] Σ [top; I]ᵀ at the optimum, so its dual must annihilate [top; I]. */
  function expectComplementary(dual, top) {
    const product = la.multiply(dual, la.fromBlocks([[top], [la.identity(4)]]));
    expect(la.maxAbs(product)).toBeLessThan(1e-12 * la.maxAbs(dual));
    expect(la.isSemidefinite(dual)).toBe(true);
  }

  it('are complementary to the inequalities as the paper writes them', () => {
    const [{ control, estimation }] = steadyState.expandDuals(solve().solution);
    const [row] = report().scenarios;
    const [K, G] = [la.fromRows(row.control.gain), la.fromRows(row.estimation.gain)];
    expectComplementary(multiplier(control, 'lyapunov'), la.add(A, la.multiply(B, K)));
    expectComplementary(multiplier(control, 'epigraph'), K);
    expectComplementary(multiplier(estimation, 'lyapunov'), la.transpose(la.subtract(A, la.multiply(G, C))));
    expectComplementary(multiplier(estimation, 'epigraph'), la.transpose(G));
    expect(relativeError(la.block(multiplier(estimation, 'epigraph'), 0, 0, 3, 3), V)).toBeLessThan(1e-14);
  });

  it('make the Lagrangian stationary, with no gap', () => {
    const solved = solve();
    const [{ control }] = steadyState.expandDuals(solved.solution);
    const [S, E] = [multiplier(control, 'lyapunov'), multiplier(control, 'epigraph')];
    const [S11, S12, S22] = [la.block(S, 0, 0, 4, 4), la.block(S, 0, 4, 4, 4), la.block(S, 4, 4, 4, 4)];
    const bySigma = la.add(
      S11,
      S22,
      la.block(E, 2, 2, 4, 4),
      la.scale(2, la.symmetrize(la.transposeMultiply(A, S12))),
    );
    expect(relativeError(bySigma, Q)).toBeLessThan(1e-11);
    expect(
      relativeError(la.add(la.block(E, 0, 2, 2, 4), la.transposeMultiply(B, S12)), la.transpose(N)),
    ).toBeLessThan(1e-11);
    expect(relativeError(la.block(E, 0, 0, 2, 2), R)).toBeLessThan(1e-14);
    expect(la.dot(S11, W) / solved.control).toBeCloseTo(1, 12);
  });
});

describe.each(Object.entries(inners))('under %s', (_, inner) => {
  const document = documentWith(inner);

  it("each half's sensitivities are the derivatives of its own value", () => {
    const { at, solve } = open(document);
    const [duals] = steadyState.expandDuals(solve().solution);
    const changes = matricesOf(randomDocument(7), 1);
    Object.entries<any>(changes).forEach(([name, change], i) => {
      const [up, down] = [1e-6, -1e-6].map((step) => solve({ design: at.design.with(i, step) }));
      for (const side of ['control', 'estimation']) {
        const rows = duals[side].sensitivities[name];
        expect(rows ? la.dot(la.fromRows(rows), change) : 0, `${side} by ${name}`).toBeCloseTo(
          (up[side] - down[side]) / 2e-6,
          5,
        );
      }
    });
  });

  it('the audit catches a change in any stored number', () => {
    const { solve, audit } = open(document);
    const { solution } = solve();
    const [scenario] = solution.scenarios;
    const targets = ['control', 'estimation'].flatMap((side) =>
      ['value', 'effortMultiplier', 'gammaSquared', 'K', 'P', 'Sigma', 'Ac', 'R']
        .filter((field) => scenario[side].solution[field] !== null)
        .map((field) => [side, 'solution', field]),
    );
    if (scenario.coupling) targets.push(['coupling', 'A'], ['coupling', 'shift']);
    for (const path of targets) {
      const altered = structuredClone(solution);
      const owner = path.slice(0, -1).reduce((part, key) => part[key], altered.scenarios[0]);
      const field = path.at(-1)!;
      if (typeof owner[field] === 'number') owner[field] *= 1.0001;
      else owner[field].data[0] += 1e-4 * la.maxAbs(owner[field]);
      expect(failedChecks(audit(altered)), path.join('.')).not.toEqual([]);
    }
  });

  it('the audit catches the solution of another design', () => {
    const { at, solve, audit } = open(document);
    at.design.forEach((_, i) => {
      expect(
        failedChecks(audit(solve({ design: at.design.with(i, 1e-3) }).solution)),
        `parameter ${i}`,
      ).not.toEqual([]);
    });
  });
});

it('the audit refuses the solution that does not stabilise', () => {
  const { solve, audit } = open({ plant: { A: 2, B: 1 }, weights: { Q: 0, R: 1 }, noise: { W: 0 } });
  const { solution } = solve();
  const zero = la.zeros(1);
  Object.assign(solution.scenarios[0].control.solution, { P: zero, K: zero, Ac: la.identity(1, 2) });
  expect(failedChecks(audit(solution))).toEqual(['control-stability']);
});

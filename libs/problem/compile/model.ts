import type { Value as Written } from '#contract';
import { SymbolicMatrix } from '#expression';

import { dotted } from '../pointer.js';
import type { Model } from '../problem.types.js';
import { FieldError } from '../report.js';
import type { Environment } from './environment.js';
import { compilePlant, type Plant } from './plant.js';
import { asSemidefinite, checkJointWeight } from './semidefinite.js';
import { asColumn, asMatrix } from './shapes.js';

type Dimension = 'perState' | 'perInput' | 'perOutput';

function warnUnused({ compilation }: Environment, pointer: string, reason: string): void {
  compilation.report.warn('unused-key', pointer, `${dotted(pointer)} is ignored, because ${reason}.`);
}

/** A weight or covariance, which must be given exactly when there is something for it to apply to. */
function square(
  environment: Environment,
  written: Written | undefined,
  pointer: string,
  dimension: Dimension,
): SymbolicMatrix {
  const { compilation } = environment;
  const given = written === undefined ? undefined : environment.matrix(written, pointer);
  const extent = compilation.layout[dimension];
  if (extent.size === 0) {
    if (given?.count) warnUnused(environment, pointer, `the plant has no ${extent.per}s`);
    return SymbolicMatrix.zeros(compilation.graph, 0, 0);
  }
  if (given) return asSemidefinite(compilation, given, extent, pointer);
  compilation.report.relyOn(pointer);
  throw new FieldError(
    pointer,
    `${dotted(pointer)} is missing. Give one number, one per ${extent.per}, or a matrix.`,
  );
}

function compileWeights(environment: Environment): Model['weights'] {
  const { compilation } = environment;
  const { document, graph, layout, report } = compilation;
  const written = document.weights;
  const { terminal, ...weights } = report.all({
    Q: () => square(environment, written.Q, '/weights/Q', 'perState'),
    R: () => square(environment, written.R, '/weights/R', 'perInput'),
    N: () => {
      const given = environment.matrix(written.N ?? 0, '/weights/N');
      if (layout.perInput.size > 0) return asMatrix(given, layout.perState, layout.perInput, '/weights/N');
      if (written.N) warnUnused(environment, '/weights/N', 'the plant has no inputs');
      return SymbolicMatrix.zeros(graph, layout.perState.size, 0);
    },
    terminal: () => {
      if (written.terminal === undefined) return undefined;
      if (document.inner?.kind === 'ekf-mpc')
        return square(environment, written.terminal, '/weights/terminal', 'perState');
      return void warnUnused(environment, '/weights/terminal', 'only ekf-mpc has a last step');
    },
  });
  if (written.N && weights.N.count > 0) checkJointWeight(compilation, weights);
  return { ...weights, terminal: terminal ?? weights.Q };
}

/** The plant, noise, prior and weights under one environment's definitions. */
export function compileModel(environment: Environment): Model & Plant {
  const { document, layout, report } = environment.compilation;
  const { noise = {}, prior = {} } = document;
  const sampled = document.plant.time === 'continuous' || noise.kind === 'spectral-density';
  const { plant, ...parts } = report.all({
    dt: () => (sampled || document.plant.dt !== undefined ? environment.dt() : null),
    plant: () => compilePlant(environment),
    noise: () =>
      report.all({
        W: () => square(environment, noise.W, '/noise/W', 'perState'),
        V: () => square(environment, noise.V, '/noise/V', 'perOutput'),
      }),
    prior: () =>
      report.all({
        mean: () =>
          asColumn(environment.matrix(prior.mean ?? 0, '/prior/mean'), layout.perState, '/prior/mean'),
        covariance: () => square(environment, prior.covariance ?? 0, '/prior/covariance', 'perState'),
      }),
    weights: () => compileWeights(environment),
  });
  return { ...plant, ...parts };
}

import type { ProblemDocument } from '#contract';
import type { Scalar } from '#expression';

import type { CompiledProblem } from '../problem.types.js';
import { FieldError } from '../report.js';
import { resolveDocument } from '../resolved/resolve-document.js';
import type { Compilation } from './compilation.js';
import { compileDesignConstraints } from './constraints.js';
import { compileEkfMpc } from './ekf-mpc.js';
import { checkPlantKeys } from './plant.js';
import { compileSearch, compileSensors, compileValidation } from './settings.js';
import { wrongSize } from './shapes.js';
import { compileSteadyState } from './steady-state.js';

const INNER_KEYS = {
  'steady-state': ['objective', 'control', 'estimation'],
  'ekf-mpc': ['horizon', 'linearization', 'constraints', 'reference', 'probing', 'enforcePositiveCovariance'],
} as const;

function compileInner(
  compilation: Compilation,
): ReturnType<typeof compileSteadyState | typeof compileEkfMpc> {
  const { inner = {} } = compilation.document;
  const { report } = compilation;
  report.relyOn('/inner/kind');
  const [kind, other] =
    inner.kind === 'ekf-mpc'
      ? (['ekf-mpc', 'steady-state'] as const)
      : (['steady-state', 'ekf-mpc'] as const);
  for (const key of INNER_KEYS[other].filter((name) => inner[name] !== undefined)) {
    report.refuse(
      `/inner/${key}`,
      `inner.${key} belongs to kind: ${other}, but the kind is ${kind}. Change the kind, or remove the key.`,
    );
  }
  return kind === 'ekf-mpc' ? compileEkfMpc(compilation) : compileSteadyState(compilation);
}

function compileDesignCost({ document, base }: Compilation): Scalar {
  const cost = base.matrix(document.designCost ?? 0, '/designCost');
  if (cost.count === 1) return cost.get(0, 0);
  throw wrongSize('/designCost', 'one number (1×1)', cost, ' Put it in sum(…).');
}

function checkTask({ document, report }: Compilation): void {
  report.relyOn('/task');
  if (document.task === 'evaluate' || document.parameters?.length || document.sensors) return;
  throw new FieldError(
    '/parameters',
    'There is nothing to optimise. Declare parameters, or set task: evaluate.',
  );
}

/** Runs last, when all that the problem needs has been evaluated. A definition left over must still be valid. */
function checkUnused({ document, base, layout, mentioned, report }: Compilation): void {
  for (const [index, { name }] of (document.parameters ?? []).entries()) {
    if (mentioned.has(name)) continue;
    report.warn(
      'unused-parameter',
      `/parameters/${index}`,
      `Nothing depends on the parameter ${name}, so any value is as good as another.`,
    );
  }
  report.each([...layout.definitions.keys()].sort(), (name) => base.scope.lookup(name));
}

function discretizationOf({ plant, inner }: ProblemDocument): CompiledProblem['discretization'] {
  if (plant.time !== 'continuous') return null;
  return plant.discretization ?? (inner?.kind === 'ekf-mpc' && plant.states !== undefined ? 'rk4' : 'zoh');
}

/** Compiles a document of the right structure. The result stands only if the report has no faults. */
export function compileDocument(compilation: Compilation): CompiledProblem {
  const { document, base, graph, layout, report } = compilation;
  report.attempt(() => checkTask(compilation));
  // The order is fixed here and owes nothing to the order of the keys, so every spelling builds the same graph.
  const {
    inner,
    keys: _checked,
    unused: _alsoChecked,
    ...parts
  } = report.all({
    parameters: compilation.parameters,
    states: layout.states,
    inputs: layout.inputs,
    outputCount: layout.outputCount,
    keys: () => checkPlantKeys(compilation),
    inner: () => compileInner(compilation),
    designCost: () => compileDesignCost(compilation),
    constraints: () => compileDesignConstraints(base),
    sensors: () => compileSensors(compilation),
    search: () => compileSearch(compilation),
    validation: () => compileValidation(compilation),
    unused: () => checkUnused(compilation),
  });
  const problem = {
    ...parts,
    ...inner,
    graph,
    name: document.name ?? null,
    labels: document.labels ?? {},
    task: document.task ?? 'optimize',
    checkGradient: document.checkGradient ?? false,
    discretization: discretizationOf(document),
    noiseKind: document.noise?.kind ?? 'per-step',
    warnings: report.warnings,
  };
  return { ...problem, resolved: resolveDocument(document, problem) };
}

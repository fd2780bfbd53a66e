import { LIMITS } from '../limits.js';
import { child } from '../pointer.js';
import type { Scenario } from '../problem.types.js';
import { FieldError } from '../report.js';
import { counted, quote } from '../wording.js';
import type { Compilation } from './compilation.js';
import type { Environment } from './environment.js';

/** Refuses, before any is built, more copies of the model than memory should hold. */
function checkModelCount({ document, layout, report }: Compilation, scenarios: number): void {
  if (scenarios > LIMITS.scenarios) {
    throw new FieldError(
      '/scenarios',
      `${counted(scenarios, 'scenario')} are past the limit of ${counted(LIMITS.scenarios, 'scenario')}.`,
    );
  }
  const { control, estimation } = document.inner ?? {};
  const models = scenarios * (1 + (control?.vertices?.length ?? 0) + (estimation?.vertices?.length ?? 0));
  const order =
    report.attempt(() => layout.perState.size + layout.perInput.size + layout.outputCount())?.result ?? 1;
  const allowed = Math.min(LIMITS.models, Math.floor(LIMITS.modelEntries / order ** 2));
  if (models <= allowed) return;
  throw new FieldError(
    scenarios > 1 ? '/scenarios' : '/inner',
    `The scenarios and vertices make ${counted(models, 'model')}, past the limit of ${allowed} for a plant of this size.`,
  );
}

/** Compiles one part per scenario, under its definitions. A document without scenarios has one, `nominal`. */
export function compileScenarios<Part>(
  compilation: Compilation,
  compile: (environment: Environment) => Part,
): (Part & Pick<Scenario, 'name' | 'weight'>)[] {
  const { document, base, report } = compilation;
  const declared = document.scenarios?.length ? document.scenarios : [{ name: 'nominal' }];
  checkModelCount(compilation, declared.length);
  const names = declared.map(({ name }, index) => name ?? `scenario ${index + 1}`);
  const settings = declared.map(({ set = {} }, index) =>
    Object.keys(set).length > 0 ? `scenario ${quote(names[index])}` : '',
  );
  report.scenarios = settings;

  const scenarios = report.each(declared, ({ weight = 1, set = {} }, index) => {
    const pointer = child('/scenarios', index);
    const name = names[index];
    if (names.indexOf(name) < index)
      report.refuse(`${pointer}/name`, `Two scenarios are named ${quote(name)}.`);
    const { part, share } = report.all({
      share: () => base.nonNegative(weight, `${pointer}/weight`),
      part: () => base.under(set, `${pointer}/set`, settings[index], compile),
    });
    return { ...part, name, weight: share };
  });
  const total = scenarios.reduce((sum, { weight }) => sum + weight, 0);
  if (total > 0 && total < Infinity)
    return scenarios.map((scenario) => ({ ...scenario, weight: scenario.weight / total }));
  throw new FieldError(
    '/scenarios',
    'The weights of the scenarios must add up to a positive, finite number.',
  );
}

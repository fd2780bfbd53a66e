import type { NamedValues, Value as Written } from '#contract';
import { listValue, matrixValue, Scope, SymbolicMatrix, type Value } from '#expression';

import { child, dotted, isWithin } from '../pointer.js';
import { Abandoned, FieldError } from '../report.js';
import { quote, rounded, suggestion } from '../wording.js';
import type { Compilation } from './compilation.js';
import type { Dependence } from './layout.js';
import { plantMatrix } from './plant.js';
import { asWhole, requireFinite } from './shapes.js';

/** A value, and where it was written. */
interface Field {
  readonly written: Written | undefined;
  readonly pointer: string;
}

const describe = (value: Value): string => (value.kind === 'matrix' ? value.matrix.shape : `a ${value.kind}`);

/** A replacement must be what the definition is, except that a vector may lie either way. */
function fitted(replacement: Value, original: Value, name: string, pointer: string): Value {
  if (describe(replacement) === describe(original)) return replacement;
  if (replacement.kind === 'matrix' && original.kind === 'matrix') {
    const turned = replacement.matrix.transpose();
    const fits = turned.isVector && turned.shape === original.matrix.shape;
    if (fits) return turned.cols === 1 ? listValue(turned) : matrixValue(turned);
  }
  throw new FieldError(
    pointer,
    `The definition of ${name} is ${describe(original)}, but this value is ${describe(replacement)}. A set cannot change a size.`,
  );
}

/**
 * The meaning of every name, under the document's definitions and any that a scenario or vertex replaces.
 * Whatever a replacement cannot reach is taken from the parent, so fifty scenarios cost only their differences.
 */
export class Environment {
  readonly scope: Scope;
  private readonly matrices = new Map<string, SymbolicMatrix>();
  private readonly used = new Set<string>();
  /** The names whose meaning may differ from the parent's. */
  private readonly changed: ReadonlySet<string>;

  constructor(
    readonly compilation: Compilation,
    private readonly parent?: Environment,
    private readonly replacements: ReadonlyMap<string, Field> = new Map(),
  ) {
    const { graph, report, layout, mentioned } = compilation;
    this.changed = parent ? this.dependentsOf(replacements.keys()) : new Set();
    this.scope = new Scope(graph, ({ code, label, message }) => report.warn(code, label, message));
    for (const [name, variables] of layout.variables) {
      this.scope.define(name, () => {
        mentioned.add(name);
        // Like a list, it is a column without its writer having said so, and deserves the same warning.
        return listValue(variables());
      });
    }
    for (const key of layout.plantNames) {
      this.scope.define(key, () =>
        matrixValue(key === 'dt' ? SymbolicMatrix.scalar(graph, this.dt()) : plantMatrix(this, key)),
      );
    }
    for (const name of layout.definitions.keys()) this.scope.define(name, () => this.evaluate(name));
  }

  /** This environment with a `set` on top. Names that are no definitions are refused and left out. */
  with(set: NamedValues, pointer: string): Environment {
    const { report, layout } = this.compilation;
    const replacements = new Map<string, Field>();
    for (const [name, written] of Object.entries(set)) {
      if (layout.definitions.has(name)) replacements.set(name, { written, pointer: child(pointer, name) });
      else report.refuse(child(pointer, name), notADefinition(name, this.compilation));
    }
    return new Environment(this.compilation, this, replacements);
  }

  /** Compiles something under a `set`, and checks the `set` itself. `setting` names it in messages. */
  under<Result>(
    set: NamedValues,
    pointer: string,
    setting: string,
    compile: (environment: Environment) => Result,
  ): Result {
    const { report } = this.compilation;
    report.relyOn(pointer);
    if (Object.keys(set).length === 0) return compile(this);
    const environment = this.with(set, pointer);
    const compiled = report.attempt(() => report.within(setting, () => compile(environment)));
    const idle = Object.keys(set).filter(
      (name) => environment.replacements.has(name) && !environment.used.has(name),
    );
    report.each(idle, (name) => environment.scope.lookup(name));
    if (compiled === undefined) throw new Abandoned();
    for (const name of idle) {
      report.warn(
        'unused-set',
        child(pointer, name),
        `Setting ${name} has no effect: the plant, noise and weights do not use it.`,
      );
    }
    return compiled.result;
  }

  /** A field's value, which may hold Inf. */
  unbounded(written: Written | undefined, pointer: string, dependence: Dependence): SymbolicMatrix {
    const known = this.matrices.get(pointer);
    if (known) return known;
    const { values, layout } = this.compilation;
    if (this.parent && !values.namesIn(written, pointer).some((name) => this.changed.has(name))) {
      return this.parent.unbounded(written, pointer, dependence);
    }
    const value = values.read(written, pointer, this.scope);
    if (value.kind !== 'matrix') {
      const advice = value.kind === 'function' ? ' Call it with its arguments.' : '';
      throw new FieldError(
        pointer,
        `${dotted(pointer)} needs numbers, but this is a ${value.kind}.${advice}`,
      );
    }
    layout.restrict(value.matrix, pointer, dependence);
    this.matrices.set(pointer, value.matrix);
    return value.matrix;
  }

  matrix(
    written: Written | undefined,
    pointer: string,
    dependence: Dependence = 'parameters',
  ): SymbolicMatrix {
    return requireFinite(this.unbounded(written, pointer, dependence), pointer);
  }

  number(written: Written | undefined, pointer: string): number {
    const matrix = this.matrix(written, pointer, 'nothing');
    if (matrix.count === 1) return matrix.values()![0];
    throw new FieldError(pointer, `${dotted(pointer)} must be one number (1×1), but it is ${matrix.shape}.`);
  }

  numberAbove(least: number, written: Written | undefined, pointer: string): number {
    const value = this.number(written, pointer);
    if (value > least) return value;
    throw new FieldError(pointer, `${dotted(pointer)} must be above ${least}, not ${rounded(value)}.`);
  }

  nonNegative(written: Written | undefined, pointer: string): number {
    const value = this.number(written, pointer);
    if (value >= 0) return value;
    throw new FieldError(pointer, `${dotted(pointer)} must not be negative, but it is ${rounded(value)}.`);
  }

  wholeNumber(least: number, written: Written | undefined, pointer: string): number {
    const value = this.number(written, pointer);
    const whole = asWhole(value);
    if (whole !== undefined && whole >= least) return whole;
    const need = whole === undefined ? 'a whole number' : `at least ${least}`;
    throw new FieldError(pointer, `${dotted(pointer)} must be ${need}, not ${value}.`);
  }

  dt(): number {
    const { document, report } = this.compilation;
    report.relyOn('/plant/dt');
    if (document.plant.dt !== undefined) return this.numberAbove(0, document.plant.dt, '/plant/dt');
    throw new FieldError(
      '/plant/dt',
      'plant.dt is missing. A continuous plant, spectral-density noise and the name dt each need the sampling period.',
    );
  }

  private definition(name: string): Field {
    const own = this.replacements.get(name) ?? this.parent?.definition(name);
    return (
      own ?? { written: this.compilation.layout.definitions.get(name), pointer: child('/definitions', name) }
    );
  }

  private evaluate(name: string): Value {
    if (this.parent && !this.changed.has(name)) return this.parent.scope.lookup(name)!;
    const { values, base } = this.compilation;
    const { written, pointer } = this.definition(name);
    this.used.add(name);
    const value = values.read(written, pointer, this.scope);
    return isWithin(pointer, '/definitions') ? value : fitted(value, base.scope.lookup(name)!, name, pointer);
  }

  /** These names, and all that are defined through them. */
  private dependentsOf(names: Iterable<string>): Set<string> {
    const { document, layout, values } = this.compilation;
    const fields = new Map(Array.from(layout.definitions.keys(), (name) => [name, this.definition(name)]));
    for (const key of layout.plantNames)
      fields.set(key, { written: document.plant[key], pointer: `/plant/${key}` });
    const users = new Map<string, Set<string>>();
    for (const [user, { written, pointer }] of fields) {
      for (const name of values.namesIn(written, pointer))
        users.set(name, (users.get(name) ?? new Set()).add(user));
    }
    const reached = new Set(names);
    for (const name of reached) for (const user of users.get(name) ?? []) reached.add(user);
    return reached;
  }
}

function notADefinition(name: string, { layout }: Compilation): string {
  const role = layout.roleOf(name);
  if (role !== undefined) return `${quote(name)} is ${role}, and a set replaces only definitions.`;
  return `There is no definition named ${quote(name)}.${suggestion(name, [...layout.definitions.keys()], 'definitions')}`;
}

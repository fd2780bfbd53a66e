import type { NamedValues, Scalar as WrittenScalar, Value as Written } from '#contract';
import { isName, stackVertically, SymbolicMatrix, variablesOf } from '#expression';

import { LIMITS } from '../limits.js';
import { child, dotted } from '../pointer.js';
import type { Block, Variables } from '../problem.types.js';
import { Abandoned, FieldError, Halted } from '../report.js';
import { counted, quote, rounded, suggestion } from '../wording.js';
import type { Compilation } from './compilation.js';
import { once } from './once.js';
import { isMatrixPlant, MATRIX_KEYS, matrixPlantSize, outputCount, type MatrixKey } from './plant-sizes.js';
import type { Extent } from './shapes.js';

type Group = 'parameters' | 'states' | 'inputs';
type Role = 'a definition' | 'a parameter' | 'a state' | 'an input' | 'the planned covariance';

/** The most that a field may depend on. Each level includes those before it. */
export type Dependence = 'nothing' | 'parameters' | 'plant';

const ROLES = { parameters: 'a parameter', states: 'a state', inputs: 'an input' } as const;
const POINTERS = { parameters: '/parameters', states: '/plant/states', inputs: '/plant/inputs' } as const;

const RULES: Record<Dependence, { readonly allowed: readonly Role[]; readonly words: string }> = {
  nothing: { allowed: [], words: 'must be constant' },
  parameters: { allowed: ['a parameter'], words: 'may depend only on the parameters' },
  plant: { allowed: Object.values(ROLES), words: 'may depend only on parameters, states and inputs' },
};

interface Member {
  readonly name: string;
  readonly variables: () => SymbolicMatrix;
}

/**
 * The names that a document declares, and the sizes of its vectors. A size may be an expression in other
 * names, so each is worked out when it is first needed.
 */
export class Layout {
  readonly definitions = new Map<string, Written>();
  /** By the name that expressions use. */
  readonly variables = new Map<string, () => SymbolicMatrix>();
  readonly parameters: () => Variables;
  readonly states: () => Variables;
  readonly inputs: () => Variables;
  readonly outputCount = once(() => this.limited(outputCount(this.compilation), 'outputs', '/plant'));
  readonly covariance = once(() => this.symmetricVariables());
  private readonly roles = new Map<string, Role>();
  private readonly declared = new Map<string, string>();

  constructor(private readonly compilation: Compilation) {
    const { parameters = [], plant, definitions = {}, inner } = compilation.document;
    this.parameters = this.joined('parameters', this.declare('parameters', parameters));
    const states = this.declare('states', plant.states ?? []);
    const inputs = this.declare('inputs', (plant.states && plant.inputs) ?? []);
    this.declareDefinitions(definitions);
    if (isMatrixPlant(plant) && plant.states === undefined) {
      states.push(this.builtIn('x', 'states'));
      if (plant.B !== undefined) inputs.push(this.builtIn('u', 'inputs'));
    }
    this.states = this.joined('states', states);
    this.inputs = this.joined('inputs', inputs);
    if (inner?.kind === 'ekf-mpc' && !this.declares('covariance')) {
      this.variables.set('covariance', this.covariance);
      this.roles.set('covariance', 'the planned covariance');
    }
  }

  get perState(): Extent {
    return { size: this.states().names.length, per: 'state' };
  }

  get perInput(): Extent {
    return { size: this.inputs().names.length, per: 'input' };
  }

  get perOutput(): Extent {
    return { size: this.outputCount(), per: 'output' };
  }

  /** The keys of the plant that expressions can name, as in `C'*C`, unless the user has taken the name. */
  get plantNames(): ('dt' | MatrixKey)[] {
    const matrices = MATRIX_KEYS.filter((key) => this.compilation.document.plant[key] !== undefined);
    return ['dt' as const, ...matrices].filter((name) => !this.declares(name));
  }

  private declares(name: string): boolean {
    return this.declared.has(name);
  }

  /** Takes a declared name, or a variable's such as `omega(2)`. */
  roleOf(name: string): Role | undefined {
    return this.roles.get(name.replace(/\(.*/, ''));
  }

  /** Refuses a field that depends on more than it may. */
  restrict(matrix: SymbolicMatrix, pointer: string, dependence: Dependence): void {
    if (matrix.isConstant()) return;
    const { allowed, words } = RULES[dependence];
    const stray = variablesOf(matrix).find((name) => !allowed.includes(this.roleOf(name)!));
    if (stray === undefined) return;
    throw new FieldError(
      pointer,
      `${dotted(pointer)} ${words}, but it depends on ${stray}, which is ${this.roleOf(stray)}.`,
    );
  }

  /** Refuses the keys of a map, such as `at`, that name none of these blocks. */
  checkKeys(values: NamedValues, blocks: readonly Block[], pointer: string, what: string): void {
    const names = blocks.map(({ name }) => name);
    for (const key of Object.keys(values).filter((name) => !names.includes(name))) {
      const message = `${quote(key)} is not one of the ${what}.${suggestion(key, names, what)}`;
      this.compilation.report.refuse(child(pointer, key), message);
    }
  }

  private claim(name: string, role: Role, pointer: string): boolean {
    const earlier = this.declared.get(name);
    if (!isName(name)) {
      const rule = 'A name starts with a letter, and has only letters, digits and underscores.';
      this.compilation.report.refuse(pointer, `${quote(name)} cannot be used in expressions. ${rule}`);
    } else if (earlier !== undefined) {
      const message = `The name ${name} is already ${this.roles.get(name)}, at ${dotted(earlier)}. Rename one of the two.`;
      this.compilation.report.refuse(pointer, message);
    } else {
      this.declared.set(name, pointer);
      this.roles.set(name, role);
      return true;
    }
    return false;
  }

  private declareDefinitions(definitions: NamedValues): void {
    const entries = Object.entries(definitions);
    this.haltPast(entries.length, 'definitions', '/definitions');
    for (const [name, written] of entries) {
      if (this.claim(name, 'a definition', child('/definitions', name))) this.definitions.set(name, written);
    }
  }

  private declare(group: Group, declarations: readonly { name: string; size?: WrittenScalar }[]): Member[] {
    this.haltPast(declarations.length, group, POINTERS[group]);
    return declarations.map(({ name, size = 1 }, index) => {
      const pointer = child(POINTERS[group], index);
      const variables = once(() => this.newVariables(name, this.size(size, group, `${pointer}/size`)));
      if (this.claim(name, ROLES[group], `${pointer}/name`)) this.variables.set(name, variables);
      else this.compilation.report.markDamaged(pointer);
      return { name, variables };
    });
  }

  /** A matrix plant's `x` and `u`, which a user's names hide like any other built-in one. */
  private builtIn(name: string, group: 'states' | 'inputs'): Member {
    const label = this.declares(name) ? `plant.${name}` : name;
    const pointer = group === 'states' ? '/plant/A' : '/plant/B';
    const size = (): number => this.limited(matrixPlantSize(this.compilation, group), group, pointer);
    const variables = once(() => this.newVariables(label, size()));
    this.roles.set(label, ROLES[group]);
    if (label === name) this.variables.set(name, variables);
    return { name, variables };
  }

  private newVariables(name: string, size: number): SymbolicMatrix {
    return SymbolicMatrix.variables(this.compilation.graph, name, size);
  }

  private size(written: WrittenScalar, group: Group, pointer: string): number {
    const size = this.compilation.base.number(written, pointer);
    if (Number.isInteger(size) && size >= 1) return this.limited(size, group, pointer);
    throw new FieldError(
      pointer,
      `${dotted(pointer)} must be a whole number from 1 up, not ${rounded(size)}.`,
    );
  }

  private joined(group: Group, members: readonly Member[]): () => Variables {
    return once(() => {
      const { graph, report } = this.compilation;
      if (group === 'states' && members.length === 0) throw new Abandoned();
      const parts = report.each(members, ({ variables }) => variables());
      const blocks: Block[] = [];
      const names: string[] = [];
      for (const [index, { count: size }] of parts.entries()) {
        const { name } = members[index];
        blocks.push({ name, offset: names.length, size });
        this.limited(names.length + size, group, POINTERS[group]);
        for (let entry = 1; entry <= size; entry++) names.push(size === 1 ? name : `${name}(${entry})`);
      }
      const variables = names.length > 0 ? stackVertically(graph, parts) : SymbolicMatrix.zeros(graph, 0, 1);
      return { blocks, names, variables };
    });
  }

  private symmetricVariables(): SymbolicMatrix {
    const { graph } = this.compilation;
    const { size } = this.perState;
    const all = SymbolicMatrix.variables(graph, 'covariance', size, size);
    return SymbolicMatrix.build(graph, size, size, (i, j) => all.get(Math.min(i, j), Math.max(i, j)));
  }

  private limited(count: number, group: Group | 'outputs' | 'definitions', pointer: string): number {
    if (count <= LIMITS[group]) return count;
    const [found, limit] = [count, LIMITS[group]].map((figure) => counted(figure, group, group));
    throw new FieldError(pointer, `This makes ${found}, past the limit of ${limit}.`);
  }

  private haltPast(count: number, group: Group | 'definitions', pointer: string): void {
    if (!this.compilation.report.attempt(() => this.limited(count, group, pointer))) throw new Halted();
  }
}

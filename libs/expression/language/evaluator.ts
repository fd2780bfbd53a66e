import { ExpressionError } from '../expression-error.js';
import { builtins, callBuiltin } from '../functions/index.js';
import type { Graph } from '../graph/graph.js';
import { COST, limitError } from '../limits.js';
import { stackHorizontally, stackVertically } from '../matrix/assemble.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { quote, type Span } from '../source.js';
import type { BinaryNode, CallNode, Expression, LambdaNode, MatrixNode } from '../syntax/tree.js';
import { extent, index } from './indexing.js';
import { binaryOperation, broadcasts, truthOf, unaryOperation } from './operators.js';
import { range } from './range.js';
import { unknownName } from './unknown-name.js';
import {
  inheritedOrientation,
  matrixValue,
  requireMatrix,
  type FunctionValue,
  type MatrixValue,
  type Value,
} from './value.js';

/** What an evaluator asks of the scope that it serves. */
export interface Surroundings {
  lookup(name: string): Value | undefined;
  names(): Iterable<string>;
  /** Told of each pair of operands that is broadcast. */
  noteBroadcast(left: Value, right: Value, span: Span): void;
}

interface Frame {
  /** The arguments of the functions that enclose this point. */
  readonly locals?: ReadonlyMap<string, Value>;
  readonly end?: number;
}

/** Turns syntax trees into nodes of a graph. */
export class Evaluator {
  private depth = 0;

  constructor(
    private readonly graph: Graph,
    private readonly surroundings: Surroundings,
  ) {}

  value(node: Expression, frame: Frame = {}): Value {
    const { graph } = this;
    try {
      if (++this.depth > graph.limits.evaluationDepth) {
        const advice = 'a function may be calling itself, or a chain of definitions is too long';
        throw limitError('evaluation depth', graph.limits.evaluationDepth, 'levels', advice);
      }
      graph.spend(COST.visit);
      return this.visit(node, frame);
    } catch (error) {
      throw located(error, node);
    } finally {
      this.depth--;
    }
  }

  private matrix(node: Expression, frame: Frame): MatrixValue {
    return requireMatrix(this.value(node, frame), node);
  }

  private visit(node: Expression, frame: Frame): Value {
    switch (node.kind) {
      case 'number':
        return matrixValue(SymbolicMatrix.scalar(this.graph, node.value));
      case 'text':
        return { kind: 'text', text: node.value };
      case 'name':
        return this.defined(node.name, frame) ?? this.builtin(node.name, frame).call([], node);
      case 'handle':
        return this.defined(node.name, frame) ?? this.builtin(node.name, frame);
      case 'end':
      case 'colon':
        if (node.kind === 'colon' || frame.end === undefined) {
          throw new ExpressionError('syntax', `${quote(node)} has a meaning only in the index of a matrix.`);
        }
        return matrixValue(SymbolicMatrix.scalar(this.graph, frame.end));
      case 'unary': {
        const operand = this.matrix(node.operand, frame);
        this.graph.nodes.attributeTo(node);
        return unaryOperation(node.operator, operand);
      }
      case 'binary':
        return this.chain(node, frame);
      case 'range':
        return matrixValue(range(node.parts.map((part) => this.matrix(part, frame).matrix)));
      case 'call':
        return this.call(node, frame);
      case 'matrix':
        return this.literal(node, frame);
      case 'lambda':
        return this.closure(node, frame);
    }
  }

  private defined(name: string, frame: Frame): Value | undefined {
    return frame.locals?.get(name) ?? this.surroundings.lookup(name);
  }

  private builtin(name: string, frame: Frame): FunctionValue {
    const builtin = builtins.get(name);
    if (!builtin) throw unknownName(name, [...(frame.locals?.keys() ?? []), ...this.surroundings.names()]);
    return {
      kind: 'function',
      isBuiltin: true,
      call: (args, site) => {
        if (builtin.broadcasts && args.length === 2) this.surroundings.noteBroadcast(args[0], args[1], site);
        this.graph.nodes.attributeTo(site);
        return callBuiltin(this.graph, name, builtin, args, site);
      },
    };
  }

  /** Walks `a + b + c + …` in a loop, so that a sum may be as long as a computer algebra system likes. */
  private chain(last: BinaryNode, frame: Frame): MatrixValue {
    const links: BinaryNode[] = [];
    let first: Expression = last;
    for (; first.kind === 'binary'; first = first.left) links.push(first);
    let left = this.matrix(first, frame);
    for (let k = links.length - 1; k >= 0; k--) {
      try {
        left = this.link(links[k], left, frame);
      } catch (error) {
        throw located(error, links[k].operatorSpan);
      }
    }
    return left;
  }

  private link(node: BinaryNode, left: MatrixValue, frame: Frame): MatrixValue {
    const { operator } = node;
    this.graph.spend(COST.visit);
    if (operator === '&&' || operator === '||') {
      let truth = truthOf(operator, left);
      if (truth === (operator === '&&')) truth = truthOf(operator, this.matrix(node.right, frame));
      return matrixValue(SymbolicMatrix.scalar(this.graph, Number(truth)), true);
    }
    const right = this.matrix(node.right, frame);
    if (broadcasts(operator)) this.surroundings.noteBroadcast(left, right, node.operatorSpan);
    this.graph.nodes.attributeTo(node);
    return binaryOperation(operator, left, right);
  }

  private call(node: CallNode, frame: Frame): Value {
    const { args } = node;
    const target =
      node.target.kind === 'name'
        ? (this.defined(node.target.name, frame) ?? this.builtin(node.target.name, frame))
        : this.value(node.target, frame);
    if (target.kind === 'function') {
      // Among the arguments of a user's function MATLAB takes `end` as 1, which nobody means.
      const inner = target.isBuiltin ? frame : { locals: frame.locals };
      return target.call(
        args.map((arg) => this.value(arg, inner)),
        node,
      );
    }
    const { matrix, logical } = requireMatrix(target);
    const subscripts = args.map((arg, k) =>
      arg.kind === 'colon'
        ? arg.kind
        : this.matrix(arg, { locals: frame.locals, end: extent(matrix, k, args.length) }),
    );
    const part = index(matrix, subscripts);
    // Writing x(:) asks for a column in so many words.
    return matrixValue(
      part,
      logical,
      subscripts.includes('colon') ? undefined : inheritedOrientation(part, [target]),
    );
  }

  private literal(node: MatrixNode, frame: Frame): MatrixValue {
    const rows = node.rows.map((row) => this.row(row, frame));
    try {
      return this.joined(rows, stackVertically);
    } catch (error) {
      const odd = rows.findIndex(({ matrix }) => matrix.count > 0 && matrix.cols !== rows[0].matrix.cols);
      throw located(error, node.rows[odd]?.[0] ?? node);
    }
  }

  private row(entries: readonly Expression[], frame: Frame): MatrixValue {
    const { graph } = this;
    // Pasted data is mostly plain numbers, which need no matrix each.
    if (entries.every((entry) => entry.kind === 'number')) {
      return matrixValue(
        SymbolicMatrix.build(graph, 1, entries.length, (_, j) => graph.constant(entries[j].value)),
      );
    }
    const parts = entries.map((entry) => this.matrix(entry, frame));
    try {
      return this.joined(parts, stackHorizontally);
    } catch (error) {
      throw located(error, entries[0]);
    }
  }

  private joined(parts: readonly MatrixValue[], stack: typeof stackVertically): MatrixValue {
    if (parts.length === 1) return parts[0];
    const matrix = stack(
      this.graph,
      parts.map((part) => part.matrix),
    );
    const logical = parts.length > 0 && parts.every((part) => part.logical);
    return matrixValue(matrix, logical, inheritedOrientation(matrix, parts));
  }

  private closure({ parameters, body }: LambdaNode, frame: Frame): FunctionValue {
    return {
      kind: 'function',
      isBuiltin: false,
      call: (args) => {
        if (args.length !== parameters.length) {
          const wanted = `${parameters.length} argument${parameters.length === 1 ? '' : 's'}`;
          throw new ExpressionError('value', `This function takes ${wanted}, but is given ${args.length}.`);
        }
        const locals = new Map(frame.locals);
        parameters.forEach((name, k) => locals.set(name, args[k]));
        this.graph.spend(COST.subscript * locals.size);
        return this.value(body, { locals });
      },
    };
  }
}

function located(error: unknown, span: Span): unknown {
  return error instanceof ExpressionError ? error.locate(span) : error;
}

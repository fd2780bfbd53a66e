import type { Span } from '../source.js';

/** A syntax tree. Every node is also the span of its own text. */
export type Expression =
  | NumberNode
  | TextNode
  | NameNode
  | MarkerNode
  | UnaryNode
  | BinaryNode
  | RangeNode
  | CallNode
  | MatrixNode
  | LambdaNode
  | HandleNode;

export interface NumberNode extends Span {
  readonly kind: 'number';
  readonly value: number;
}

/** An option such as `'fro'`. */
export interface TextNode extends Span {
  readonly kind: 'text';
  readonly value: string;
}

export interface NameNode extends Span {
  readonly kind: 'name';
  readonly name: string;
}

/** `end`, or a lone `:`, in an index. */
export interface MarkerNode extends Span {
  readonly kind: 'end' | 'colon';
}

export interface UnaryNode extends Span {
  readonly kind: 'unary';
  /** One of `- + ~ '`. */
  readonly operator: string;
  readonly operand: Expression;
}

export interface BinaryNode extends Span {
  readonly kind: 'binary';
  readonly operator: string;
  readonly operatorSpan: Span;
  readonly left: Expression;
  readonly right: Expression;
}

export interface RangeNode extends Span {
  readonly kind: 'range';
  /** The first value, perhaps a step, and the limit. */
  readonly parts: readonly Expression[];
}

/** A call or an index: which one is known only once the target has a value. */
export interface CallNode extends Span {
  readonly kind: 'call';
  readonly target: Expression;
  readonly args: readonly Expression[];
}

export interface MatrixNode extends Span {
  readonly kind: 'matrix';
  readonly rows: readonly (readonly Expression[])[];
}

export interface LambdaNode extends Span {
  readonly kind: 'lambda';
  readonly parameters: readonly string[];
  readonly body: Expression;
}

/** `@sin` */
export interface HandleNode extends Span {
  readonly kind: 'handle';
  readonly name: string;
}

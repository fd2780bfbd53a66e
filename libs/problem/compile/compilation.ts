import type { ProblemDocument } from '#contract';
import { Graph } from '#expression';

import type { Parameters } from '../problem.types.js';
import type { Report } from '../report.js';
import { Environment } from './environment.js';
import { Layout } from './layout.js';
import { once } from './once.js';
import { compileParameters } from './parameters.js';
import { ValueReader } from './value-reader.js';

/** What all parts of one document's compilation share. */
export class Compilation {
  readonly graph = new Graph();
  /** The parameters, states and inputs that some expression has named so far. */
  readonly mentioned = new Set<string>();
  readonly values: ValueReader;
  readonly layout: Layout;
  /** The document's own definitions, which scenarios and vertices start from. */
  readonly base: Environment;
  readonly parameters: () => Parameters = once(() => compileParameters(this));

  constructor(
    readonly document: ProblemDocument,
    readonly report: Report,
  ) {
    this.values = new ValueReader(this.graph, report);
    this.layout = new Layout(this);
    this.base = new Environment(this);
  }
}

import { Compilation } from './compile/compilation.js';
import { compileDocument } from './compile/compile-document.js';
import type { Faulty, Unreadable } from './fault.js';
import { locateFaults } from './locate-faults.js';
import { valueAt } from './pointer.js';
import type { CompiledProblem } from './problem.types.js';
import { readData } from './reading/read-data.js';
import type { Source } from './reading/source.js';
import { reported } from './report.js';
import { checkStructure } from './structure/check-structure.js';
import type { Spelling } from './structure/normalize.js';

interface Compiled {
  readonly status: 'compiled';
  readonly problem: CompiledProblem;
}

export type CompileOutcome = Compiled | Faulty;
type ProblemOutcome = (Compiled & { readonly text: string }) | Faulty | Unreadable;

function compile(document: unknown, spelling?: Spelling): CompileOutcome {
  const outcome = reported((report) =>
    compileDocument(new Compilation(checkStructure(document, report, spelling), report)),
  );
  return outcome.status === 'passed' ? { status: 'compiled', problem: outcome.result } : outcome;
}

/** Checks and compiles a document that is already plain data, such as a resolved one. */
export function compileProblem(document: unknown): CompileOutcome {
  return compile(document);
}

/** Compiles the document at `root` in a body that was read. Pointers and positions refer to the whole body. */
export function compileSource(source: Source, root = ''): CompileOutcome {
  const outcome = compile(valueAt(source.value, root), (pointer) => source.spelling(root + pointer));
  if (outcome.status === 'faulty') return { ...outcome, faults: locateFaults(outcome.faults, source, root) };
  const warnings = outcome.problem.warnings.map((warning) => {
    const pointer = root + (warning.pointer ?? '');
    return { ...warning, pointer, source: source.locate(pointer) };
  });
  return { ...outcome, problem: { ...outcome.problem, warnings } };
}

/** Reads, checks and compiles a JSON or YAML document. Bad input is an outcome, never an exception. */
export function readProblem(input: string | Uint8Array, contentType?: string): ProblemOutcome {
  const source = readData(input, contentType);
  if (source.status === 'unreadable') return source;
  const outcome = compileSource(source);
  return outcome.status === 'compiled' ? { ...outcome, text: source.text } : outcome;
}

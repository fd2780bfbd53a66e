import { parseConstraint, smoothPieces, SymbolicMatrix, variablesOf } from '#expression';

import { LIMITS } from '../limits.js';
import { child } from '../pointer.js';
import type { Constraint, PlanConstraint } from '../problem.types.js';
import { FieldError } from '../report.js';
import { counted } from '../wording.js';
import type { Environment } from './environment.js';

type Relation = Constraint['relation'];
type WrittenRow = Omit<Constraint, 'writtenRow'>;

/** The most smooth pieces of one row. A plan has each at every step. A sum of k absolute values has 2^k. */
const MOST_PIECES = { design: 256, plan: 32 };

/** The rows of one comparison, column by column as MATLAB would list them. */
function differences(
  left: SymbolicMatrix,
  given: SymbolicMatrix,
  relation: Relation,
  pointer: string,
): Pick<Constraint, 'relation' | 'value'>[] {
  const { graph } = left;
  // MATLAB would compare every entry of a column with every entry of a row, which nobody means here.
  const vectors = left.isVector && given.isVector && left.count > 1 && given.count > 1;
  const right = vectors && left.rows !== given.rows ? given.transpose() : given;
  const agree = (a: number, b: number): boolean => a === b || a === 1 || b === 1;
  if (
    (vectors && left.count !== right.count) ||
    !agree(left.rows, right.rows) ||
    !agree(left.cols, right.cols)
  ) {
    throw new FieldError(pointer, `The left side is ${left.shape}, but the right side is ${given.shape}.`);
  }
  const [rows, cols] = [Math.max(left.rows, right.rows), Math.max(left.cols, right.cols)];
  checkRowCount(rows * cols, pointer);
  const infinite = (side: SymbolicMatrix, i: number, j: number): number => {
    const value = graph.constantValue(side.get(i % side.rows, j % side.cols)) ?? 0;
    return Number.isFinite(value) ? 0 : Math.sign(value);
  };
  const result: Pick<Constraint, 'relation' | 'value'>[] = [];
  for (let j = 0; j < cols && left.count * right.count > 0; j++) {
    for (let i = 0; i < rows; i++) {
      const [low, high] = [infinite(left, i, j), infinite(right, i, j)];
      if (low === 0 && high === 0) {
        result.push({
          relation,
          value: graph.sub(left.get(i % left.rows, j % left.cols), right.get(i % right.rows, j % right.cols)),
        });
      } else if (relation === '==' || (relation === '<=' ? low >= high : low <= high)) {
        throw new FieldError(pointer, 'This constraint compares with infinity in a way that can never hold.');
      }
    }
  }
  return result;
}

function checkRowCount(count: number, pointer: string): void {
  if (count <= LIMITS.constraintRows) return;
  throw new FieldError(
    pointer,
    `This makes ${counted(count, 'constraint row')}, past the limit of ${counted(LIMITS.constraintRows, 'row')}.`,
  );
}

/** Expands each text into scalar rows, leaving out those with an infinite bound, and has `finish` check them. */
function compileRows<Row extends WrittenRow>(
  environment: Environment,
  texts: readonly string[],
  listPointer: string,
  finish: (row: WrittenRow, value: SymbolicMatrix, pointer: string) => Row,
): Row[] {
  const { graph, report } = environment.compilation;
  const { scope } = environment;
  checkRowCount(texts.length, listPointer);
  let count = 0;
  const compile = (text: string, index: number): Row[] => {
    const pointer = child(listPointer, index);
    const rows = parseConstraint(text, pointer).flatMap(({ left, relation, right }) =>
      differences(scope.matrix(left), scope.matrix(right), relation, pointer),
    );
    checkRowCount((count += rows.length), pointer);
    return rows.map((row, number) => {
      const label = rows.length === 1 ? text : `${text} (row ${number + 1})`;
      return finish({ text, label, ...row }, SymbolicMatrix.of(graph, row.value), pointer);
    });
  };
  return report.each(texts, compile).flat();
}

/** Splits the inequalities into smooth pieces, for as long as the limit on rows leaves room. */
function inPieces<Row extends WrittenRow>(
  { compilation: { graph } }: Environment,
  rows: readonly Row[],
  mostPieces: number,
): (Row & Constraint)[] {
  let room = LIMITS.constraintRows - rows.length;
  return rows.flatMap((row, writtenRow) => {
    const most = row.relation === '==' ? 1 : Math.min(mostPieces, room + 1);
    const pieces = smoothPieces(graph, row.value, row.relation === '>=' ? -1 : 1, most);
    room -= pieces.length - 1;
    return pieces.map((value) => ({ ...row, value, writtenRow }));
  });
}

export function compileDesignConstraints(environment: Environment): Constraint[] {
  const { document, layout } = environment.compilation;
  const rows = compileRows(environment, document.constraints ?? [], '/constraints', (row, value, pointer) => {
    const stray = variablesOf(value).find((name) => layout.roleOf(name) !== 'a parameter');
    if (stray === undefined) return row;
    const advice = 'Under ekf-mpc, limits on states and inputs go in inner.constraints.';
    throw new FieldError(
      pointer,
      `These constraints are on the parameters, but ${stray} is ${layout.roleOf(stray)}. ${advice}`,
    );
  });
  return inPieces(environment, rows, MOST_PIECES.design);
}

export function compilePlanConstraints(environment: Environment): PlanConstraint[] {
  const { document, layout } = environment.compilation;
  const rows = compileRows(
    environment,
    document.inner?.constraints ?? [],
    '/inner/constraints',
    (row, value, pointer) => {
      const roles = variablesOf(value).map((name) => layout.roleOf(name));
      const uses = {
        states: roles.includes('a state'),
        inputs: roles.includes('an input'),
        covariance: roles.includes('the planned covariance'),
      };
      if (uses.states || uses.inputs || uses.covariance) return { ...row, uses };
      const advice = 'Limits on the parameters go in the top-level constraints.';
      throw new FieldError(pointer, `No state, input or covariance appears in ${row.label}. ${advice}`);
    },
  );
  return inPieces(environment, rows, MOST_PIECES.plan);
}

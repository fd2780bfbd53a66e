import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row, index: number) => ComponentChildren;
  /** `number` aligns right, `grow` takes the spare width, and `optional` is dropped in a narrow window. */
  readonly style?: string;
}

interface TableProps<Row> {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly columns: readonly (Column<Row> | false)[];
  /** How many rows to show until the rest are asked for. */
  readonly limit?: number;
  readonly rowStyle?: (row: Row) => string | false;
  /** Keeps the focus on its row when live rows move. */
  readonly rowKey?: (row: Row) => string | number;
}

export function Table<Row>({ label, rows, columns, limit = 12, rowStyle, rowKey }: TableProps<Row>): VNode {
  const [shown, more] = useShortList(rows, limit);
  const present = columns.filter((column) => column !== false);
  return (
    <>
      <div class="scroll">
        <table aria-label={label}>
          <thead>
            <tr>
              {present.map(({ title, style }) => (
                <th scope="col" class={style}>
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, index) => (
              <tr key={rowKey?.(row) ?? index} class={rowStyle?.(row) || undefined}>
                {present.map(({ cell, style }) => (
                  <td class={style}>{cell(row, index)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {more}
    </>
  );
}

/** The head of a list, and the button that shows or hides the rest. */
export function useShortList<Item>(items: readonly Item[], limit: number): [readonly Item[], VNode | null] {
  const [all, setAll] = useState(false);
  if (items.length <= limit) return [items, null];
  return [
    all ? items : items.slice(0, limit),
    <button type="button" class="link more" aria-expanded={all} onClick={() => setAll(!all)}>
      {all ? 'Show fewer' : `Show all ${items.length}`}
    </button>,
  ];
}

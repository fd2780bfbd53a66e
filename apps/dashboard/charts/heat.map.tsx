import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

import type { Rows } from '#contract';

import { Num } from '../components/values.js';
import { useDarkScheme } from '../hooks/browser.hooks.js';
import { resolveColour } from './palette.js';

/** The names of a matrix's rows and columns. */
export type Axes = Readonly<Record<'row' | 'column', (index: number) => string>>;

interface GridProps {
  readonly name: string;
  readonly axes: Axes;
  readonly rows: Rows;
  readonly largest: number;
  readonly digits: number;
}

/** Up to this size every number is printed in its cell. */
const mostPrinted = { side: 10, entries: 60 };
const canvasSide = 224;

/** By the square root of the size, so that entries far below the largest can still be told from zero. */
function shade(value: number, largest: number): [colour: string, opacity: number] {
  return [value < 0 ? '--negative' : '--positive', largest && Math.sqrt(Math.abs(value) / largest)];
}

function PrintedGrid({ name, axes, rows, largest, digits }: GridProps): VNode {
  function cell(value: number): VNode {
    const [colour, opacity] = shade(value, largest);
    return (
      <td style={{ background: `color-mix(in srgb, var(${colour}) ${55 * opacity}%, var(--sunken))` }}>
        <Num value={value} digits={digits} />
      </td>
    );
  }
  return (
    <div class="scroll">
      <table class="cells" aria-label={name}>
        <thead>
          <tr>
            <td />
            {rows[0].map((_, j) => (
              <th scope="col">{axes.column(j)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr>
              <th scope="row">{axes.row(i)}</th>
              {row.map(cell)}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function PaintedGrid({ name, axes, rows, largest, digits }: GridProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [cursor, setCursor] = useState<readonly [number, number] | null>(null);
  const [height, width] = [rows.length, rows[0].length];
  const side = Math.max(Math.min(Math.floor(canvasSide / Math.max(height, width)), 22), 2);

  useLayoutEffect(() => {
    const context = canvas.current!.getContext('2d')!;
    const colours = new Map(['--negative', '--positive'].map((colour) => [colour, resolveColour(colour)]));
    context.clearRect(0, 0, width, height);
    rows.forEach((row, i) =>
      row.forEach((value, j) => {
        const [colour, opacity] = shade(value, largest);
        context.fillStyle = colours.get(colour)!;
        context.globalAlpha = opacity;
        context.fillRect(j, i, 1, 1);
      }),
    );
  }, [rows, useDarkScheme()]);

  const clamp = (index: number, length: number): number =>
    Math.min(Math.max(Math.floor(index), 0), length - 1);
  const point = (i: number, j: number): void => setCursor([clamp(i, height), clamp(j, width)]);

  function step(event: KeyboardEvent): void {
    const move = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key];
    if (!move) return;
    event.preventDefault();
    point(cursor ? cursor[0] + move[0] : 0, cursor ? cursor[1] + move[1] : 0);
  }

  return (
    <>
      <div class="scroll">
        <div class="painted">
          <canvas
            ref={canvas}
            width={width}
            height={height}
            style={{ width: `${width * side}px`, height: `${height * side}px` }}
            tabIndex={0}
            aria-label={`${name}: use the arrow keys to read its entries`}
            onKeyDown={step}
            onPointerMove={({ offsetX, offsetY }) => point(offsetY / side, offsetX / side)}
            onPointerLeave={() => setCursor(null)}
            onBlur={() => setCursor(null)}
          />
          {cursor && (
            <span
              style={{
                top: `${cursor[0] * side}px`,
                left: `${cursor[1] * side}px`,
                width: `${side}px`,
                height: `${side}px`,
              }}
            />
          )}
        </div>
      </div>
      <p class="muted entry" role="status">
        {cursor ? `${axes.row(cursor[0])}, ${axes.column(cursor[1])}: ` : 'up to ±'}
        <Num value={cursor ? rows[cursor[0]]?.[cursor[1]] : largest} digits={digits + 1} />
      </p>
    </>
  );
}

/** A matrix, coloured by sign and size on a scale of its own. */
export function HeatMap({
  name,
  axes,
  rows,
  digits = 3,
  tools,
  children,
}: {
  name: string;
  axes: Axes;
  rows: Rows;
  digits?: number;
  tools?: ComponentChildren;
  children?: ComponentChildren;
}): VNode | null {
  if (!rows[0]?.length) return null;
  const largest = rows.flat().reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const [height, width] = [rows.length, rows[0].length];
  const small = Math.max(height, width) <= mostPrinted.side && height * width <= mostPrinted.entries;
  const Grid = small ? PrintedGrid : PaintedGrid;
  return (
    <figure class="heat-map">
      <figcaption>
        {children ?? name}{' '}
        <span class="muted">
          {height}×{width}
        </span>{' '}
        {tools}
      </figcaption>
      <Grid name={name} axes={axes} rows={rows} largest={largest} digits={digits} />
    </figure>
  );
}

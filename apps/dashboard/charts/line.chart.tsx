import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';

import { Num } from '../components/values.js';
import { useDarkScheme } from '../hooks/browser.hooks.js';
import { Swatch } from './legend.js';
import { type ChartStyle, type Series, toData, toOptions } from './line.options.js';

export interface LineChartProps extends ChartStyle {
  readonly title: string;
  /** Whole numbers, rising. By default 0, 1, 2 and so on. */
  readonly x?: readonly number[];
  readonly series: readonly Series[];
  /** Whether the title is shown, and not only read out. */
  readonly captioned?: boolean;
}

const mostInReadout = 8;

function Readout({
  heading,
  series,
  index,
  left,
}: {
  heading: string;
  series: readonly Series[];
  index: number;
  left: boolean;
}): VNode {
  const present = series.filter(({ values }) => typeof values[index] === 'number');
  const shown =
    present.length > mostInReadout
      ? present.toSorted((a, b) => Number(!b.faint) - Number(!a.faint) || a.values[index]! - b.values[index]!)
      : present;
  return (
    <div class={`readout ${left ? 'left' : ''}`} role="status">
      <strong>{heading}</strong>
      {shown.slice(0, mostInReadout).map(({ label, colour, values, band }) => (
        <div>
          <Swatch colour={colour} /> <span class="muted">{label}</span>{' '}
          <Num value={values[index]} digits={band ? 4 : 6} />
          {band && (
            <span class="muted">
              <Num value={band[0][index]} digits={3} /> to <Num value={band[1][index]} digits={3} />
            </span>
          )}
        </div>
      ))}
    </div>
  );
}

/** Point at it or use the arrow keys to read values. Drag to zoom, and double-click to see all again. */
export function LineChart({ title, x: given, series, captioned, ...style }: LineChartProps): VNode {
  const x =
    given ??
    Array.from({ length: Math.max(0, ...series.map(({ values }) => values.length)) }, (_, index) => index);
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const [cursor, setCursor] = useState<number | null>(null);
  const data = toData(x, series, style);
  const look = JSON.stringify([
    useDarkScheme(),
    style,
    series.map(({ colour, faint, band, values }) => [colour, faint, !band, values.length === 1]),
  ]);

  useLayoutEffect(() => {
    const element = host.current!;
    const options = toOptions(series, style, element.clientWidth);
    const chart = new uPlot(
      { ...options, hooks: { setCursor: [({ cursor }) => setCursor(cursor.idx ?? null)] } },
      data,
      element,
    );
    const resizing = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height: options.height }),
    );
    resizing.observe(element);
    plot.current = chart;
    return () => {
      resizing.disconnect();
      chart.destroy();
    };
  }, [look]);

  useLayoutEffect(() => {
    // Setting the same data again would undo the user's zoom.
    const drawn = plot.current!.data;
    const same = data.every(
      (line, at) =>
        line.length === drawn[at].length &&
        Array.from(line).every((value, index) => value === drawn[at][index]),
    );
    if (!same) plot.current!.setData(data);
  }, [series, given]);

  function moveCursor(event: KeyboardEvent): void {
    const index = {
      ArrowLeft: (cursor ?? 1) - 1,
      ArrowRight: (cursor ?? -1) + 1,
      Home: 0,
      End: x.length - 1,
    }[event.key];
    if (index === undefined || x[index] === undefined) return;
    event.preventDefault();
    plot.current!.setCursor({ left: plot.current!.valToPos(x[index], 'x'), top: 1 });
    setCursor(index);
  }

  const hideCursor = (): void => plot.current?.setCursor({ left: -10, top: -10 });
  return (
    <figure
      class="chart"
      tabIndex={0}
      aria-label={`${title}, by ${style.xLabel}`}
      onKeyDown={moveCursor}
      onBlur={hideCursor}
    >
      {captioned && <figcaption>{title}</figcaption>}
      <div ref={host} class="plot" />
      <div class="axis-title">{style.xLabel}</div>
      {cursor !== null && cursor < x.length && (
        <Readout
          heading={`${style.xLabel} ${x[cursor]}`}
          series={series}
          index={cursor}
          left={cursor > x.length / 2}
        />
      )}
    </figure>
  );
}

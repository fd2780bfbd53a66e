import uPlot from 'uplot';

import { formatNumber } from '#presentation';

import { typeset } from '../components/values.js';
import { resolveColour } from './palette.js';

type Values = readonly (number | null)[];

export interface Series {
  readonly label: string;
  readonly colour: string;
  readonly values: Values;
  /** The lower and the upper edge of a shaded band. */
  readonly band?: readonly [Values, Values];
  readonly faint?: boolean;
}

export interface ChartStyle {
  readonly xLabel: string;
  readonly height?: number;
  readonly logarithmic?: boolean;
  readonly stepped?: boolean;
  readonly points?: boolean;
  /** Fixes the vertical range, as for a parameter's box. */
  readonly range?: readonly [number, number];
}

const font = '11px "Inter Variable", system-ui, sans-serif';
const wholeSteps = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) => [power, 2 * power, 5 * power]);

/** The lines first, so that series i is uPlot's i + 1, and then the edges of each band. */
export function toData(
  x: readonly number[],
  series: readonly Series[],
  { logarithmic }: ChartStyle,
): uPlot.AlignedData {
  const lines = [...series.map(({ values }) => values), ...series.flatMap(({ band }) => band ?? [])];
  const plotted = (value: number | null = null): number | null =>
    logarithmic && value !== null ? (value > 0 ? Math.log10(value) : null) : value;
  return [[...x], ...lines.map((values) => x.map((_, index) => plotted(values[index])))];
}

/** With as few digits as tell the ticks apart. */
function tickLabels(ticks: number[]): string[] {
  const step = Math.abs(ticks[1] - ticks[0]) || Infinity;
  const largest = Math.max(...ticks.map(Math.abs));
  const digits = Math.min(Math.max(Math.ceil(Math.log10(largest / step)) + 2, 3) || 3, 15);
  return ticks.map((tick) => typeset(formatNumber(tick, digits)));
}

/** Whole decades on a logarithmic axis; and a flat line, or one that differs only by rounding, lies mid-chart. */
function verticalRange({ range, logarithmic }: ChartStyle): uPlot.Range.Function {
  return (_plot, low, high) => {
    if (low === null) return [0, 1];
    if (logarithmic) return [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
    const [min, max] = range ? [Math.min(range[0], low), Math.max(range[1], high)] : [low, high];
    const flat = max - min <= 1e-9 * Math.abs(max);
    const margin = flat ? 0.1 * Math.abs(max) || 1 : 0.06 * (max - min);
    return [min - margin, max + margin];
  };
}

function axes({ logarithmic }: ChartStyle): uPlot.Axis[] {
  const common = { font, stroke: resolveColour('--muted'), ticks: { show: false } };
  const decade = (power: number): string => typeset(formatNumber(10 ** power, 1));
  return [
    {
      ...common,
      size: 22,
      gap: 6,
      space: 40,
      incrs: wholeSteps,
      grid: { show: false },
      values: (_plot, ticks) => ticks.map(String),
    },
    {
      ...common,
      space: 32,
      grid: { stroke: resolveColour('--line'), width: 1 },
      ...(logarithmic ? { incrs: wholeSteps } : {}),
      values: (_plot, ticks) => (logarithmic ? ticks.map(decade) : tickLabels(ticks)),
      size: (_plot, labels) => 12 + 6.8 * Math.max(3, ...(labels ?? []).map((label) => label.length)),
    },
  ];
}

export function toOptions(series: readonly Series[], style: ChartStyle, width: number): uPlot.Options {
  const paths = style.stepped ? uPlot.paths.stepped!({ align: 1 }) : undefined;
  const lines = series.map(({ colour, faint, values }): uPlot.Series => {
    const stroke = resolveColour(colour, faint ? 0.55 : 1);
    const alone = values.filter((value) => value !== null).length === 1;
    const points = { show: Boolean(style.points) || alone, size: 6, fill: stroke };
    return { stroke, width: faint ? 1.25 : 2, spanGaps: true, points, ...(paths && { paths }) };
  });
  const banded = series.filter(({ band }) => band);
  const edge = { width: 0, stroke: 'transparent', points: { show: false }, ...(paths && { paths }) };
  return {
    width,
    height: style.height ?? 240,
    padding: [8, 10, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { x: true, y: false } },
    scales: {
      x: { time: false, range: (_plot, low, high) => (low === high ? [low - 1, high + 1] : [low, high]) },
      y: { range: verticalRange(style) },
    },
    axes: axes(style),
    series: [{}, ...lines, ...banded.flatMap(() => [{ ...edge }, { ...edge }])],
    bands: banded.map(({ colour }, index) => {
      const lower = 1 + series.length + 2 * index;
      return { series: [lower + 1, lower], fill: resolveColour(colour, 0.16) };
    }),
  };
}

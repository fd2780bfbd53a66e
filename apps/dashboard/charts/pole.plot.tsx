import type { VNode } from 'preact';

import type { Rows } from '#contract';
import { formatNumber } from '#presentation';

import { typeset } from '../components/values.js';
import { Legend } from './legend.js';
import { designColour, seriesColour } from './palette.js';

interface PolePlotProps {
  readonly control: Rows;
  readonly estimation: Rows;
  /** Shows only the part of the plane that holds the poles: a quickly sampled loop has them all near 1. */
  readonly zoomed: boolean;
}

const side = 260;
const margin = { left: 40, bottom: 20, top: 4, right: 4 };
const estimationColour = seriesColour(1);

/** A square about the real axis that holds every pole, and the point 1. */
function viewOf(poles: Rows, zoomed: boolean): { centre: number; half: number } {
  const corners = zoomed
    ? [[1, 0]]
    : [
        [-1, 1],
        [1, 1],
      ];
  const points = [...poles, ...corners];
  const [left, right] = [Math.min, Math.max].map((extreme) => extreme(...points.map(([real]) => real)));
  const half = Math.max((right - left) / 2, ...points.map(([, imaginary]) => Math.abs(imaginary)), 1e-6);
  return { centre: (left + right) / 2, half: 1.12 * half };
}

function ticks(centre: number, half: number): number[] {
  const power = 10 ** Math.floor(Math.log10(half / 2.5));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= half / 2.5)!;
  const [first, last] = [Math.ceil((centre - half) / step), Math.floor((centre + half) / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

function describe([real, imaginary]: number[]): string {
  const value = `${formatNumber(real)} ${imaginary < 0 ? '-' : '+'} ${formatNumber(Math.abs(imaginary))}i`;
  return typeset(`${value}, of size ${formatNumber(Math.hypot(real, imaginary))}`);
}

export function PolePlot({ control, estimation, zoomed }: PolePlotProps): VNode {
  const { centre, half } = viewOf([...control, ...estimation], zoomed);
  const scale = side / (2 * half);
  const x = (real: number): number => side / 2 + scale * (real - centre);
  const y = (imaginary: number): number => side / 2 - scale * imaginary;
  const label = (tick: number): string => typeset(formatNumber(tick, 7));
  const box = [
    -margin.left,
    -margin.top,
    side + margin.left + margin.right,
    side + margin.top + margin.bottom,
  ];

  const mark = (colour: string, shape: VNode) => (pole: number[]) => (
    <g class="pole" transform={`translate(${x(pole[0])} ${y(pole[1])})`} style={{ color: `var(${colour})` }}>
      <title>{describe(pole)}</title>
      {shape}
    </g>
  );

  return (
    <figure class="poles">
      <svg
        viewBox={box.join(' ')}
        role="img"
        aria-label="Closed-loop poles in the complex plane, with the unit circle"
      >
        <svg width={side} height={side}>
          <circle class="unit-circle" cx={x(0)} cy={y(0)} r={scale} />
        </svg>
        {ticks(centre, half).map((tick) => (
          <>
            <line x1={x(tick)} x2={x(tick)} y2={side} />
            <text x={x(tick)} y={side + 15} text-anchor="middle">
              {label(tick)}
            </text>
          </>
        ))}
        {ticks(0, half).map((tick) => (
          <>
            <line y1={y(tick)} y2={y(tick)} x2={side} />
            <text x={-6} y={y(tick) + 4} text-anchor="end">
              {label(tick)}
              {tick !== 0 && 'i'}
            </text>
          </>
        ))}
        {estimation.map(mark(estimationColour, <circle r="4.5" />))}
        {control.map(mark(designColour, <path d="M-4-4l8 8m0-8l-8 8" />))}
      </svg>
      <Legend
        entries={[
          ...(control.length > 0 ? [{ label: 'A + BK', colour: designColour, shape: 'cross' as const }] : []),
          ...(estimation.length > 0
            ? [{ label: 'A − GC', colour: estimationColour, shape: 'ring' as const }]
            : []),
        ]}
      />
    </figure>
  );
}

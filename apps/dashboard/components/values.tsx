import type { VNode } from 'preact';

import type { Design } from '#contract';
import { designEntries, formatChange, formatNumber, leastChange } from '#presentation';

import { useClock } from '../hooks/browser.hooks.js';
import { href } from '../shell/routes.js';

/** A true minus sign is as wide as a digit, which keeps columns straight. */
export const typeset = (text: string): string => text.replaceAll('-', '−');

/** Rounded for the eye, with every digit in its tooltip. */
export function Num({ value, digits }: { value: number | null | undefined; digits?: number }): VNode {
  return <span title={value?.toString()}>{typeset(formatNumber(value, digits))}</span>;
}

/** A change in a cost, so that less is good. */
export function Change({ fraction }: { fraction: number | null }): VNode {
  const tone = Math.abs(fraction ?? 0) < leastChange ? 'muted' : fraction! < 0 ? 'better' : 'worse';
  return <span class={tone}>{typeset(formatChange(fraction))}</span>;
}

const tones: Record<string, string> = {
  succeeded: 'good',
  adopted: 'good',
  converged: 'good',
  evaluated: 'good',
  passed: 'good',
  running: 'busy',
  pending: 'busy',
  failed: 'bad',
  stalled: 'warn',
  'iteration-limit': 'warn',
  'time-limit': 'warn',
};

export function Badge({ status }: { status: string }): VNode {
  return <span class={`badge ${tones[status] ?? ''}`}>{status}</span>;
}

const units = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;
const relativeTime = new Intl.RelativeTimeFormat('en', { style: 'short' });
export const absoluteTime = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export function Ago({ time }: { time: string }): VNode {
  const seconds = (useClock(20_000) - Date.parse(time)) / 1000;
  const unit = units.find(([, length]) => seconds >= length);
  return (
    <time dateTime={time} title={absoluteTime.format(new Date(time))}>
      {unit ? relativeTime.format(-Math.floor(seconds / unit[1]), unit[0]) : 'just now'}
    </time>
  );
}

export const shortId = (id: string): string => id.slice(0, 8);

export function JobLink({ id }: { id: string }): VNode {
  return (
    <a class="mono" href={href(['jobs', id])} title={id}>
      {shortId(id)}
    </a>
  );
}

export function Labels({ labels }: { labels: Record<string, string> }): VNode {
  return (
    <>
      {Object.entries(labels).map(([key, value]) => (
        <a class="tag" href={href(['jobs'], { label: `${key}=${value}` })} title={`${key}=${value}`}>
          {key}={value}
        </a>
      ))}
    </>
  );
}

/** A design in one line. */
export function DesignLine({ design, most = 4 }: { design: Design; most?: number }): VNode {
  const entries = designEntries(design);
  const whole = entries.map(([label, value]) => `${label} = ${formatNumber(value, 8)}`).join('\n');
  return (
    <span class="pairs" title={whole}>
      {entries.slice(0, most).map(([label, value]) => (
        <span>
          <span class="muted">{label}</span> {typeset(formatNumber(value, 4))}
        </span>
      ))}
      {entries.length > most && <span class="muted">and {entries.length - most} more</span>}
    </span>
  );
}

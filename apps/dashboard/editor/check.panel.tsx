import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';

import type { DocumentSummary, Position } from '#contract';
import { ApiError } from '#contract/client';
import { count, describeSummary, inReadingOrder } from '#presentation';

import { Failure, Loading } from '../components/states.js';
import { client } from '../shell/service.js';
import type { Remark } from './code.editor.js';

/** What the service made of one version of the text. */
export interface Check {
  readonly text: string;
  readonly remarks: readonly Remark[];
  readonly summary?: DocumentSummary;
  readonly error?: unknown;
}

const typingPauseMs = 250;

async function checkText(text: string, signal: AbortSignal): Promise<Check> {
  try {
    const summary = await client.validate(text, { signal });
    return {
      text,
      summary,
      remarks: summary.warnings.map((warning) => ({ ...warning, severity: 'warning' })),
    };
  } catch (error) {
    const faults = error instanceof ApiError ? error.faults : [];
    return {
      text,
      remarks: faults.map((fault) => ({ ...fault, severity: 'error' })),
      error: faults.length > 0 ? undefined : error,
    };
  }
}

/** Has the text checked whenever typing pauses. Until then the last check stands. */
export function useCheck(text: string): [check: Check | null, again: () => void] {
  const [check, setCheck] = useState<Check | null>(null);
  const [retries, setRetries] = useState(0);
  useEffect(() => {
    if (text.trim() === '') return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const timer = setTimeout(
      () => void checkText(text, signal).then((outcome) => signal.aborted || setCheck(outcome)),
      typingPauseMs,
    );
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [text, retries]);
  return [check, () => setRetries(retries + 1)];
}

interface CheckPanelProps {
  readonly text: string;
  readonly check: Check | null;
  readonly onRetry: () => void;
  readonly onReveal: (position: Position) => void;
}

export function CheckPanel({ text, check, onRetry, onReveal }: CheckPanelProps): VNode {
  if (text.trim() === '') return <p class="muted">The document is checked as you type.</p>;
  if (!check) return <Loading label="Checking…" />;
  if (check.error) return <Failure error={check.error} retry={onRetry} />;
  const { summary, remarks } = check;
  return (
    <div class="check-outcome" aria-busy={check.text !== text}>
      <div class={`notice ${summary ? 'good' : 'bad'}`} role="status">
        <div>
          <strong>{summary ? 'The document is valid' : count(remarks.length, 'fault')}</strong>
          {summary && describeSummary(summary).map((sentence) => <p>{sentence}</p>)}
        </div>
      </div>
      <ul class="remarks">
        {inReadingOrder(remarks).map(({ severity, message, source, pointer }) => (
          <li>
            <button class={severity} onClick={() => source && onReveal(source)}>
              <strong>
                {severity === 'warning' && 'Warning · '}
                {source ? `Line ${source.line}, column ${source.column}` : pointer || 'The document'}
              </strong>
              {message}
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}

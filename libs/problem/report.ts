import type { Warning } from '#contract';
import { ExpressionError } from '#expression';

import type { Fault, Faulty } from './fault.js';
import { LIMITS } from './limits.js';
import { isWithin } from './pointer.js';

/** A fault in one field. Throwing it gives up that field, and `Report` goes on to the next. */
export class FieldError extends Error {
  constructor(
    readonly pointer: string,
    message: string,
  ) {
    super(message);
  }
}

/** Gives up a field because of a fault that is already recorded. */
export class Abandoned extends Error {}

/** Gives up the whole document, once going on would only cost time. */
export class Halted extends Error {}

type Results<Steps> = { [Key in keyof Steps]: Steps[Key] extends () => infer Result ? Result : never };

/** Gathers every fault and warning of one document, each once. */
export class Report {
  readonly warnings: Warning[] = [];
  private readonly recorded = new Map<string, { readonly fault: Fault; readonly settings: Set<string> }>();
  private readonly damaged = new Set<string>();
  private readonly advice = new Map<string, string>();
  /** The scenario or vertex being compiled, in words. */
  private setting = '';
  /** The settings of all scenarios, if there are several. A fault that each of them has is the document's. */
  scenarios: readonly string[] = [''];

  get faults(): Fault[] {
    return Array.from(this.recorded.values(), ({ fault, settings }) => {
      const [first] = settings;
      const general = settings.has('') || this.scenarios.every((scenario) => settings.has(scenario));
      const message =
        (general ? '' : `In ${first}: `) + fault.message + (this.advice.get(fault.pointer) ?? '');
      return { ...fault, message };
    });
  }

  private add(fault: Fault): void {
    const key = `${fault.pointer}\n${fault.message}`;
    const entry = this.recorded.get(key) ?? { fault, settings: new Set() };
    this.recorded.set(key, entry);
    entry.settings.add(this.setting);
    if (this.recorded.size >= LIMITS.faults) throw new Halted();
  }

  /** Records a fault that need not stop anything else from being checked. */
  refuse(pointer: string, message: string): void {
    this.add({ pointer, message });
  }

  warn(code: string, pointer: string, message: string): void {
    const repeated = this.warnings.some((warning) => warning.code === code && warning.pointer === pointer);
    if (repeated || this.warnings.length >= LIMITS.faults) return;
    this.warnings.push({ code, message: this.setting ? `In ${this.setting}: ${message}` : message, pointer });
  }

  /** Leaves a likely cause for any fault that this field turns out to have. */
  advise(pointer: string, sentence: string): void {
    this.advice.set(pointer, ` ${sentence}`);
  }

  /** Notes that a field has the wrong form, so that nothing is concluded from it. */
  markDamaged(pointer: string): void {
    this.damaged.add(pointer);
  }

  isDamaged(pointer: string): boolean {
    return this.damaged.size > 0 && [...this.damaged].some((field) => isWithin(pointer, field));
  }

  /** Abandons the current step if it would rest on a field of the wrong form. */
  relyOn(...pointers: string[]): void {
    if (pointers.some((pointer) => this.isDamaged(pointer))) throw new Abandoned();
  }

  /** Runs a step, and records its fault if it has one. */
  attempt<Result>(step: () => Result): { readonly result: Result } | undefined {
    try {
      return { result: step() };
    } catch (error) {
      if (error instanceof FieldError) this.refuse(error.pointer, error.message);
      else if (error instanceof ExpressionError) this.addExpressionError(error);
      else if (!(error instanceof Abandoned)) throw error;
      return undefined;
    }
  }

  /** Maps every item, going on past faults, and abandons the caller if there was one. */
  each<Item, Result>(items: readonly Item[], step: (item: Item, index: number) => Result): Result[] {
    const outcomes = items.map((item, index) => this.attempt(() => step(item, index)));
    return outcomes.map((outcome) => {
      if (outcome === undefined) throw new Abandoned();
      return outcome.result;
    });
  }

  /** The same for named steps. */
  all<Steps extends Record<string, () => unknown>>(steps: Steps): Results<Steps> {
    return Object.fromEntries(
      this.each(Object.entries(steps), ([key, step]) => [key, step()]),
    ) as Results<Steps>;
  }

  /** Says of every fault and warning of a step that it arose in one scenario or vertex. */
  within<Result>(setting: string, step: () => Result): Result {
    const outer = this.setting;
    this.setting = [outer, setting].filter(Boolean).join(', ');
    try {
      return this.all({ step }).step;
    } finally {
      this.setting = outer;
    }
  }

  private addExpressionError({ message, place, code }: ExpressionError): void {
    this.add(
      place
        ? { pointer: place.label, message, line: place.line, column: place.column }
        : { pointer: '', message },
    );
    if (code === 'limit') throw new Halted();
  }
}

/** Runs a whole check. Its result stands only if it recorded no fault. */
export function reported<Result>(
  check: (report: Report) => Result,
): { readonly status: 'passed'; readonly result: Result } | Faulty {
  const report = new Report();
  try {
    const outcome = report.attempt(() => check(report));
    if (outcome && report.faults.length === 0) return { status: 'passed', result: outcome.result };
  } catch (error) {
    if (!(error instanceof Halted)) throw error;
  }
  return { status: 'faulty', faults: report.faults };
}

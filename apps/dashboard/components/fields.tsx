import type { VNode } from 'preact';

/** Stops a form from leaving the page, and returns its fields. */
export function formValues(event: Event): Record<string, string> {
  event.preventDefault();
  return Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement)) as Record<string, string>;
}

interface ChoiceProps<Value> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly (readonly [value: Value, title: string])[];
  readonly onChange: (value: Value) => void;
}

export function Select<Value>({ label, value, options, onChange }: ChoiceProps<Value>): VNode {
  return (
    <select aria-label={label} onChange={(event) => onChange(options[event.currentTarget.selectedIndex][0])}>
      {options.map(([option, title]) => (
        <option selected={option === value}>{title}</option>
      ))}
    </select>
  );
}

const mostSegments = 6;

/** A row of buttons of which one is pressed; a list if they are many, and nothing if there is no choice. */
export function Choice<Value>(props: ChoiceProps<Value>): VNode | null {
  const { label, value, options, onChange } = props;
  if (options.length < 2) return null;
  if (options.length > mostSegments) return <Select {...props} />;
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map(([option, title]) => (
        <button type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {title}
        </button>
      ))}
    </div>
  );
}

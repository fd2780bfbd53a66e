import { type Setting, settingsTable } from './settings.table.js';

type Table = typeof settingsTable;

export type Settings = {
  readonly [Name in keyof Table]: Table[Name] extends Setting<infer T, infer Fallback> ? T | Fallback : never;
};

/** Values from the command line. They go before the environment. */
export type Flags = { readonly [Name in keyof Table]?: string | number | boolean | undefined };

/** A fault in how the process was started. Its message is for the operator, and holds no secret. */
export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

/** Reads each setting from its flag, else its variable, else its default. Names every bad one. */
export function loadSettings(flags: Flags = {}, environment: NodeJS.ProcessEnv = process.env): Settings {
  const settings: Record<string, unknown> = {};
  const faults: string[] = [];
  for (const [name, { variable, kind, fallback }] of Object.entries(settingsTable)) {
    const flag = flags[name as keyof Table];
    const text = String(flag ?? environment[variable] ?? '').trim();
    // Compose passes an unset variable as empty text.
    if (text === '' && flag === undefined) {
      settings[name] = fallback;
      continue;
    }
    settings[name] = text === '' ? undefined : kind.parse(text);
    if (settings[name] === undefined) {
      const source = flag === undefined ? variable : flagOf(name);
      faults.push(`${source} must be ${kind.expected}${kind.secret ? '' : `, not ${JSON.stringify(text)}`}.`);
    }
  }
  if (faults.length > 0) throw new SettingsError(faults.join('\n'));
  return Object.freeze(settings) as Settings;
}

function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

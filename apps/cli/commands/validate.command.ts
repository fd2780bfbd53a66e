import type { DocumentSummary } from '#contract';
import { describeSummary } from '#presentation';
import { type Flags, loadSettings } from '#runtime/settings';

import { DocumentFile } from '../document.file.js';
import { print, printJson } from '../output/terminal.js';
import { connect, type OutputFlags } from '../remote.service.js';

export async function validate(path: string, flags: Flags & OutputFlags): Promise<void> {
  const settings = loadSettings(flags);
  const file = await DocumentFile.read(path);
  const summary: DocumentSummary = await (settings.url
    ? file.send((bytes) => connect(settings).validate(bytes))
    : file.check());
  if (flags.json) return printJson(summary);
  for (const warning of summary.warnings) file.report('warning', warning);
  print(`${file.name} is valid: ${describeSummary(summary).join('\n')}`);
}

import { describeSummary, inReadingOrder } from '#presentation';
import { type Flags, loadSettings } from '#runtime/settings';

import { DocumentFile, FaultyDocument } from '../document.file.js';
import { print, printJson } from '../output/terminal.js';
import { connect, type OutputFlags } from '../remote.service.js';

export async function validate(path: string, flags: Flags & OutputFlags): Promise<void> {
  const settings = loadSettings(flags);
  const file = await DocumentFile.read(path);
  const checking = settings.url ? file.send((bytes) => connect(settings).validate(bytes)) : file.check();
  const summary = await checking.catch((error: unknown) => {
    if (flags.json && error instanceof FaultyDocument) printJson({ valid: false, errors: error.faults });
    throw error;
  });
  if (flags.json) return printJson(summary);
  for (const warning of inReadingOrder(summary.warnings)) file.report('warning', warning);
  print(`${file.name} is valid: ${describeSummary(summary).join('\n')}`);
}

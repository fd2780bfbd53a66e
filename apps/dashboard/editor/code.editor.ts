import { autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { yaml } from '@codemirror/lang-yaml';
import { bracketMatching } from '@codemirror/language';
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
  placeholder,
} from '@codemirror/view';

import type { Position } from '#contract';

import { codeTheme } from './code.theme.js';
import { completeKeys } from './key.completion.js';

export interface Remark {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly pointer?: string;
  readonly source?: Position;
}

interface Listeners {
  onChange(text: string): void;
  onSubmit(): void;
}

/** CodeMirror, behind the few things that the page asks of it. Tab is left to move the focus. */
export class CodeEditor {
  private readonly view: EditorView;

  constructor(host: HTMLElement, text: string, listeners: Listeners) {
    const submit = { key: 'Mod-Enter', run: () => (listeners.onSubmit(), true) };
    // In a shadow root CodeMirror styles itself without a <style> element, which our policy forbids.
    const root = host.attachShadow({ mode: 'open' });
    this.view = new EditorView({
      root,
      parent: root,
      doc: text,
      extensions: [
        lintGutter(),
        lineNumbers(),
        history(),
        yaml(),
        autocompletion({ override: [completeKeys], icons: false }),
        bracketMatching(),
        highlightActiveLine(),
        highlightActiveLineGutter(),
        placeholder('Write a problem document in YAML or JSON, or start from an example.'),
        keymap.of([submit, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
        codeTheme,
        EditorView.contentAttributes.of({ 'aria-label': 'Problem document' }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && listeners.onChange(state.doc.toString()),
        ),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** As one change, so that undo brings the earlier text back. */
  replace(text: string): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      scrollIntoView: true,
      annotations: isolateHistory.of('full'),
    });
  }

  mark(remarks: readonly Remark[]): void {
    const diagnostics = remarks.flatMap(({ severity, message, source }): Diagnostic[] => {
      if (!source) return [];
      const from = this.offsetOf(source);
      const rest = this.view.state.sliceDoc(from, this.view.state.doc.lineAt(from).to);
      const token = /^[\p{L}\p{N}_.]+|^\S+/u.exec(rest)?.[0] ?? '';
      return [{ severity, message, from, to: from + token.length }];
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  reveal(position: Position): void {
    this.view.dispatch({ selection: { anchor: this.offsetOf(position) }, scrollIntoView: true });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  private offsetOf({ line, column }: Position): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
    return Math.min(from + Math.max(column - 1, 0), to);
  }
}

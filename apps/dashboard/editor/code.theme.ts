import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const marker = (colour: string): Record<string, string> => ({ background: `var(${colour})` });
const underline = (colour: string): Record<string, string> => ({
  backgroundImage: 'none',
  textDecoration: `underline wavy var(${colour})`,
  textUnderlineOffset: '3px',
  textDecorationSkipInk: 'none',
});

/** In the page's custom properties, which reach into the editor's shadow root. */
export const codeTheme = [
  EditorView.theme({
    '&': { height: '100%', fontSize: '13px', color: 'var(--text)' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { fontFamily: 'var(--mono)', lineHeight: '1.6' },
    '.cm-content': { padding: '12px 0', caretColor: 'var(--text)' },
    '.cm-gutters': { background: 'var(--surface)', color: 'var(--faint)', border: 'none' },
    '.cm-activeLine': { background: 'color-mix(in srgb, var(--accent) 6%, transparent)' },
    '.cm-activeLineGutter': { background: 'none', color: 'var(--text)' },
    '.cm-placeholder': { color: 'var(--faint)' },
    '.cm-tooltip': {
      background: 'var(--surface)',
      border: '1px solid var(--edge)',
      fontFamily: 'var(--sans)',
      maxWidth: '36rem',
    },
    '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--mono)', minWidth: '12rem' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 8px' },
    '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': { background: 'var(--accent)' },
    '.cm-lintRange.cm-lintRange-error': underline('--bad'),
    '.cm-lintRange.cm-lintRange-warning': underline('--warn'),
    '.cm-lint-marker': {
      content: 'normal',
      width: '8px',
      height: '8px',
      margin: '4px 2px 0',
      borderRadius: '50%',
    },
    '.cm-lint-marker-error': marker('--bad'),
    '.cm-lint-marker-warning': marker('--warn'),
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.propertyName, color: 'var(--accent-text)' },
      { tag: tags.string, color: 'var(--good)' },
      { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
      { tag: [tags.separator, tags.punctuation, tags.bracket], color: 'var(--muted)' },
    ]),
  ),
];

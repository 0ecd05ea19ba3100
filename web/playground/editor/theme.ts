import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--it-code-keyword)' },
  { tag: [tags.string, tags.regexp, tags.escape], color: 'var(--it-code-string)' },
  { tag: [tags.number, tags.bool, tags.null, tags.atom], color: 'var(--it-code-number)' },
  { tag: tags.comment, color: 'var(--it-code-comment)', fontStyle: 'italic' },
  { tag: [tags.className, tags.typeName], color: 'var(--it-code-type)' },
]);

/** CodeMirror's own marks are images in data: URLs, with colours that ignore the theme. */
const severity = (name: string, sign: string): Record<string, Record<string, string>> => ({
  [`.cm-lintRange-${name}`]: {
    backgroundImage: 'none',
    paddingBottom: '0',
    textDecoration: `underline wavy var(--it-${name})`,
    textDecorationSkipInk: 'none',
    textUnderlineOffset: '4px',
  },
  [`.cm-lint-marker-${name}`]: { content: 'normal', color: `var(--it-${name})` },
  [`.cm-lint-marker-${name}::before`]: { content: `"${sign}"` },
  [`.cm-diagnostic-${name}`]: { borderLeftColor: `var(--it-${name})` },
});

/** The page's custom properties reach into the shadow root, so one theme serves light and dark. */
export const editorTheme: Extension = [
  syntaxHighlighting(colours),
  EditorView.theme({
    '&': { height: '100%', color: 'var(--it-text)', fontSize: '13px' },
    '&.cm-focused': { outline: 'none' },
    '.cm-scroller': { fontFamily: 'var(--it-mono)', lineHeight: '20px' },
    '.cm-content': { padding: '8px 0', caretColor: 'var(--it-text)' },
    '.cm-gutters': { background: 'var(--it-bg)', color: 'var(--it-muted)', border: 'none' },
    '.cm-lineNumbers .cm-gutterElement': { padding: '0 8px 0 0' },
    '.cm-gutter-lint .cm-gutterElement': { padding: '0 0 0 6px' },
    '.cm-lint-marker': { height: 'auto', fontSize: '11px' },
    '.cm-step-line': {
      background: 'var(--it-accent-soft)',
      boxShadow: 'inset 2px 0 var(--it-accent)',
    },
    '.cm-step': {
      borderRadius: '3px',
      outline: '1px solid var(--it-accent)',
      outlineOffset: '1px',
    },
    '&.cm-focused .cm-matchingBracket': { background: 'var(--it-raised)' },
    '.cm-tooltip, .cm-panels': {
      background: 'var(--it-panel)',
      color: 'var(--it-text)',
      border: '1px solid var(--it-border)',
      fontFamily: 'var(--it-sans)',
    },
    '.cm-diagnostic': { maxWidth: 'min(380px, 80vw)', padding: '6px 10px' },
    '.cm-lintPoint::after': { borderBottomColor: 'var(--it-error)', borderWidth: '0 4px 6px' },
    ...severity('error', '✖'),
    ...severity('warning', '▲'),
  }),
];

/** What the editor draws over the text: problems, findings and the current step. */
import type { Diagnostic } from '@codemirror/lint';
import { StateEffect, StateField, type EditorState, type Text } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import type { Severity } from '../../../tracer/analysis/finding.ts';
import type { Place } from '../program.ts';

/** Without an end, it covers the word at its start. */
export interface Stretch extends Place {
  endLine?: number;
  endColumn?: number;
}

export interface Note {
  at: Stretch;
  severity: Severity;
  message: string;
}

/** The text may have changed since a place was noted, so it is clamped. */
export function offsetOf(text: Text, line: number, column: number): number {
  const { from, to } = text.line(Math.min(Math.max(line, 1), text.lines));
  return Math.min(from + Math.max(column - 1, 0), to);
}

/** Only the first line, as a whole constructor underlined would hide what it says. */
function rangeOf(state: EditorState, at: Stretch): { from: number; to: number } {
  const from = offsetOf(state.doc, at.line, at.column);
  const end =
    at.endLine && at.endColumn
      ? offsetOf(state.doc, at.endLine, at.endColumn)
      : (state.wordAt(from)?.to ?? from + 1);
  return { from, to: Math.max(from, Math.min(end, state.doc.lineAt(from).to)) };
}

export const diagnosticOf = (state: EditorState, { at, severity, message }: Note): Diagnostic => ({
  ...rangeOf(state, at),
  severity,
  message,
});

export const setStep = StateEffect.define<Stretch | undefined>();

function stepDecorations(state: EditorState, at: Stretch): DecorationSet {
  const { from, to } = rangeOf(state, at);
  const line = Decoration.line({ class: 'cm-step-line' }).range(state.doc.lineAt(from).from);
  const text = from < to ? [Decoration.mark({ class: 'cm-step' }).range(from, to)] : [];
  return Decoration.set([line, ...text], true);
}

export const stepField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(decorations, { effects, docChanged, state }) {
    const effect = effects.findLast((candidate) => candidate.is(setStep));
    if (effect?.value) return stepDecorations(state, effect.value);
    return effect || docChanged ? Decoration.none : decorations;
  },
  provide: (field) => EditorView.outerDecorations.from(field),
});

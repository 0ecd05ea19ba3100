import './editor.css';
import { defaultKeymap, history, historyKeymap, isolateHistory } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import type { Edit } from '../../../tracer/analysis/remedy.ts';
import { el } from '../../app/dom.ts';
import { ENTRY, type Files, type Place } from '../program.ts';
import { createFileTabs } from './file-tabs.ts';
import { diagnosticOf, offsetOf, setStep, stepField, type Note, type Stretch } from './marks.ts';
import { editorTheme } from './theme.ts';

export interface EditorEvents {
  onChange(): void;
  /** A file is about to be removed, which the editor cannot undo. */
  onRemove(): void;
  onClick(at: Place): void;
}

export interface Editor {
  element: HTMLElement;
  files(): Files;
  load(files: Files): void;
  /** Makes the edits as one step in each file's undo history, and shows the first. */
  apply(edits: Edit[]): void;
  setNotes(notes: Note[]): void;
  /** Highlights the current step. With `reveal`, also brings it into view. */
  showStep(at: Stretch | undefined, reveal: boolean): void;
  /** Puts the cursor there. */
  goTo(at: Place): void;
  destroy(): void;
}

// Tab is left to the browser, so that the keyboard can leave the editor.
const basics: Extension = [
  lintGutter(),
  lineNumbers(),
  EditorView.lineWrapping,
  history(),
  indentOnInput(),
  bracketMatching(),
  javascript({ typescript: true }),
  keymap.of([
    ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
    ...historyKeymap,
    ...lintKeymap,
  ]),
  stepField,
  editorTheme,
];

export function createEditor(events: EditorEvents): Editor {
  /** Each file keeps its own cursor and undo history. */
  const states = new Map<string, EditorState>();
  let current = ENTRY;
  let notes: Note[] = [];
  let step: Stretch | undefined;

  // In a shadow root CodeMirror adopts its style sheet, where the page's policy forbids a <style>.
  const host = el('div', { class: 'editor-text' });
  const root = host.attachShadow({ mode: 'open' });
  const view = new EditorView({ parent: root, root });
  const tabs = createFileTabs({ onOpen: open, onAdd: add, onRemove: remove });

  const stateOf = (name: string, text: string): EditorState =>
    EditorState.create({
      doc: text,
      extensions: [
        basics,
        EditorView.contentAttributes.of({ 'aria-label': `Source of ${name}`, tabindex: '0' }),
        EditorView.updateListener.of(({ state, docChanged }) => {
          states.set(name, state);
          if (!docChanged) return;
          // Its place was in the text as it stood before.
          step = undefined;
          events.onChange();
        }),
        EditorView.domEventHandlers({ click: reportClick }),
      ],
    });

  function reportClick(): void {
    const { head, empty } = view.state.selection.main;
    const line = view.state.doc.lineAt(head);
    if (empty) events.onClick({ file: current, line: line.number, column: head - line.from + 1 });
  }

  function drawMarks(): void {
    const here = notes.filter(({ at }) => at.file === current);
    view.dispatch(
      setDiagnostics(
        view.state,
        here.map((note) => diagnosticOf(view.state, note)),
      ),
      { effects: setStep.of(step?.file === current ? step : undefined) },
    );
    tabs.update([...states.keys()], current, new Set(notes.map(({ at }) => at.file)));
  }

  function open(name: string): void {
    current = name;
    view.setState(states.get(name)!);
    drawMarks();
  }

  function add(name: string): void {
    states.set(name, stateOf(name, ''));
    open(name);
    view.focus();
    events.onChange();
  }

  function remove(name: string): void {
    events.onRemove();
    states.delete(name);
    open(ENTRY);
    events.onChange();
  }

  /** Scrolls the editor, and never the page. */
  function reveal(at: Place): number {
    if (at.file !== current && states.has(at.file)) open(at.file);
    const offset = offsetOf(view.state.doc, at.line, at.column);
    const { top, bottom } = view.lineBlockAt(offset);
    const { scrollTop, clientHeight } = view.scrollDOM;
    if (top < scrollTop || bottom + view.defaultLineHeight > scrollTop + clientHeight) {
      view.scrollDOM.scrollTop = top - clientHeight / 2;
    }
    return offset;
  }

  return {
    element: el('div', { class: 'editor' }, tabs.element, host),
    files: () => Object.fromEntries([...states].map(([name, { doc }]) => [name, doc.toString()])),
    load(files) {
      states.clear();
      for (const [name, text] of Object.entries(files)) states.set(name, stateOf(name, text));
      notes = [];
      step = undefined;
      open(ENTRY);
    },
    apply(edits) {
      for (const file of new Set(edits.map((edit) => edit.file).reverse())) {
        if (file !== current) open(file);
        const { doc } = view.state;
        const changes = edits
          .filter((edit) => edit.file === file)
          .map(({ line, column, endLine, endColumn, text }) => ({
            from: offsetOf(doc, line, column),
            to: offsetOf(doc, endLine, endColumn),
            insert: text,
          }));
        view.dispatch({
          changes,
          selection: { anchor: changes[0]!.from },
          annotations: isolateHistory.of('full'),
          scrollIntoView: true,
        });
      }
      // The button that was pressed goes away with its finding.
      view.focus();
    },
    setNotes(next) {
      notes = next;
      drawMarks();
    },
    showStep(at, shouldReveal) {
      step = at;
      if (at && shouldReveal) reveal(at);
      view.dispatch({ effects: setStep.of(at?.file === current ? at : undefined) });
    },
    goTo(at) {
      const anchor = reveal(at);
      view.dispatch({ selection: { anchor }, scrollIntoView: true });
      view.focus();
    },
    destroy: () => view.destroy(),
  };
}

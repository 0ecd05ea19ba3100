/** The editor, the console and the trace, kept in step with each other. */
import { tracedNothing } from '../../tracer/report/run-notes.ts';
import { analyze } from '../../tracer/analysis/analyze.ts';
import type { Finding } from '../../tracer/analysis/finding.ts';
import { el } from '../app/dom.ts';
import type { Message } from '../app/message.ts';
import { messageOf, plural } from '../app/text.ts';
import type { Suggestion } from './compiler/requests.ts';
import { createEditor, type Editor, type EditorEvents } from './editor/editor.ts';
import type { Note } from './editor/marks.ts';
import { createOutput } from './output.ts';
import type { FieldSemantics, Files, Program } from './program.ts';
import { whyNotApply, type Traced } from './prove.ts';
import { createResult } from './result.ts';
import { createSandbox } from './sandbox/client.ts';
import { traceProgram, type Outcome } from './trace-program.ts';

export interface Workbench {
  element: HTMLElement;
  files: Editor['files'];
  /** Shows other code, and a message until that has run. */
  load(files: Files, message: Message): void;
  /** Runs what the editor holds, and ends the run before. */
  run(fields: FieldSemantics): Promise<void>;
}

const STATUS: Record<Outcome['ending'], string> = {
  ended: 'Finished',
  threw: 'Threw',
  stopped: 'Stopped',
  'not-compiled': 'Does not compile',
};

const CHANGED = 'the code has changed since this was suggested';

/** `header` goes above the editor. */
export function createWorkbench(
  header: HTMLElement,
  events: Omit<EditorEvents, 'onClick'>,
  life: AbortSignal,
): Workbench {
  const editor = createEditor({ ...events, onClick: (at) => result.selectAt(at) });
  const output = createOutput(editor.goTo);
  /** What the shown trace came from. */
  let traced: Traced | undefined;
  const result = createResult(
    // Under someone who is typing, the editor must neither scroll nor change its file.
    (at) => editor.showStep(at, !editor.element.matches(':focus-within')),
    { files: () => traced?.program.files ?? {}, apply },
  );
  const source = el('div', { class: 'workbench-source' }, header, editor.element, output.element);
  const element = el('div', { class: 'workbench' }, source, result.element);
  const sandbox = createSandbox(element);
  let running: AbortController | undefined;

  async function apply(finding: Finding, suggestion: Suggestion): Promise<string | undefined> {
    const before = traced!;
    const hasChanged = (): boolean =>
      JSON.stringify(editor.files()) !== JSON.stringify(before.program.files);
    if (hasChanged()) return CHANGED;
    running?.abort();
    const { signal } = (running = new AbortController());
    const reason = await whyNotApply(before, finding, suggestion, sandbox, signal).catch((error) =>
      signal.aborted ? CHANGED : messageOf(error),
    );
    if (reason ?? hasChanged()) return reason ?? CHANGED;
    editor.apply(suggestion.edits);
    return undefined;
  }

  function present(outcome: Outcome, program: Program): void {
    const { ending, problems, printed, trace } = outcome;
    if (trace) traced = { program, outcome };
    const findings = trace ? analyze(trace).findings : [];
    const notes: Note[] = [
      ...findings.map(({ at, severity, message }) => ({
        at,
        severity,
        message: message.replaceAll('`', ''),
      })),
      ...problems.flatMap(({ at, message }) =>
        at ? { at, message, severity: 'error' as const } : [],
      ),
    ];
    editor.setNotes(notes);
    const count = trace ? ` · ${plural(findings.length, 'finding')}` : '';
    output.show(STATUS[ending] + count, printed, problems);

    if (trace && !tracedNothing(trace)) {
      result.showTrace(trace, findings);
      if (ending === 'stopped')
        result.warn('The program was stopped. This is what it had done by then.');
    } else if (ending !== 'not-compiled') {
      const text = 'Create an object with new, and the order of its initialization shows here.';
      result.showMessage({ title: 'Nothing was constructed', text: problems[0]?.message ?? text });
    } else if (!result.warn('The code does not compile. This is the last version that did.')) {
      result.showMessage({
        tone: 'error',
        title: 'The code does not compile',
        text: problems[0]!.message,
      });
    }
  }

  life.addEventListener('abort', () => {
    running?.abort();
    result.destroy();
    editor.destroy();
  });

  return {
    element,
    files: editor.files,
    load(files, message) {
      running?.abort();
      editor.load(files);
      output.show('', [], []);
      result.showMessage(message);
    },
    async run(fields) {
      running?.abort();
      const { signal } = (running = new AbortController());
      output.setStatus('Running…');
      try {
        const program = { files: editor.files(), fields };
        present(await traceProgram(program, sandbox, signal), program);
      } catch (error) {
        if (signal.aborted) return;
        output.show('Failed', [], []);
        result.showMessage({
          tone: 'error',
          title: 'Cannot run the program',
          text: messageOf(error),
        });
      }
    },
  };
}

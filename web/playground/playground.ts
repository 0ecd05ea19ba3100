import './playground.css';
import { el, fill, type Mounted } from '../app/dom.ts';
import { createUrlWriter, currentParams, hashOf, type RouteParams } from '../app/route.ts';
import { toast } from '../app/shell/toast.ts';
import { messageOf } from '../app/text.ts';
import { type Draft, readDrafts, saveDraft, titleOf } from './drafts.ts';
import { createLesson } from './lesson.ts';
import { playgroundParams } from './links.ts';
import { ENTRY, type FieldSemantics } from './program.ts';
import type { Sample } from './sample.ts';
import { decodeFiles, encodeFiles } from './share.ts';
import { createToolbar } from './toolbar.ts';
import { mountWithSamples } from './with-samples.ts';
import { createWorkbench } from './workbench.ts';

const FIRST_SAMPLE = 'virtual-call';
/** How long typing must pause before the program runs. */
const PAUSE_MS = 350;
const TRACING = {
  title: 'Tracing…',
  text: 'The compiler runs in your browser, and takes a moment to load the first time.',
};

function render(
  container: HTMLElement,
  params: URLSearchParams,
  samples: Sample[],
  life: AbortSignal,
): void {
  let fields: FieldSemantics = params.get('fields') === 'assign' ? 'assign' : 'define';
  let sample: Sample | undefined;
  let fixed = false;
  /** What the editor holds, once the user has changed it. */
  let draft: Draft | undefined;
  /** Code from a link runs only once the user has asked for it. */
  let allowed = false;
  let pause: number | undefined;

  const url = createUrlWriter(life);
  const lesson = createLesson((wanted) => choose(sample!, wanted));
  const bench = createWorkbench(lesson.element, { onChange, onRemove }, life);
  const toolbar = createToolbar(samples, {
    onSample: (chosen) => choose(chosen, false),
    onDraft: (chosen) => leave(() => openDraft(chosen)),
    onFields(chosen) {
      fields = chosen;
      url.replace(state());
      refresh();
    },
    onRun: run,
    onShare: share,
  });

  const state = (): RouteParams =>
    playgroundParams(
      sample && !draft ? { sample: sample.name, fixed } : { files: bench.files() },
      fields,
    );

  function refresh(): void {
    clearTimeout(pause);
    if (draft) saveDraft((draft = { ...draft, fields, mayRun: allowed }));
    toolbar.update(draft?.id ?? sample?.name, fields);
    if (allowed) void bench.run(fields);
  }

  function run(): void {
    allowed = true;
    refresh();
  }

  function onChange(): void {
    const files = bench.files();
    const id = draft?.id ?? `draft ${Math.random()}`;
    const codeInAddress = (draft && currentParams().get('code')) ?? undefined;
    draft = {
      id,
      title: titleOf(files),
      code: encodeFiles(files),
      codeInAddress,
      fields,
      mayRun: allowed,
    };
    saveDraft(draft);
    lesson.showOwn();
    url.replace(state());
    clearTimeout(pause);
    pause = window.setTimeout(refresh, PAUSE_MS);
  }

  /** The version with the file stays, in the history and among the drafts. */
  function onRemove(): void {
    url.push(state());
    draft = undefined;
  }

  function openSample(chosen: Sample, wantFixed: boolean): void {
    sample = chosen;
    fixed = wantFixed && chosen.fixedFiles !== undefined;
    draft = undefined;
    lesson.show(sample, fixed);
    bench.load(fixed ? chosen.fixedFiles! : chosen.files, TRACING);
    run();
  }

  /** Opens other code as a new entry in the history, so that Back returns to what was in the editor. */
  function leave(open: () => void): void {
    const left = draft;
    open();
    url.push(state());
    if (!left) return;
    const undo = el('button', { class: 'link' }, 'Bring it back');
    undo.onclick = () => {
      undo.closest('.toast')?.remove();
      if (life.aborted) location.hash = hashOf({ playground: '', code: left.code });
      else leave(() => openDraft(left));
    };
    if (!draft) toast('info', 'Your code is kept at the top of the list. ', undo);
  }

  const choose = (chosen: Sample, wantFixed: boolean): void =>
    leave(() => openSample(chosen, wantFixed));

  function openDraft(chosen: Draft): void {
    draft = chosen;
    ({ fields, mayRun: allowed } = chosen);
    lesson.showOwn();
    openCode(chosen.code);
  }

  function openCode(code: string): void {
    const fromLink = {
      title: 'This code came from a link',
      text: 'Read it first. It runs in a sandbox with no network, and only when you say so.',
      actions: [el('button', { class: 'button primary', onclick: run }, 'Run this code')],
    };
    try {
      bench.load(decodeFiles(code), allowed ? TRACING : fromLink);
    } catch (error) {
      bench.load(
        { [ENTRY]: '' },
        { tone: 'error', title: 'Cannot open this link', text: messageOf(error) },
      );
      toolbar.update(undefined, fields);
      allowed = true;
      return;
    }
    refresh();
  }

  async function share(): Promise<void> {
    try {
      await navigator.clipboard.writeText(location.origin + location.pathname + hashOf(state()));
      toast('info', 'Copied. The link holds the code itself; nothing was uploaded.');
    } catch {
      toast('info', 'The browser does not allow copying here. The address bar holds the link.');
    }
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  }

  life.addEventListener('abort', () => clearTimeout(pause));
  fill(container, el('div', { class: 'playground', onkeydown }, toolbar.element, bench.element));

  const code = params.get('code');
  const drafts = readDrafts();
  // The header's link names nothing, and leads back to the latest work.
  const own =
    params.size === 1
      ? drafts[0]
      : (drafts.find((each) => each.code === code) ??
        drafts.find((each) => each.codeInAddress === code));
  if (own) {
    openDraft(code === null ? own : { ...own, fields });
    return url.replace(state());
  }
  lesson.show(undefined, false);
  if (code !== null) return openCode(code);
  const named = (name: string): Sample | undefined => samples.find((each) => each.name === name);
  const wanted = params.get('sample') ?? FIRST_SAMPLE;
  if (!named(wanted)) toast('error', `There is no sample named “${wanted}”.`);
  openSample(named(wanted) ?? named(FIRST_SAMPLE)!, params.has('fixed'));
}

export const mountPlayground = (container: HTMLElement, params: URLSearchParams): Mounted =>
  mountWithSamples(container, (samples, life) => render(container, params, samples, life));

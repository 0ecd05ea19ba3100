import './playground.css';
import { el, fill, type Mounted } from '../app/dom.ts';
import { createUrlWriter, hashOf, type RouteParams } from '../app/route.ts';
import { toast } from '../app/shell/toast.ts';
import { messageOf } from '../app/text.ts';
import { createLesson } from './lesson.ts';
import { playgroundParams } from './links.ts';
import { ENTRY, type FieldSemantics } from './program.ts';
import type { Sample } from './sample.ts';
import { decodeFiles } from './share.ts';
import { createToolbar } from './toolbar.ts';
import { mountWithSamples } from './with-samples.ts';
import { createWorkbench } from './workbench.ts';

const FIRST_SAMPLE = 'virtual-call';
/** How long typing must pause before the program runs. */
const PAUSE_MS = 350;

function render(
  container: HTMLElement,
  params: URLSearchParams,
  samples: Sample[],
  life: AbortSignal,
): void {
  let fields: FieldSemantics = params.get('fields') === 'assign' ? 'assign' : 'define';
  let sample: Sample | undefined;
  let fixed = false;
  let edited = false;
  /** Code from a link runs only once the user has asked for it. */
  let allowed = false;
  let pause: number | undefined;

  const url = createUrlWriter(life);
  const lesson = createLesson((wanted) => choose(sample!, wanted));
  const bench = createWorkbench(
    lesson.element,
    { onChange, onRemove: () => url.push(state()) },
    life,
  );
  const toolbar = createToolbar(samples, {
    onSample: (chosen) => choose(chosen, false),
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
      sample && !edited ? { sample: sample.name, fixed } : { files: bench.files() },
      fields,
    );

  function refresh(): void {
    clearTimeout(pause);
    toolbar.update(edited ? undefined : sample, fields);
    if (allowed) void bench.run(fields);
  }

  function run(): void {
    allowed = true;
    refresh();
  }

  function onChange(): void {
    edited = true;
    url.replace(state());
    clearTimeout(pause);
    pause = window.setTimeout(refresh, PAUSE_MS);
  }

  function openSample(chosen: Sample, wantFixed: boolean): void {
    sample = chosen;
    fixed = wantFixed && chosen.fixedFiles !== undefined;
    edited = false;
    lesson.show(sample, fixed);
    const text = 'The compiler runs in your browser, and takes a moment to load the first time.';
    bench.load(fixed ? chosen.fixedFiles! : chosen.files, { title: 'Tracing…', text });
    run();
  }

  /** A new entry in the history, so that Back returns to what was in the editor. */
  function choose(chosen: Sample, wantFixed: boolean): void {
    openSample(chosen, wantFixed);
    url.push(state());
  }

  function openLink(code: string): void {
    lesson.show(undefined, false);
    try {
      bench.load(decodeFiles(code), {
        title: 'This code came from a link',
        text: 'Read it first. It runs in a sandbox with no network, and only when you say so.',
        actions: [el('button', { class: 'button primary', onclick: run }, 'Run this code')],
      });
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
  if (code !== null) return openLink(code);
  const named = (name: string): Sample | undefined => samples.find((each) => each.name === name);
  const wanted = params.get('sample') ?? FIRST_SAMPLE;
  if (!named(wanted)) toast('error', `There is no sample named “${wanted}”.`);
  openSample(named(wanted) ?? named(FIRST_SAMPLE)!, params.has('fixed'));
}

export const mountPlayground = (container: HTMLElement, params: URLSearchParams): Mounted =>
  mountWithSamples(container, (samples, life) => render(container, params, samples, life));

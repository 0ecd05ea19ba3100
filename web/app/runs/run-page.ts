import { coverageOf } from '../../../tracer/analysis/coverage.ts';
import { describeCoverage } from '../../../tracer/report/coverage-text.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { el, fill } from '../dom.ts';
import { icon } from '../icons.ts';
import { messageView } from '../message.ts';
import { createUrlWriter, numberParam, type RouteParams } from '../route.ts';
import type { Selection } from '../selection.ts';
import type { Page } from '../shell/router.ts';
import { messageOf } from '../text.ts';
import { mountTraceView, type TraceView } from '../trace-view.ts';
import { runActions } from './actions.ts';
import { fetchRunText, RequestError, traceOf } from './api.ts';
import { watchRuns } from './live.ts';
import './runs.css';

/** The URL counts steps from 1, as the page does. */
function selectionOf(params: URLSearchParams): Selection {
  const step = numberParam(params, 'step');
  return {
    construction: numberParam(params, 'construction'),
    finding: numberParam(params, 'finding'),
    step: step === undefined ? undefined : step - 1,
    view: params.get('view') === 'languages' ? 'languages' : 'timeline',
  };
}

function paramsOf(run: string, { construction, finding, step = 0, view }: Selection): RouteParams {
  const subject = construction === undefined ? { finding } : { construction };
  return { run, ...subject, step: step + 1, view: view === 'languages' ? view : undefined };
}

function runBar(id: string, trace: Trace): HTMLElement[] {
  const { run } = trace;
  const title = run.title || 'Untitled run';
  const facts = [
    describeCoverage(coverageOf(trace)),
    run.fields && `${run.fields} semantics`,
    run.values === 'types' && 'types only',
    run.exitCode && `exit code ${run.exitCode}`,
  ];
  return [
    el(
      'a',
      { class: 'button quiet', href: '#', 'aria-label': 'All runs', title: 'All runs' },
      icon('back'),
    ),
    el('h1', { title }, title),
    el('span', { class: 'run-facts' }, facts.filter(Boolean).join(' · ')),
    runActions({ id, title }, () => (location.hash = '')),
  ];
}

export function failedToLoad(error: unknown): HTMLElement {
  const missing = error instanceof RequestError && error.status === 404;
  return messageView({
    tone: 'error',
    level: 1,
    title: missing ? 'This run is not here' : 'Cannot open this run',
    text: [
      messageOf(error),
      missing && ' It may have been deleted, or the server may be showing another folder.',
    ],
    actions: [el('a', { class: 'button', href: '#' }, 'See all runs')],
  });
}

export function mountRunPage(container: HTMLElement, params: URLSearchParams): Page {
  const id = params.get('run') ?? '';
  const lifetime = new AbortController();
  const url = createUrlWriter(lifetime.signal);
  const bar = el('div', { class: 'run-bar' });
  const body = el('div', { class: 'run-body' });
  let view: TraceView | undefined;
  let shownText: string | undefined;

  function show(trace: Trace): void {
    document.title = `${trace.run.title || 'Run'} · initrace`;
    fill(bar, runBar(id, trace));
    if (view) return view.update(trace);
    fill(container, el('div', { class: 'run-page' }, bar, body));
    view = mountTraceView(body, trace, {
      selection: selectionOf(params),
      onSelect: (selection, _at, moved) => url[moved ? 'push' : 'replace'](paramsOf(id, selection)),
    });
  }

  async function refresh(): Promise<void> {
    try {
      const text = await fetchRunText(id);
      if (lifetime.signal.aborted || text === shownText) return;
      show(traceOf(text));
      shownText = text;
    } catch (error) {
      // What is on the screen stays useful when the server or the file has gone.
      if (!lifetime.signal.aborted && !view) fill(container, failedToLoad(error));
    }
  }

  fill(container, el('p', { class: 'loading', role: 'status' }, 'Opening the run…'));
  watchRuns({ refresh, only: id }, lifetime.signal);

  return {
    navigate(next) {
      if (!view || next.get('run') !== id) return false;
      view.select(selectionOf(next));
      return true;
    },
    destroy() {
      lifetime.abort();
      view?.destroy();
    },
  };
}

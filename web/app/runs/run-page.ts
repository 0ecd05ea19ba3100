import { coverageOf } from '../../../tracer/analysis/coverage.ts';
import { describeCoverage } from '../../../tracer/report/coverage-text.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { el, fill } from '../dom.ts';
import { icon } from '../icons.ts';
import { keepingPlace } from '../keep-place.ts';
import { messageView } from '../message.ts';
import { createUrlWriter } from '../route.ts';
import type { Page } from '../shell/router.ts';
import { messageOf } from '../text.ts';
import { mountTraceView, type TraceView } from '../trace-view.ts';
import { runActions } from './actions.ts';
import { paramsOf, stateOf } from './address.ts';
import { fetchChangedRun, RequestError, traceOf } from './api.ts';
import { connectionLight } from './connection.ts';
import { watchRuns } from './live.ts';
import './runs.css';

const RETRY_MS = 2000;

function runBar(id: string, trace: Trace, light: HTMLElement): HTMLElement[] {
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
    light,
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
  const light = connectionLight();
  const alert = el('p', { class: 'run-alert', role: 'alert', hidden: true });
  let view: TraceView | undefined;
  let shown: { text: string; tag: string | undefined } | undefined;
  let isConnected = true;
  /** Why the last load failed, if it did. */
  let failure: unknown;
  /** When the run was last loaded. */
  let currentAt = new Date();
  let retry: number | undefined;

  function show(trace: Trace): void {
    document.title = `${trace.run.title || 'Run'} · initrace`;
    keepingPlace(bar, () => fill(bar, runBar(id, trace, light.element)));
    if (view) return view.update(trace);
    fill(container, el('div', { class: 'run-page' }, bar, alert, body));
    view = mountTraceView(body, trace, {
      state: stateOf(params),
      onSelect: (state, _at, moved) => url[moved ? 'push' : 'replace'](paramsOf(id, state)),
    });
  }

  /** What is on the screen stays useful when the server or the file has gone, but must not pass for current. */
  function showState(): void {
    const status = failure instanceof RequestError ? failure.status : undefined;
    const state = status === 404 ? 'deleted' : failure || !isConnected ? 'cut-off' : 'live';
    const isCurrent = state === 'live';
    light.set(state);
    view?.setStale(isCurrent ? undefined : currentAt);
    alert.hidden = isCurrent;
    const cause =
      state === 'deleted'
        ? 'This run has been deleted.'
        : status === undefined
          ? 'Cut off from the server, and trying to reconnect.'
          : messageOf(failure);
    const text = isCurrent
      ? ''
      : `${cause} The page shows the run as it was at ${currentAt.toLocaleTimeString()}.`;
    if (text !== alert.textContent) fill(alert, icon('warning'), text);
  }

  async function refresh(): Promise<void> {
    clearTimeout(retry);
    try {
      const changed = await fetchChangedRun(id, shown?.tag);
      if (lifetime.signal.aborted) return;
      if (changed && changed.text !== shown?.text) show(traceOf(changed.text));
      [shown, failure, currentAt] = [changed ?? shown, undefined, new Date()];
    } catch (error) {
      if (lifetime.signal.aborted) return;
      failure = error;
      if (!view) fill(container, failedToLoad(error));
      // With the connection up, no event would come to try again.
      if (isConnected && error instanceof RequestError && (error.status ?? 500) >= 500)
        retry = window.setTimeout(refresh, RETRY_MS);
    }
    showState();
  }

  function onConnection(connected: boolean): void {
    isConnected = connected;
    // A new connection counts once the run has been loaded through it.
    if (!connected) showState();
  }

  fill(container, el('p', { class: 'loading', role: 'status' }, 'Opening the run…'));
  watchRuns({ refresh, only: id, onConnection }, lifetime.signal);

  return {
    navigate(next) {
      if (!view || next.get('run') !== id) return false;
      view.select(stateOf(next));
      return true;
    },
    destroy() {
      lifetime.abort();
      clearTimeout(retry);
      view?.destroy();
    },
  };
}

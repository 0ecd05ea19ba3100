import type { RunSummary } from '../../../tracer/trace/summary.ts';
import { el, fill, type Mounted } from '../dom.ts';
import { messageView } from '../message.ts';
import { hashOf } from '../route.ts';
import { messageOf } from '../text.ts';
import { runActions } from './actions.ts';
import { listRuns } from './api.ts';
import { connectionLight } from './connection.ts';
import { watchRuns } from './live.ts';
import { openFileButton } from './open-files.ts';
import { runSummary } from './run-summary.ts';
import './runs.css';

const PAGE_SIZE = 50;

function emptyState(): HTMLElement {
  return messageView({
    title: 'No runs yet',
    text: [
      'Trace a program in this project’s folder, and it appears here at once.',
      el('code', { class: 'command' }, 'initrace run app.ts\ninitrace run -- npm test'),
      'You can also drop a trace file on this page.',
    ],
    actions: [
      el('a', { class: 'button primary', href: '#samples' }, 'Browse the samples'),
      el('a', { class: 'button', href: '#playground' }, 'Try the playground'),
    ],
  });
}

export function mountRunList(container: HTMLElement): Mounted {
  const lifetime = new AbortController();
  const list = el('ul', { class: 'run-list card', hidden: true });
  const notice = el('div');
  const connection = connectionLight();
  const more = el(
    'button',
    { class: 'button more', hidden: true, onclick: showMore },
    'Show older runs',
  );
  const head = el(
    'div',
    { class: 'page-head' },
    el('h1', {}, 'Runs'),
    connection.element,
    openFileButton(),
  );
  let rows = new Map<string, HTMLElement>();
  let pages = 1;
  let latest = 0;

  function rowFor(run: RunSummary, older: RunSummary | undefined): HTMLElement {
    const href = run.damaged ? undefined : hashOf({ run: run.id });
    return el('li', {}, runSummary(run, href, older), runActions(run, refresh));
  }

  /** Unchanged rows stay in place, so that a new run takes nobody's focus. */
  function draw(runs: RunSummary[]): void {
    const previous = rows;
    rows = new Map();
    runs.forEach((run, index) => {
      const older = runs.find(({ title }, position) => position > index && title === run.title);
      const key = JSON.stringify([run, older?.errors, older?.warnings]);
      rows.set(key, previous.get(key) ?? rowFor(run, older));
    });
    for (const [key, row] of previous) if (!rows.has(key)) row.remove();
    [...rows.values()].forEach((row, index) => {
      if (list.children[index] !== row) list.insertBefore(row, list.children[index] ?? null);
    });
    list.hidden = runs.length === 0;
    if (runs.length > 0) fill(notice);
    else if (!notice.querySelector('.info')) fill(notice, emptyState());
  }

  async function refresh(): Promise<void> {
    const turn = ++latest;
    try {
      const runs: RunSummary[] = [];
      let cursor: string | undefined;
      for (let count = 0; count < pages && (count === 0 || cursor); count++) {
        const page = await listRuns(PAGE_SIZE, cursor);
        runs.push(...page.runs);
        cursor = page.next;
      }
      if (turn !== latest) return;
      draw(runs);
      more.hidden = !cursor;
    } catch (error) {
      if (turn !== latest) return;
      const retry = el('button', { class: 'button', onclick: refresh }, 'Try again');
      fill(
        notice,
        messageView({
          tone: 'error',
          title: 'Cannot list the runs',
          text: messageOf(error),
          actions: [retry],
        }),
      );
    }
  }

  function showMore(): void {
    pages++;
    void refresh();
  }

  document.title = 'Runs · initrace';
  fill(container, el('div', { class: 'page' }, head, notice, list, more));
  const onConnection = (connected: boolean): void => connection.set(connected ? 'live' : 'cut-off');
  watchRuns({ refresh, onConnection }, lifetime.signal);
  return { destroy: () => lifetime.abort() };
}

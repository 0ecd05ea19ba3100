import type { RunSummary } from '../../../tracer/trace/summary.ts';
import { el } from '../dom.ts';
import { hashOf } from '../route.ts';
import { openDialog } from '../shell/dialog.ts';
import { messageOf } from '../text.ts';
import type { NamedRun } from './actions.ts';
import { listRuns } from './api.ts';
import { runSummary } from './run-summary.ts';

const PAGE_SIZE = 50;

/** Lists the other runs, each as a link to the comparison. */
export function chooseRunToCompare(run: NamedRun): void {
  const list = el('ul', { class: 'run-list' });
  const status = el('p', { class: 'muted', role: 'status' });
  const more = el('button', { class: 'button', hidden: true, onclick: load }, 'Show older runs');
  let cursor: string | undefined;
  let passedOwn = false;

  function itemFor(other: RunSummary): HTMLElement[] {
    passedOwn ||= other.id === run.id;
    if (other.id === run.id || other.damaged) return [];
    // The list is newest first, and the older run goes on the left.
    const [older, newer] = passedOwn ? [other.id, run.id] : [run.id, other.id];
    return [el('li', {}, runSummary(other, hashOf({ compare: older, with: newer })))];
  }

  async function load(): Promise<void> {
    more.disabled = true;
    try {
      const page = await listRuns(PAGE_SIZE, cursor);
      list.append(...page.runs.flatMap(itemFor));
      cursor = page.next;
      more.hidden = !cursor;
      status.textContent = list.hasChildNodes()
        ? ''
        : 'There is no other run yet. Trace the program again after a change, or with --fields define and --fields assign.';
    } catch (error) {
      status.textContent = messageOf(error);
    }
    more.disabled = false;
  }

  openDialog(`Compare “${run.title}” with`, list, status, more);
  void load();
}

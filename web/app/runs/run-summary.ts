import type { RunSummary } from '../../../tracer/trace/summary.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { badges, cleanBadge } from '../badges.ts';
import { el } from '../dom.ts';
import { icon } from '../icons.ts';
import { plural } from '../text.ts';

export function runTime(date: Date): HTMLElement {
  const today = date.toDateString() === new Date().toDateString();
  const text = today
    ? `Today, ${date.toLocaleTimeString()}`
    : date.toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
  return el('time', { datetime: date.toISOString() }, text);
}

function verdictOf(run: RunSummary): HTMLElement[] {
  if (run.damaged) return [el('span', { class: 'badge' }, icon('warning'), 'Damaged')];
  if (run.errors + run.warnings > 0) return badges(run);
  // A run that saw nothing has not been shown to be clean.
  if (run.constructions === 0)
    return [el('span', { class: 'badge' }, icon('info'), 'Nothing traced')];
  return [cleanBadge()];
}

/** How a run's findings differ in number from those of the last run of the same title. */
function changeSince(previous: RunSummary, run: RunSummary): string | undefined {
  const changes = (['error', 'warning'] as const).flatMap((level) => {
    const change = run[`${level}s`] - previous[`${level}s`];
    const count = plural(Math.abs(change), `${change > 0 ? 'more' : 'fewer'} ${level}`);
    return change === 0 ? [] : count;
  });
  return changes.length > 0 ? `${changes.join(' and ')} than the run before` : undefined;
}

/** Runs of one title differ by the end of their ids, which also ends their files' names. */
const tagOf = (id: string): string => `#${id.split('-').at(-1)}`;

/** A run's title, first finding, time and verdict. `previous` is the last run of the same title. */
export function runSummary(
  run: RunSummary,
  href: string | undefined,
  previous?: RunSummary,
): HTMLElement {
  const { first } = run;
  const facts = [
    run.damaged ?? run.ran,
    run.fields && `${run.fields} semantics`,
    run.exitCode && `exit code ${run.exitCode}`,
    previous && changeSince(previous, run),
    !run.damaged && tagOf(run.id),
  ];
  return el(
    href ? 'a' : 'div',
    { class: 'run-summary', href },
    el('span', { class: 'run-title' }, run.title || 'Untitled run'),
    first &&
      el(
        'span',
        { class: 'run-first' },
        el('code', {}, el('strong', {}, first.className)),
        ': ',
        prose(first.message),
        ' ',
        el('span', { class: 'place' }, `${first.file}:${first.line}`),
      ),
    el(
      'span',
      { class: 'run-facts' },
      runTime(new Date(run.createdAt)),
      ['', ...facts.filter(Boolean)].join(' · '),
    ),
    el('span', { class: 'run-verdict' }, verdictOf(run)),
  );
}

import { type Both, mapBoth } from '../../../tracer/analysis/compare/both.ts';
import { compareTraces } from '../../../tracer/analysis/compare/compare.ts';
import type { Comparison } from '../../../tracer/analysis/compare/comparison.ts';
import { findDivergence, firstDivergence } from '../../../tracer/story/divergence.ts';
import { el, fill, type Mounted } from '../dom.ts';
import { icon } from '../icons.ts';
import { bindKeys, type KeyMap } from '../keys.ts';
import { messageView } from '../message.ts';
import { createUrlWriter, hashOf, numberParam } from '../route.ts';
import { createRunModel, type RunModel } from '../run-model.ts';
import { fetchRun } from '../runs/api.ts';
import { failedToLoad } from '../runs/run-page.ts';
import { formatNumber, plural } from '../text.ts';
import { differenceTable } from './differences.ts';
import { createRunColumn, type RunColumn } from './run-column.ts';
import { type Subject, subjectsOf } from './subjects.ts';
import './compare.css';

function summaryOf({ classes, classCount }: Comparison): string {
  const count = new Set(classes.map(({ label }) => label)).size;
  if (count === 0) return 'No differences in findings, reads or final field values';
  return `${formatNumber(count)} of ${plural(classCount, 'class', 'classes')} ${count === 1 ? 'differs' : 'differ'}`;
}

function subjectPicker(subjects: Subject[], onPick: (index: number) => void): HTMLSelectElement {
  const group = (label: string, differs: boolean): HTMLElement | false => {
    const options = subjects.flatMap(({ label: name, difference }, value) =>
      (difference !== undefined) === differs ? [el('option', { value }, name)] : [],
    );
    return options.length > 0 && el('optgroup', { label }, options);
  };
  const select = el(
    'select',
    { 'aria-label': 'Class to compare', onchange: () => onPick(Number(select.value)) },
    group('Classes that differ', true),
    group('Other constructions', false),
  );
  return select;
}

/** The keys act on both runs at once, so that they stay in step. */
function keysOfBoth(shown: () => RunColumn[], keys: string[]): KeyMap {
  const press = (key: string): void => shown().forEach(({ player }) => player.keys[key]?.());
  return Object.fromEntries(keys.map((key) => [key, () => press(key)]));
}

function showComparison(
  container: HTMLElement,
  ids: Both<string>,
  models: Both<RunModel>,
  start: number,
  signal: AbortSignal,
): void {
  const [a, b] = models;
  const comparison = compareTraces(a.trace, b.trace, [a.analysis, b.analysis]);
  const traces = mapBoth(models, ({ trace }) => trace);
  const subjects = subjectsOf(comparison, firstDivergence(traces, comparison)?.pair);
  if (subjects.length === 0)
    return fill(
      container,
      messageView({
        level: 1,
        title: 'Nothing to compare',
        text: 'Neither run traced a construction.',
      }),
    );

  const url = createUrlWriter(signal);
  const columns = mapBoth(models, (model, side) => createRunColumn(ids[side], model, side));
  const picker = subjectPicker(subjects, show);
  const again = el(
    'button',
    { class: 'button', onclick: () => show(Number(picker.value)) },
    'Go to the first difference',
  );
  const detail = el('div');
  let shown: RunColumn[] = [];

  function show(index: number): void {
    const subject = subjects[index]!;
    const divergence = subject.pair && findDivergence(traces, comparison, subject.pair);
    const parts = divergence !== undefined;
    picker.value = String(index);
    again.hidden = !parts;
    const remark = parts
      ? 'The steps or values part at the marked step.'
      : 'Both runs take the same steps, with the same values.';
    fill(
      detail,
      subject.difference
        ? differenceTable(subject.difference, ids)
        : el('p', { class: 'compare-remark' }, remark),
    );
    shown = columns.filter((column) => column.show(subject, divergence));
    url.replace({ compare: ids[0], with: ids[1], subject: index || undefined });
  }

  const bar = el(
    'div',
    { class: 'run-bar compare-bar' },
    el(
      'a',
      { class: 'button quiet', href: '#', 'aria-label': 'All runs', title: 'All runs' },
      icon('back'),
    ),
    el('h1', {}, summaryOf(comparison)),
    picker,
    again,
    el(
      'a',
      { class: 'button quiet', href: hashOf({ compare: ids[1], with: ids[0] }) },
      icon('compare'),
      'Swap sides',
    ),
  );
  fill(
    container,
    el(
      'div',
      { class: 'compare-page' },
      bar,
      detail,
      el(
        'div',
        { class: 'run-columns' },
        columns.map(({ element }) => element),
      ),
    ),
  );
  show(subjects[start] ? start : 0);
  bindKeys(
    keysOfBoth(() => shown, Object.keys(columns[0].player.keys)),
    signal,
  );
  signal.addEventListener('abort', () => columns.forEach(({ player }) => player.destroy()));
}

export function mountComparePage(container: HTMLElement, params: URLSearchParams): Mounted {
  const lifetime = new AbortController();
  const { signal } = lifetime;
  const ids: Both<string> = [params.get('compare') ?? '', params.get('with') ?? ''];

  async function load(): Promise<void> {
    if (ids.includes(''))
      throw new Error('A comparison needs two runs. Choose Compare on one of them.');
    const traces = await Promise.all(mapBoth(ids, fetchRun));
    if (!signal.aborted)
      showComparison(
        container,
        ids,
        mapBoth(traces, createRunModel),
        numberParam(params, 'subject') ?? 0,
        signal,
      );
  }

  document.title = 'Comparison · initrace';
  fill(container, el('p', { class: 'loading', role: 'status' }, 'Comparing the runs…'));
  load().catch((error: unknown) => signal.aborted || fill(container, failedToLoad(error)));
  return { destroy: () => lifetime.abort() };
}

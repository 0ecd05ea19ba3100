import type { Finding, Location, Observation } from '../../../tracer/analysis/finding.ts';
import { checkedNothing, isIncomplete, runNotes } from '../../../tracer/report/run-notes.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { findingCard } from '../../timeline/widgets/finding-card.ts';
import { badges, tally } from '../badges.ts';
import { collapseButton } from '../collapse.ts';
import { el, fill, revealIn } from '../dom.ts';
import type { PlaceLink } from '../editor-link.ts';
import { icon } from '../icons.ts';
import { noticeList } from '../notices.ts';
import type { RunModel } from '../run-model.ts';
import { formatNumber, fullPlace, shortPlace } from '../text.ts';
import { observationList, uncheckedList } from './asides.ts';
import { createFilterMenus, passes, type Filters } from './filters.ts';
import { pagedList, type PagedList } from './paged-list.ts';
import { suggestionView, type Editing } from './suggestion.ts';
import './findings.css';

export interface FindingsOptions {
  onOpen(finding: number): void;
  onFilter(): void;
  /** A place that the open finding names was chosen. */
  onPlace(finding: number, at: Location): void;
  onObservation(observation: Observation): void;
  link?: PlaceLink;
  editing?: Editing;
}

export interface FindingsPanel {
  element: HTMLElement;
  setModel(model: RunModel): void;
  /** Opens one finding's explanation, or none. */
  select(finding: number | undefined): void;
  /** The findings that pass the filters. */
  listed(): number[];
  filters(): Filters;
  setFilters(filters: Filters): void;
  /** The time of the last news from a run that may have gone on. */
  setStale(since: Date | undefined): void;
}

function headOf(trace: Trace, finding: Finding, onclick: () => void): HTMLElement {
  const { kind, severity, className, field, count, at } = finding;
  return el(
    'button',
    { class: 'finding-head', 'aria-expanded': false, onclick },
    el('span', { class: 'finding-icon', role: 'img', 'aria-label': severity }, icon(severity)),
    el('code', { class: 'finding-subject' }, field ? `${className}.${field}` : className),
    el(
      'span',
      { class: 'finding-facts' },
      el('span', { class: 'finding-kind' }, kind),
      ' ',
      el('span', { title: fullPlace(at) }, shortPlace(trace, at)),
      count > 1 && ` · ×${formatNumber(count)}`,
    ),
  );
}

/** Why having no findings is no all-clear, if it is not. */
function doubtAbout(trace: Trace, staleSince: Date | undefined): [string, string] | undefined {
  if (staleSince)
    return ['Not up to date.', ` Nothing had been found by ${staleSince.toLocaleTimeString()}.`];
  if (isIncomplete(trace)) return ['No findings so far.', ' The trace is incomplete.'];
  // `initrace why` can follow a variable through a program that has no class.
  if (checkedNothing(trace)) return ['Nothing was checked.', ' No traced class was constructed.'];
  const { exitCode } = trace.run;
  return exitCode ? ['No findings,', ` but the program exited with code ${exitCode}.`] : undefined;
}

/** Only a whole run, seen to its end, gets the tick. */
function allClear(trace: Trace, staleSince: Date | undefined): HTMLElement {
  const doubt = doubtAbout(trace, staleSince);
  const isWhole = !doubt;
  const seen = trace.run.predicted ? ' in the predicted order.' : ' in the code that ran.';
  const [verdict, scope] = doubt ?? ['No findings', seen];
  return el(
    'p',
    { class: isWhole ? 'all-clear' : 'all-clear unsure' },
    icon(isWhole ? 'check' : 'info'),
    el('span', {}, el('strong', {}, verdict), scope),
  );
}

export function createFindingsPanel(options: FindingsOptions): FindingsPanel {
  const { onOpen, onPlace, onObservation, link, editing } = options;
  const element = el('section', { class: 'findings', 'aria-label': 'Findings' });
  const counts = el('span');
  const menus = createFilterMenus(onFilter);
  const body = el('div');
  const scroller = el('div', { class: 'findings-scroll', 'data-scrolls': true });
  const heading = el('h2', { class: 'panel-title' }, collapseButton(element, 'Findings'), counts);
  fill(element, heading, menus.element, scroller);
  let shown: Trace;
  let findings: Finding[] = [];
  let filters: Filters = {};
  let listed: number[] = [];
  let list: PagedList | undefined;
  let staleSince: Date | undefined;
  let open: { index: number; item: Element; card: HTMLElement } | undefined;
  /** The last finding that was open. A newer state of the run leaves its edit in place. */
  let last: { id: string; text: string; suggestion: HTMLElement } | undefined;

  function drawItem(index: number): HTMLElement {
    const finding = findings[index]!;
    const head = headOf(shown, finding, () => onOpen(index));
    const attributes = { class: `finding ${finding.severity}`, 'data-key': finding.id };
    return el('li', attributes, head, link?.(finding.at));
  }

  function drawList(wanted: Filters): void {
    open = undefined;
    filters = menus.offer(findings, wanted);
    listed = [...findings.keys()].filter((index) => passes(findings[index]!, filters));
    list = pagedList('finding-list', listed, drawItem, body.querySelectorAll('.finding').length);
    const none =
      findings.length > 0
        ? el('p', { class: 'all-clear' }, 'No finding passes these filters.')
        : allClear(shown, staleSince);
    fill(body, listed.length > 0 ? list.elements : none);
  }

  function onFilter(wanted: Filters): void {
    drawList(wanted);
    const staysOpen = listed.some((index) => findings[index]!.id === last?.id);
    if (staysOpen || listed.length === 0) options.onFilter();
    else onOpen(listed[0]!);
  }

  function suggestionFor(finding: Finding): HTMLElement {
    const { id, at } = finding;
    const text = shown.files.find(({ path }) => path === at.file)?.text ?? '';
    // In an editor, an edit belongs to the very files that were traced.
    if (editing || id !== last?.id || text !== last.text)
      last = { id, text, suggestion: suggestionView(shown, finding, editing) };
    return last.suggestion;
  }

  function select(index: number | undefined): void {
    if (index === open?.index) return;
    open?.card.remove();
    open?.item.firstElementChild?.setAttribute('aria-expanded', 'false');
    open = undefined;
    const finding = findings[index ?? -1];
    if (index === undefined || !finding || listed.length === 0) return;
    // Stepping has led to a finding that the filters leave out.
    if (!listed.includes(index)) drawList({});
    const item = list!.itemAt(listed.indexOf(index))!;
    const card = findingCard(finding, { onPlace: (at) => onPlace(index, at), link });
    card.append(suggestionFor(finding));
    open = { index, item, card };
    item.firstElementChild?.setAttribute('aria-expanded', 'true');
    item.append(card);
    revealIn(scroller, item);
  }

  return {
    element,
    setModel({ trace, analysis }) {
      const { observations, coverage } = analysis;
      const opened = [...scroller.querySelectorAll('.aside[open]')].map(({ id }) => id);
      shown = trace;
      findings = analysis.findings;
      fill(counts, badges(tally(findings)));
      drawList(filters);
      fill(
        scroller,
        noticeList(runNotes(trace)),
        body,
        observationList(trace, observations, onObservation, link),
        uncheckedList(trace, coverage, link),
      );
      for (const id of opened) scroller.querySelector(`#${id}`)?.toggleAttribute('open', true);
    },
    select,
    listed: () => listed,
    filters: () => filters,
    setFilters: drawList,
    setStale(since) {
      staleSince = since;
      if (findings.length === 0) drawList(filters);
    },
  };
}

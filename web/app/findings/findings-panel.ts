import type { Finding, Location, Observation } from '../../../tracer/analysis/finding.ts';
import { runNotes } from '../../../tracer/report/run-notes.ts';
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
import { createFilters } from './filters.ts';
import { pagedList, type PagedList } from './paged-list.ts';
import { suggestionView, type Editing } from './suggestion.ts';
import './findings.css';

export interface FindingsOptions {
  onOpen(finding: number): void;
  /** A place that the open finding names was chosen. */
  onPlace(finding: number, at: Location): void;
  onObservation(observation: Observation): void;
  link?: PlaceLink;
  editing?: Editing;
}

export interface FindingsPanel {
  element: HTMLElement;
  setModel(model: RunModel): void;
  /** Opens one finding's explanation. Without one the last stays open, so that nothing jumps. */
  select(finding: number | undefined): void;
  /** The findings that pass the filters. */
  listed(): number[];
}

function headOf(finding: Finding, onclick: () => void): HTMLElement {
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
      el('span', { title: fullPlace(at) }, shortPlace(at)),
      count > 1 && ` · ×${formatNumber(count)}`,
    ),
  );
}

function allClear(): HTMLElement {
  return el(
    'p',
    { class: 'all-clear' },
    icon('check'),
    el('span', {}, el('strong', {}, 'No findings'), ' in the code that ran.'),
  );
}

export function createFindingsPanel(options: FindingsOptions): FindingsPanel {
  const { onOpen, onPlace, onObservation, link, editing } = options;
  const element = el('section', { class: 'findings', 'aria-label': 'Findings' });
  const counts = el('span');
  const filters = createFilters(onFilter);
  const body = el('div');
  const scroller = el('div', { class: 'findings-scroll' });
  const heading = el('h2', { class: 'panel-title' }, collapseButton(element, 'Findings'), counts);
  fill(element, heading, filters.element, scroller);
  let shown: RunModel['trace'];
  let findings: Finding[] = [];
  let listed: number[] = [];
  let list: PagedList | undefined;
  let open: { index: number; item: Element; card: HTMLElement } | undefined;

  function drawItem(index: number): HTMLElement {
    const finding = findings[index]!;
    const head = headOf(finding, () => onOpen(index));
    return el('li', { class: `finding ${finding.severity}` }, head, link?.(finding.at));
  }

  function drawList(): void {
    open = undefined;
    listed = [...findings.keys()].filter((index) => filters.passes(findings[index]!));
    list = pagedList('finding-list', listed, drawItem);
    const none =
      findings.length > 0
        ? el('p', { class: 'all-clear' }, 'No finding passes these filters.')
        : allClear();
    fill(body, listed.length > 0 ? list.elements : none);
  }

  function onFilter(): void {
    const before = open?.index;
    drawList();
    if (before !== undefined && listed.includes(before)) select(before);
    else if (listed[0] !== undefined) onOpen(listed[0]);
  }

  function select(index: number | undefined): void {
    if (index === undefined || index === open?.index || !findings[index]) return;
    // Stepping has led to a finding that the filters leave out.
    if (!listed.includes(index)) {
      filters.clear();
      drawList();
    }
    open?.card.remove();
    open?.item.firstElementChild?.setAttribute('aria-expanded', 'false');
    const item = list!.itemAt(listed.indexOf(index))!;
    const card = findingCard(findings[index], { onPlace: (at) => onPlace(index, at), link });
    card.append(suggestionView(shown, findings[index], editing));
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
      filters.offer(findings);
      drawList();
      fill(
        scroller,
        noticeList(runNotes(trace)),
        body,
        observationList(observations, onObservation, link),
        uncheckedList(coverage, link),
      );
      for (const id of opened) scroller.querySelector(`#${id}`)?.toggleAttribute('open', true);
    },
    select,
    listed: () => listed,
  };
}

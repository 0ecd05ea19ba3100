import type { Finding, Location } from '../../../tracer/analysis/finding.ts';
import { runNotes } from '../../../tracer/report/run-notes.ts';
import { findingCard } from '../../timeline/widgets/finding-card.ts';
import { badges, tally } from '../badges.ts';
import { el, fill, revealIn } from '../dom.ts';
import { icon } from '../icons.ts';
import { noticeList } from '../notices.ts';
import type { RunModel } from '../run-model.ts';
import { formatCount, fullPlace, shortPlace } from '../text.ts';
import './findings.css';

const PAGE_SIZE = 100;

export interface FindingsOptions {
  onOpen(finding: number): void;
  /** A place that the open finding names was chosen. */
  onPlace(finding: number, at: Location): void;
}

export interface FindingsPanel {
  element: HTMLElement;
  setModel(model: RunModel): void;
  /** Opens one finding's explanation. Without one the last stays open, so that nothing jumps. */
  select(finding: number | undefined): void;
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
      count > 1 && ` · ×${formatCount(count)}`,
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

export function createFindingsPanel({ onOpen, onPlace }: FindingsOptions): FindingsPanel {
  const heading = el('h2', { class: 'panel-title' });
  const list = el('ol', { class: 'finding-list' });
  const more = el(
    'button',
    { class: 'button more', onclick: () => listUpTo(list.childElementCount + PAGE_SIZE) },
    'Show more findings',
  );
  const scroller = el('div', { class: 'findings-scroll' });
  let findings: Finding[] = [];
  let open: { index: number; item: Element; body: HTMLElement } | undefined;

  function listUpTo(count: number): void {
    for (let index = list.childElementCount; index < Math.min(count, findings.length); index++) {
      const finding = findings[index]!;
      list.append(
        el(
          'li',
          { class: `finding ${finding.severity}` },
          headOf(finding, () => onOpen(index)),
        ),
      );
    }
    more.hidden = list.childElementCount >= findings.length;
  }

  function select(index: number | undefined): void {
    if (index === undefined || index === open?.index || !findings[index]) return;
    open?.body.remove();
    open?.item.firstElementChild?.setAttribute('aria-expanded', 'false');

    listUpTo(index + 1);
    const item = list.children[index]!;
    open = {
      index,
      item,
      body: findingCard(findings[index], { onPlace: (at) => onPlace(index, at) }),
    };
    item.firstElementChild?.setAttribute('aria-expanded', 'true');
    item.append(open.body);
    revealIn(scroller, item);
  }

  return {
    element: el('section', { class: 'findings', 'aria-label': 'Findings' }, heading, scroller),
    setModel({ trace, analysis }) {
      findings = analysis.findings;
      open = undefined;
      fill(heading, 'Findings', el('span', {}, badges(tally(findings))));
      fill(list);
      listUpTo(PAGE_SIZE);
      fill(scroller, noticeList(runNotes(trace)), findings.length > 0 ? [list, more] : allClear());
    },
    select,
  };
}

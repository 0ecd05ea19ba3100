import type { Lifeline, LifelineChange, Story } from '../../../tracer/story/story.ts';
import { firstWhere } from '../../timeline/layout/search.ts';
import { collapseButton } from '../collapse.ts';
import { el, fill, revealIn } from '../dom.ts';
import { icon } from '../icons.ts';
import type { StepPanel } from './call-chain.ts';

interface MemberRow {
  lifeline: Lifeline;
  element: HTMLElement;
  value: HTMLElement;
  /** `null` until it is first drawn. */
  shown: LifelineChange | undefined | null;
}

const changeAt = ({ changes }: Lifeline, step: number): LifelineChange | undefined =>
  changes[firstWhere(changes, (change) => change.step > step) - 1];

function createRow(lifeline: Lifeline, onMember?: (name: string) => void): MemberRow {
  const { name } = lifeline;
  const value = el('dd');
  const element = el(
    'div',
    { class: 'member' },
    el(
      'dt',
      { title: name },
      onMember
        ? el(
            'button',
            { class: 'link', title: `The history of ${name}`, onclick: () => onMember(name) },
            name,
          )
        : el('span', {}, name),
    ),
    value,
  );
  return { lifeline, element, value, shown: null };
}

function updateRow(row: MemberRow, step: number): void {
  const change = changeAt(row.lifeline, step);
  if (change === row.shown) return;
  row.shown = change;
  const state = change?.state ?? 'absent';
  row.element.dataset.state = state;
  if (!change) fill(row.value, row.lifeline.changes.length > 0 ? 'not there yet' : 'not there');
  else if (change.bare) fill(row.value, 'declared, unset');
  else fill(row.value, el('code', {}, state === 'set' ? (change.value ?? 'set') : 'undefined'));
  row.value.title = row.value.textContent;
}

/** The object as it is at one step, its members grouped by the class that brings them. */
export function createObjectPanel(story: Story, onMember?: (name: string) => void): StepPanel {
  const rows = story.lifelines.map((lifeline) => createRow(lifeline, onMember));
  const groups = [...story.lanes.keys(), undefined].flatMap((lane) => {
    const members = rows.filter((row) => row.lifeline.lane === lane);
    if (members.length === 0) return [];
    const name = lane === undefined ? 'Other members' : story.lanes[lane]!.name;
    return [
      el('h4', {}, name),
      el(
        'dl',
        {},
        members.map((row) => row.element),
      ),
    ];
  });
  const title = story.kind === 'static' ? 'The class now' : 'The object now';
  const scroller = el(
    'div',
    { class: 'panel-scroll', tabindex: 0, role: 'group', 'aria-label': 'Members' },
    rows.length > 0 ? groups : el('p', { class: 'muted' }, 'No field is set or read.'),
  );
  let touched: MemberRow | undefined;

  const element = el('section', { class: 'panel object', 'aria-label': title });
  const toggle = collapseButton(element, 'Members', [icon('chevron'), title]);
  toggle.ariaLabel = null;
  fill(element, el('h3', { class: 'panel-title' }, toggle), scroller);

  return {
    element,
    show(step) {
      for (const row of rows) updateRow(row, step);
      touched?.element.removeAttribute('aria-current');
      touched = rows[story.steps[step]?.lifeline ?? -1];
      touched?.element.setAttribute('aria-current', 'true');
      if (touched) revealIn(scroller, touched.element);
    },
  };
}

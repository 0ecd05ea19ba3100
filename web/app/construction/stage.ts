import { hasOverview } from '../../../tracer/story/overview.ts';
import { titleOf } from '../../../tracer/story/step-cursor.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { runNotes } from '../../../tracer/report/run-notes.ts';
import { el, fill } from '../dom.ts';
import { icon } from '../icons.ts';
import { noticeList } from '../notices.ts';
import type { RunModel } from '../run-model.ts';
import {
  constructionBehind,
  VIEWS,
  type Position,
  type Selection,
  type View,
} from '../selection.ts';
import { plural } from '../text.ts';
import { exportMenu } from './export-menu.ts';
import { languagesView } from './languages.ts';
import { constructionPicker, pathPicker } from './picker.ts';
import './stage.css';

const VIEW_NAMES: Record<View, string> = {
  overview: 'Overview',
  timeline: 'Timeline',
  languages: 'Other languages',
};

export interface StageOptions {
  player: HTMLElement;
  history: HTMLElement;
  overview: HTMLElement;
  /** Stands before the title. */
  sidebarToggle: HTMLElement;
  /** Offer every construction in the picker, not only those of the same class. */
  pickAny: boolean;
  onOpen(construction: number): void;
  /** Changes part of the selection, in the same story. */
  onStay(change: Selection): void;
}

export interface Stage {
  element: HTMLElement;
  show(model: RunModel, story: Story): void;
  /** With `keepsFocus`, the title takes over the focus from a part that is hidden. */
  setView(position: Position, keepsFocus: boolean): void;
  /** What an export opens on. */
  setPosition(position: Position): void;
}

function outcomeOf({ outcome, error, predicted }: Story): HTMLElement | false {
  const text =
    outcome === 'threw'
      ? `${predicted ? 'would throw' : 'threw'} ${error?.name ?? ''}`
      : 'did not finish';
  return (
    outcome !== 'returned' &&
    el('span', { class: 'badge error', title: error?.message }, icon('error'), text)
  );
}

/** The frame around one construction: its name, the choice of view, and the exports. */
export function createStage({
  player,
  history,
  overview,
  sidebarToggle,
  pickAny,
  onOpen: open,
  onStay,
}: StageOptions): Stage {
  let current: { model: RunModel; story: Story };
  let position: Position;
  const subject = el('div', { class: 'stage-subject' });
  const notices = el('div');
  const languages = el('div', { class: 'stage-languages', hidden: true });
  const tabs = VIEWS.map((view) =>
    el('button', { value: view, onclick: () => onStay({ view }) }, VIEW_NAMES[view]),
  );
  const tabGroup = el('div', { class: 'segmented', role: 'group', 'aria-label': 'View' }, tabs);
  const head = el(
    'div',
    { class: 'stage-head' },
    sidebarToggle,
    subject,
    tabGroup,
    exportMenu(() => ({ model: current.model, position })),
  );

  function show(model: RunModel, story: Story): void {
    current = { model, story };
    const { parent, test } = model.trace.constructions[story.construction] ?? {};
    const hadFocus = subject.contains(document.activeElement);
    const title = el('h2', { tabindex: -1 }, story.title);
    const picker = (pickAny ? constructionPicker : pathPicker)(model, story, open);
    fill(
      subject,
      title,
      story.predicted && el('span', { class: 'badge' }, 'Predicted'),
      outcomeOf(story),
      story.count > 1 &&
        !story.answer &&
        el('span', { class: 'muted' }, `${plural(story.count, 'time')} with these steps`),
      parent !== undefined &&
        !pickAny &&
        el(
          'button',
          { class: 'link', onclick: () => open(parent) },
          `inside ${titleOf(model.trace, parent)}`,
        ),
      test !== undefined && el('span', { class: 'muted' }, `in the test “${test}”`),
      picker,
    );
    if (hadFocus) (picker ?? title).focus();
    const aboutTheRun = runNotes(model.trace);
    fill(notices, noticeList(story.notices.filter((notice) => !aboutTheRun.includes(notice))));
  }

  function setView({ view, finding }: Position, keepsFocus: boolean): void {
    const { model, story } = current;
    for (const tab of tabs) tab.ariaPressed = String(tab.value === view);
    const hasObject = hasOverview(story) || constructionBehind(model, finding) !== undefined;
    tabGroup.hidden = view === 'timeline' && !hasObject;
    tabs[VIEWS.indexOf('languages')]!.hidden =
      view !== 'languages' && (story.kind !== 'instance' || story.construction < 0);
    overview.hidden = view !== 'overview';
    player.hidden = view !== 'timeline';
    languages.hidden = view !== 'languages';
    const onStep = (step: number): void => onStay({ step, view: 'timeline' });
    fill(languages, view === 'languages' && languagesView(model.trace, story, onStep));
    const isLost =
      document.activeElement?.closest('[hidden]') ?? document.activeElement === document.body;
    if (keepsFocus && isLost) subject.querySelector('h2')!.focus({ preventScroll: true });
  }

  return {
    element: el(
      'section',
      { class: 'stage', 'aria-label': 'Construction' },
      head,
      notices,
      history,
      overview,
      player,
      languages,
    ),
    show,
    setView,
    setPosition: (next) => void (position = next),
  };
}

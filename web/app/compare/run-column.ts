import type { Side } from '../../../tracer/analysis/compare/both.ts';
import type { Divergence } from '../../../tracer/story/divergence.ts';
import { hasOwnStory } from '../../../tracer/story/finding-story.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { describeEmptyRun, runNotes, tracedNothing } from '../../../tracer/report/run-notes.ts';
import { timeOfRunId } from '../../../tracer/trace/run-id.ts';
import { badges, cleanBadge, tally } from '../badges.ts';
import { createPlayer, type Player } from '../construction/player.ts';
import { el, fill } from '../dom.ts';
import { editorLink } from '../editor-link.ts';
import { messageView } from '../message.ts';
import { noticeList } from '../notices.ts';
import { hashOf } from '../route.ts';
import type { RunModel } from '../run-model.ts';
import { runTime } from '../runs/run-summary.ts';
import { SIDE_NAMES } from './differences.ts';
import type { Subject } from './subjects.ts';

export interface RunColumn {
  element: HTMLElement;
  player: Player;
  /** Shows this run's half of a subject, at the first difference. Says whether it has one. */
  show(subject: Subject, divergence: Divergence | undefined): boolean;
}

/** A finding outside the construction, such as a late use, has a story of its own. */
function storyOf(model: RunModel, side: Side, { pair, difference }: Subject): Story | undefined {
  const [finding] = difference?.findings[side] ?? [];
  if (finding && (!pair || hasOwnStory(model.trace, finding)))
    return model.storyOfFinding(model.analysis.findings.indexOf(finding));
  const lone = difference?.only === side ? difference.lone : undefined;
  const construction = pair?.constructions[side] ?? lone;
  return construction === undefined ? undefined : model.story(construction);
}

/** One run's column in a comparison. */
export function createRunColumn(id: string, model: RunModel, side: Side): RunColumn {
  const { trace, analysis } = model;
  const name = `run ${SIDE_NAMES[side]}`;
  const player = createPlayer({ source: true, inspect: false, name, link: editorLink });
  const link = el('a', {}, trace.run.title || 'Untitled run');
  const absence = el('div');
  const time = timeOfRunId(id);
  const empty = tracedNothing(trace);
  const element = el(
    'section',
    { class: 'run-column', 'aria-label': `Run ${SIDE_NAMES[side]}` },
    el(
      'div',
      { class: 'run-column-head' },
      el('h2', {}, el('span', { class: 'side-name' }, SIDE_NAMES[side]), link),
      time !== undefined && el('span', { class: 'muted' }, runTime(new Date(time))),
      trace.run.fields && el('span', { class: 'badge' }, `${trace.run.fields} semantics`),
      analysis.findings.length > 0 ? badges(tally(analysis.findings)) : !empty && cleanBadge(),
    ),
    noticeList([...(empty ? [describeEmptyRun(trace)] : []), ...runNotes(trace)]),
    player.element,
    absence,
  );

  function show(subject: Subject, parting: Divergence | undefined): boolean {
    const story = storyOf(model, side, subject);
    const construction = story && story.construction >= 0 ? story.construction : undefined;
    const finding = subject.difference?.findings[side][0]?.id;
    link.href = hashOf({ run: id, ...(finding ? { finding } : { construction }) });
    player.element.hidden = !story;
    fill(
      absence,
      !story &&
        messageView({
          title: 'Not in this run',
          text: `This run has no such construction of ${subject.label}.`,
        }),
    );
    if (!story) return false;
    const divergence = construction === undefined ? undefined : parting?.steps;
    const step = divergence
      ? (divergence[side] ?? story.steps.length - 1)
      : (story.marks[0]?.step ?? 0);
    player.setFlag(
      divergence && {
        step,
        text: divergence[side] === undefined ? 'ends here' : 'first difference',
      },
    );
    player.show(model, story, step);
    return true;
  }

  return { element, player, show };
}

import type { Side } from '../../../tracer/analysis/compare/both.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { describeEmptyRun, runNotes, tracedNothing } from '../../../tracer/report/run-notes.ts';
import { badges, cleanBadge, tally } from '../badges.ts';
import { createPlayer, type Player } from '../construction/player.ts';
import { el, fill } from '../dom.ts';
import { editorLink } from '../editor-link.ts';
import { messageView } from '../message.ts';
import { noticeList } from '../notices.ts';
import { hashOf } from '../route.ts';
import type { RunModel } from '../run-model.ts';
import { resolveSelection } from '../selection.ts';
import { SIDE_NAMES } from './differences.ts';
import type { Subject } from './subjects.ts';

export interface RunColumn {
  element: HTMLElement;
  player: Player;
  /** Shows this run's half of a subject, at the first difference. Says whether it has one. */
  show(subject: Subject): boolean;
}

function storyOf(
  model: RunModel,
  side: Side,
  { pair, difference, className }: Subject,
): Story | undefined {
  if (pair) return model.story(pair.constructions[side]);
  const [finding] = difference?.findings[side] ?? [];
  if (finding)
    return resolveSelection(model, { finding: model.analysis.findings.indexOf(finding) })?.story;
  const { constructions, classes } = model.trace;
  const index = constructions.findIndex(
    (each) => each.kind === difference?.kind && classes[each.class]?.name === className,
  );
  return index < 0 ? undefined : model.story(index);
}

/** One run's column in a comparison. */
export function createRunColumn(id: string, model: RunModel, side: Side): RunColumn {
  const { trace, analysis } = model;
  const name = `run ${SIDE_NAMES[side]}`;
  const player = createPlayer({ source: true, inspect: false, name, link: editorLink });
  const link = el('a', {}, trace.run.title || 'Untitled run');
  const absence = el('div');
  const empty = tracedNothing(trace);
  const element = el(
    'section',
    { class: 'run-column', 'aria-label': `Run ${SIDE_NAMES[side]}` },
    el(
      'div',
      { class: 'run-column-head' },
      el('h2', {}, el('span', { class: 'side-name' }, SIDE_NAMES[side]), link),
      trace.run.fields && el('span', { class: 'badge' }, `${trace.run.fields} semantics`),
      analysis.findings.length > 0 ? badges(tally(analysis.findings)) : !empty && cleanBadge(),
    ),
    noticeList([...(empty ? [describeEmptyRun(trace)] : []), ...runNotes(trace)]),
    player.element,
    absence,
  );

  function show(subject: Subject): boolean {
    const story = storyOf(model, side, subject);
    const construction = story && story.construction >= 0 ? story.construction : undefined;
    link.href = hashOf({ run: id, construction });
    player.element.hidden = !story;
    fill(
      absence,
      !story &&
        messageView({
          title: 'Not in this run',
          text: `This run has no such construction of ${subject.className}.`,
        }),
    );
    if (!story) return false;
    const divergence = subject.pair?.divergence;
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

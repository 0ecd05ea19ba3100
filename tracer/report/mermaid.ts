import type { Analysis } from '../analysis/finding.ts';
import { findingsOf, focusesOn } from '../story/focus.ts';
import { applyFocus, foldLabel } from '../story/folds.ts';
import type { Story } from '../story/story.ts';
import { plural } from '../story/words.ts';
import { printable } from '../trace/printable.ts';

/** Mermaid refuses to draw more than 50,000 characters. The rest is kept for marks and endings. */
const ORDINARY_BUDGET = 30_000;
const MARKED_BUDGET = 42_000;
const MAX_ACTIVATIONS = 100;
/** A diagram with more messages than this does not fit on a screen. */
const READABLE_STEPS = 40;
const NOTE_WIDTH = 32;
const OBJECT = 'Object';

/** Anything that Mermaid could take for syntax, a comment, markup or maths becomes an entity. */
const escape = (text: string): string =>
  printable(text)
    .replace(/[^\p{L}\p{N} _.,=()/'"+*!?[\]…→×-]/gu, (character) => `#${character.codePointAt(0)};`)
    .trim() || '#160;';

function note(over: string, text: string): string {
  const lines = [''];
  for (const word of text.replaceAll('`', '').slice(0, 400).split(' ')) {
    const line = lines.at(-1)!;
    if (line && line.length + word.length >= NOTE_WIDTH) lines.push(word);
    else lines[lines.length - 1] = `${line} ${word}`;
  }
  return `Note over ${over}: ${lines.map(escape).join('<br/>')}`;
}

/** The story in the fullest focus that is short enough to read, or else the barest. */
function focused(story: Story, finding: number | undefined): Story {
  const focuses = [...focusesOn(story, finding === undefined ? findingsOf(story) : [finding])];
  const fitting = focuses.find(({ steps }) => steps.filter(Boolean).length <= READABLE_STEPS);
  return applyFocus(story, fitting ?? focuses.at(-1)!);
}

function arrow(story: Story, index: number): string {
  const step = story.steps[index]!;
  const span = story.spans[step.span ?? -1];
  const here = `L${span?.lane ?? 0}`;
  if (span?.kind === 'fold') return note(here, `… ${foldLabel(span, NOTE_WIDTH)}`);
  const caller = span?.parent === undefined ? here : `L${story.spans[span.parent]!.lane}`;
  const result =
    step.value !== undefined && (step.kind === 'read' || step.kind === 'enter')
      ? ` → ${step.value}`
      : '';
  const text = escape(step.label + result);
  if (step.kind === 'missed') return `${here}--x${OBJECT}: ${text}`;
  if (span?.leadsBackTo !== undefined)
    return `${here}-->>L${span.leadsBackTo}: ${escape(`${step.label}: ${step.remark}`)}`;
  if (step.lifeline !== undefined)
    return step.kind === 'read' || step.kind === 'fault'
      ? `${OBJECT}-->>${here}: ${text}`
      : `${here}->>${OBJECT}: ${text}`;
  if (step.kind === 'throw') return `${here}--x${caller}: ${text}`;
  if (caller !== here && step.kind === 'enter') return `${caller}->>${here}: ${text}`;
  if (caller !== here && step.kind === 'exit') return `${here}-->>${caller}: ${text}`;
  return `Note over ${here}: ${text}`;
}

function messages(story: Story, analysis: Analysis): string[] {
  const findingsAt = new Map<number, number[]>();
  for (const { step, finding } of story.marks)
    findingsAt.set(step, [...(findingsAt.get(step) ?? []), finding]);
  const marked = new Set(story.marks.flatMap(({ step, otherStep }) => [step, otherStep]));
  const everyone = `L${story.lanes.findIndex(({ hidden }) => !hidden)},${OBJECT}`;
  const lines: string[] = [];
  const active: Story['spans'] = [];
  let size = 0;
  let leftOut = 0;
  const write = (line: string): void => {
    lines.push(line);
    size += line.length + 3;
  };
  story.steps.forEach((step, index) => {
    const span = story.spans[step.span ?? -1];
    const folded = span?.kind === 'fold' && span.start !== index;
    const fits = size < (marked.has(index) ? MARKED_BUDGET : ORDINARY_BUDGET);
    for (const pause of story.breaks) if (pause.step === index) write(note(everyone, pause.label));
    if (!folded && !fits) leftOut++;
    if (!folded && fits) {
      write(arrow(story, index));
      const activates = span?.start === index && span.end > index && span.kind !== 'fold';
      const changesLane = span?.lane !== story.spans[span?.parent ?? -1]?.lane;
      if (activates && changesLane && active.length < MAX_ACTIVATIONS) {
        active.push(span);
        write(`activate L${span.lane}`);
      }
      for (const finding of span?.kind === 'fold'
        ? []
        : (findingsAt.get(index)?.slice(0, 3) ?? [])) {
        const { severity, kind, message } = analysis.findings[finding]!;
        const over = `L${span?.lane ?? 0}${step.lifeline === undefined ? '' : `,${OBJECT}`}`;
        write(`rect rgba(${severity === 'error' ? '220, 38, 38' : '217, 119, 6'}, 0.25)`);
        write(note(over, `${severity} ${kind}: ${message}`));
        write('end');
      }
    }
    while (active.at(-1)?.end === index) write(`deactivate L${active.pop()!.lane}`);
  });
  const notices =
    leftOut > 0 ? [`Left out, to fit Mermaid's size limit: ${plural(leftOut, 'step')}.`] : [];
  return [
    ...lines,
    ...[...(story.answer ?? []), ...story.notices, ...notices].map((notice) =>
      note(everyone, notice),
    ),
  ];
}

/** A story as a Mermaid sequence diagram: one participant per lane, and one for the object. */
export function renderMermaid(whole: Story, analysis: Analysis, finding?: number): string {
  const story = focused(whole, finding);
  const object = {
    instance: 'the object',
    static: 'the class',
    module: story.lifelines[0]?.name ?? 'this',
  }[story.kind];
  const lines = [
    `accTitle: Initialization order of ${escape(story.title)}`,
    ...story.lanes.flatMap(({ name, hidden }, lane) =>
      hidden ? [] : `participant L${lane} as ${escape(name)}`,
    ),
    `participant ${OBJECT} as ${escape(object)}`,
    ...messages(story, analysis),
  ];
  return `sequenceDiagram\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

import type { Analysis } from '../analysis/finding.ts';
import type { Story, StoryStep } from '../story/story.ts';
import { callWithOwner, describeThrown, formatNumber, qualifiedLabel } from '../story/words.ts';
import { formatPlace, oneLine, type Style } from './style.ts';
import { padEnd, widthOf } from './width.ts';

/** Deeper levels are numbered rather than indented, which keeps the output linear. */
const MAX_INDENT = 16;
const MAX_PLACE_COLUMN = 64;

/** A step's label with what the timeline would show around it: the lane and the value. */
export function describeStep(story: Story, index: number): string {
  const step = story.steps[index]!;
  const span = story.spans[step.span ?? -1];
  const result = step.value === undefined ? '' : ` → ${step.value}`;
  if (step.kind === 'read') return step.label + result;
  if (step.kind !== 'enter' || !span) return step.label;
  const lane = story.lanes[span.lane]!;
  const owner = lane.kind === 'traced' ? lane.name : undefined;
  if (lane.kind === 'file') return qualifiedLabel(story, span);
  if (lane.kind === 'pending') return span.label;
  if (span.kind === 'untraced') return span.label;
  if (span.kind === 'constructor') return owner ? `${owner} ${span.label}` : span.label;
  if (span.kind === 'body' && owner) return `${owner} constructor body`;
  if (span.kind !== 'call') return step.label + result;
  return (owner ? callWithOwner(span.label, owner) : span.label) + result;
}

/** The span under which a step hangs in the tree; a span's first step stands for the span. */
function parentOf({ spans }: Story, step: StoryStep, index: number): number | undefined {
  const span = spans[step.span ?? -1];
  return span?.start === index ? span.parent : step.span;
}

/** The lines that lead to each step. */
function branches(story: Story): string[] {
  const parents = story.steps.map((step, index) => parentOf(story, step, index));
  const lastChild = new Map(parents.map((parent, index) => [parent, index]));
  const trunks = new Map<number | undefined, { text: string; depth: number }>();
  return story.steps.map((step, index) => {
    const parent = parents[index];
    const { text, depth } = trunks.get(parent) ?? { text: '', depth: 0 };
    const last = lastChild.get(parent) === index;
    const tooDeep = depth >= MAX_INDENT;
    if (step.span !== parent) {
      trunks.set(step.span, {
        text: tooDeep ? text : text + (last ? '   ' : '│  '),
        depth: depth + 1,
      });
    }
    return text + (tooDeep ? `[${depth + 1}] ` : last ? '└─ ' : '├─ ');
  });
}

function remarks(story: Story, analysis: Analysis, style: Style): Map<number, string[]> {
  const byStep = new Map<number, string[]>();
  const add = (step: number, text: string): void => {
    const known = byStep.get(step) ?? [];
    if (known.length < 3 && !known.includes(text)) byStep.set(step, [...known, text]);
  };
  for (const { finding, step, otherStep } of story.marks) {
    const { kind, severity } = analysis.findings[finding]!;
    add(step, style.severity(severity)(`${severity === 'error' ? '✖' : '▲'} ${kind}`));
    if (otherStep !== undefined) add(otherStep, style.colors.blue(`◀ see step ${step + 1}`));
  }
  for (const { step, observation } of story.observations)
    add(step, style.colors.dim(`○ ${analysis.observations[observation]!.kind}, without effect`));
  story.steps.forEach(({ remark }, step) => remark && add(step, style.colors.blue(`◀ ${remark}`)));
  return byStep;
}

function titleLine(story: Story, style: Style): string {
  const { bold, dim, red } = style.colors;
  const count = story.count > 1 ? dim(` ×${formatNumber(story.count)}`) : '';
  const thrown = story.error ? ` ${oneLine(describeThrown(story.error))}` : '';
  const outcome = { returned: '', threw: red(`  threw${thrown}`), unfinished: red('  unfinished') };
  return bold(oneLine(story.title)) + count + outcome[story.outcome];
}

/** A story as a tree, numbered as on the timeline. */
export function stepLines(story: Story, analysis: Analysis, style: Style): string[] {
  const { dim } = style.colors;
  const notes = remarks(story, analysis, style);
  const digits = String(story.steps.length).length + 1;
  const rows = branches(story).map((branch, index) => ({
    branch,
    label: oneLine(describeStep(story, index)),
  }));
  const widest = rows.reduce(
    (most, row) => Math.max(most, row.branch.length + widthOf(row.label)),
    0,
  );
  const column = Math.min(widest, MAX_PLACE_COLUMN);
  const breaksBefore = (index: number): string[] =>
    story.breaks.flatMap(({ step, label }) =>
      step === index ? dim(`${' '.repeat(digits)} ╌╌ ${label} ╌╌`) : [],
    );
  const lines = rows.flatMap(({ branch, label }, index) => {
    const { at } = story.steps[index]!;
    const start =
      dim(`${String(index + 1).padStart(digits)} ${branch}`) +
      padEnd(label, column - branch.length);
    const parts = [start, ...(at ? [dim(formatPlace(at))] : []), ...(notes.get(index) ?? [])];
    return [...breaksBefore(index), parts.join('  ').trimEnd()];
  });
  return [
    titleLine(story, style),
    ...lines,
    ...story.notices.flatMap((notice) => style.paragraph('  note: ', notice)),
  ];
}

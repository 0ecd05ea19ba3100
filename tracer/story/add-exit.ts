import type { ExitStep } from '../trace/format.ts';
import type { Location } from '../analysis/finding.ts';
import type { OpenSpan } from './draft.ts';
import type { StepCursor } from './step-cursor.ts';
import { isBlankBody } from '../trace/source-text.ts';
import type { StoryBuilder } from './builder.ts';
import { capitalized, code, describeThrown, valueWords, type Words } from './words.ts';

/** Where the step before an exception lies, if that step cannot have succeeded. */
function failedAt(builder: StoryBuilder, { construction, next }: StepCursor): Location | undefined {
  const step = construction.steps[next - 1];
  if (step?.op === 'fault') return builder.at(builder.trace.faults[step.fault]!.site);
  if (step?.op !== 'read' || (step.state !== 'absent' && step.state !== 'undefined'))
    return undefined;
  const { usage } = builder.site(step.site);
  const fails =
    usage === 'dereference' ||
    usage === 'call' ||
    step.uninstalled ||
    (step.state === 'absent' && step.member.startsWith('#'));
  return fails ? builder.at(step.site) : undefined;
}

function addThrow(builder: StoryBuilder, cursor: StepCursor, { actor, span }: OpenSpan): void {
  // One exception leaves many spans; only where it starts is news.
  if (builder.draft.steps.at(-1)?.kind === 'throw' && !builder.isPinned(cursor)) return;
  const error = cursor.next >= cursor.unwindsFrom ? cursor.construction.error : undefined;
  builder.add(cursor, {
    kind: 'throw',
    label: error ? `throw ${error.name}` : 'throw',
    sentence: `${capitalized(actor)} throws${error ? ` ${code(describeThrown(error))}` : ''}.`,
    at: failedAt(builder, cursor) ?? span.at,
  });
}

/** What a span's end adds to the story, if anything. */
function exitWords(
  builder: StoryBuilder,
  cursor: StepCursor,
  step: ExitStep,
  open: OpenSpan,
): Words | undefined {
  const { span, actor, owner } = open;
  const value = step.value === undefined ? undefined : valueWords(step.value);
  const subject = capitalized(actor);
  if (step.paused) {
    return {
      label: 'await',
      sentence: `${subject} reaches its first ${code('await')}; the rest of it runs later.`,
    };
  }
  if (span.kind === 'super' && owner && cursor.index === builder.root) {
    return {
      label: `${span.label} returns`,
      sentence: `${code(span.label)} returns, and it is ${code(owner)}'s turn to set up the object.`,
    };
  }
  if (value && span.kind === 'default-argument') {
    const name = open.site?.name ?? 'the parameter';
    return { label: `${name} = ${step.value}`, sentence: `${subject} gives ${value}.` };
  }
  if (value && (span.kind === 'call' || span.kind === 'constructor')) {
    const instead = span.kind === 'constructor' ? ' in place of the new object' : '';
    return { label: `return ${step.value}`, sentence: `${subject} returns ${value}${instead}.` };
  }
  const last = cursor.next === cursor.construction.steps.length - 1;
  if (last && cursor.index === builder.root && span.kind === 'constructor') {
    const [what, done] =
      cursor.construction.kind === 'static' ? ['class', 'defined'] : ['new', 'constructed'];
    return { label: 'done', sentence: `The ${what} ${code(cursor.className)} is ${done}.` };
  }
  if (builder.isPinned(cursor))
    return { label: `end of ${span.label}`, sentence: `${subject} ends.` };
  return undefined;
}

function addReturn(
  builder: StoryBuilder,
  cursor: StepCursor,
  step: ExitStep,
  open: OpenSpan,
): void {
  const { draft } = builder;
  const { span } = open;
  // Nothing happened between its start and its end, so one step tells both.
  if (draft.isLeaf && step.value !== undefined && span.kind !== 'constructor' && !step.paused) {
    const first = draft.steps[span.start]!;
    const verb = span.kind === 'call' ? 'returns' : 'gives';
    first.sentence = `${first.sentence.slice(0, -1)}; it ${verb} ${valueWords(step.value)}.`;
    first.value = step.value;
    return;
  }
  if (step.paused) span.paused = true;
  const words = exitWords(builder, cursor, step, open);
  if (words) builder.add(cursor, { kind: 'exit', ...words, at: span.at, value: step.value });
}

export function addExit(builder: StoryBuilder, cursor: StepCursor, step: ExitStep): void {
  const { draft } = builder;
  if (draft.depth <= cursor.floor) return;
  const threw = step.threw ?? false;
  if (draft.innermost!.span.kind === 'untraced') {
    if (threw) addThrow(builder, cursor, draft.innermost!);
    draft.close(threw);
  }
  const open = draft.innermost!;
  const { kind } = open.span;
  if (kind === 'super' && cursor.index === builder.root) builder.waiting.pop();
  if (threw) addThrow(builder, cursor, open);
  else if (
    kind === 'body' &&
    draft.isLeaf &&
    !open.pinned &&
    isBlankBody(builder.trace, open.site!)
  ) {
    draft.discard();
    return;
  } else addReturn(builder, cursor, step, open);
  draft.close(threw);
}

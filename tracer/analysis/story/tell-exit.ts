import type { ExitStep } from '../../trace/format.ts';
import type { OpenSpan } from './draft.ts';
import type { Frame } from './frame.ts';
import { isBlankBody } from './source-text.ts';
import type { Telling } from './telling.ts';
import { capitalize, code, describeThrown, type Words } from './words.ts';

function tellThrow(telling: Telling, frame: Frame, { actor, span }: OpenSpan): void {
  // One exception leaves many spans; only where it starts is news.
  if (telling.draft.steps.at(-1)?.kind === 'throw' && !telling.isPinned(frame)) return;
  const error = frame.next >= frame.unwindsFrom ? frame.construction.error : undefined;
  const previous = telling.draft.steps.at(-1);
  const cause = previous?.kind === 'read' || previous?.kind === 'fault' ? previous.at : undefined;
  telling.add(frame, {
    kind: 'throw',
    label: error ? `throw ${error.name}` : 'throw',
    sentence: `${capitalize(actor)} throws${error ? ` ${code(describeThrown(error))}` : ''}.`,
    at: error && cause ? cause : span.at,
  });
}

/** What a span's end adds to the story, if anything. */
function exitWords(
  telling: Telling,
  frame: Frame,
  step: ExitStep,
  open: OpenSpan,
): Words | undefined {
  const { span, actor, owner } = open;
  const value = step.value === undefined ? undefined : code(step.value);
  const subject = capitalize(actor);
  if (step.paused) {
    return {
      label: 'await',
      sentence: `${subject} reaches its first ${code('await')}; the rest of it runs later.`,
    };
  }
  if (span.kind === 'super' && owner && frame.index === telling.root) {
    return {
      label: `${span.label} returns`,
      sentence: `${code(span.label)} returns, and it is ${code(owner)}’s turn to set up the object.`,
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
  const last = frame.next === frame.construction.steps.length - 1;
  if (last && frame.index === telling.root && span.kind === 'constructor') {
    const what = frame.construction.kind === 'static' ? 'class' : 'new';
    return { label: 'done', sentence: `The ${what} ${code(frame.className)} is ready.` };
  }
  if (telling.isPinned(frame))
    return { label: `end of ${span.label}`, sentence: `${subject} ends.` };
  return undefined;
}

function tellReturn(telling: Telling, frame: Frame, step: ExitStep, open: OpenSpan): void {
  const { draft } = telling;
  const { span } = open;
  // Nothing happened between its start and its end, so one step tells both.
  if (draft.isLeaf && step.value !== undefined && span.kind !== 'constructor' && !step.paused) {
    const first = draft.steps[span.start]!;
    const verb = span.kind === 'call' ? 'returns' : 'gives';
    first.sentence = `${first.sentence.slice(0, -1)}; it ${verb} ${code(step.value)}.`;
    first.value = step.value;
    return;
  }
  const words = exitWords(telling, frame, step, open);
  if (words) telling.add(frame, { kind: 'exit', ...words, at: span.at, value: step.value });
}

export function tellExit(telling: Telling, frame: Frame, step: ExitStep): void {
  const { draft } = telling;
  if (draft.depth <= frame.floor) return;
  const threw = step.threw ?? false;
  if (draft.innermost!.span.kind === 'untraced') {
    if (threw) tellThrow(telling, frame, draft.innermost!);
    draft.close(threw);
  }
  const open = draft.innermost!;
  const { kind } = open.span;
  if (kind === 'super' && frame.index === telling.root) telling.waiting.pop();
  if (threw) tellThrow(telling, frame, open);
  else if (
    kind === 'body' &&
    draft.isLeaf &&
    !open.pinned &&
    isBlankBody(telling.trace, open.site!)
  ) {
    draft.discard();
    return;
  } else tellReturn(telling, frame, step, open);
  draft.close(threw);
}

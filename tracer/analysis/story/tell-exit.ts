import type { ExitStep } from '../../trace/format.ts';
import type { Location } from '../finding.ts';
import type { OpenSpan } from './draft.ts';
import type { Frame } from './frame.ts';
import { isBlankBody } from './source-text.ts';
import type { Telling } from './telling.ts';
import { capitalized, code, describeThrown, valueWords, type Words } from './words.ts';

/** Where the step before an exception lies, if that step cannot have succeeded. */
function failedAt(telling: Telling, { construction, next }: Frame): Location | undefined {
  const step = construction.steps[next - 1];
  if (step?.op === 'fault') return telling.at(telling.trace.faults[step.fault]!.site);
  if (step?.op !== 'read' || (step.state !== 'absent' && step.state !== 'undefined'))
    return undefined;
  const { usage } = telling.site(step.site);
  const fails =
    usage === 'dereference' ||
    usage === 'call' ||
    (step.state === 'absent' && step.member.startsWith('#'));
  return fails ? telling.at(step.site) : undefined;
}

function tellThrow(telling: Telling, frame: Frame, { actor, span }: OpenSpan): void {
  // One exception leaves many spans; only where it starts is news.
  if (telling.draft.steps.at(-1)?.kind === 'throw' && !telling.isPinned(frame)) return;
  const error = frame.next >= frame.unwindsFrom ? frame.construction.error : undefined;
  telling.add(frame, {
    kind: 'throw',
    label: error ? `throw ${error.name}` : 'throw',
    sentence: `${capitalized(actor)} throws${error ? ` ${code(describeThrown(error))}` : ''}.`,
    at: failedAt(telling, frame) ?? span.at,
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
  const value = step.value === undefined ? undefined : valueWords(step.value);
  const subject = capitalized(actor);
  if (step.paused) {
    return {
      label: 'await',
      sentence: `${subject} reaches its first ${code('await')}; the rest of it runs later.`,
    };
  }
  if (span.kind === 'super' && owner && frame.index === telling.root) {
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
    first.sentence = `${first.sentence.slice(0, -1)}; it ${verb} ${valueWords(step.value)}.`;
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

import type {
  ArgumentStep,
  DefineStep,
  EscapeStep,
  FaultStep,
  ReadStep,
  Site,
  WriteStep,
} from '../../trace/format.ts';
import { isBackground } from './background.ts';
import type { Frame } from './frame.ts';
import { defineWords, readWords, writeWords } from './member-words.ts';
import { textOf } from './source-text.ts';
import type { StoryStep } from './story.ts';
import type { Telling } from './telling.ts';
import { capitalized, code, valueWords, type Words } from './words.ts';

type MemberStep = ReadStep | WriteStep | DefineStep;

/** The members of any object but the story's own carry their class's name. */
const shownName = (telling: Telling, { object, member }: MemberStep): string =>
  object === telling.root ? member : `${telling.classNameOf(object)}.${member}`;

function addMemberStep(
  telling: Telling,
  frame: Frame,
  step: MemberStep,
  { label, sentence }: Words,
  declaration?: StoryStep['declaration'],
): void {
  const { draft, lanes } = telling;
  let lifeline: number | undefined;
  if (step.object === telling.root) {
    const lane = step.op === 'define' ? lanes.of(step.lane) : draft.innermost?.span.lane;
    const owner = lanes.list[lane ?? -1]?.kind === 'outside' ? undefined : lane;
    lifeline = telling.lifelines.record(step, draft.steps.length, owner);
  }
  const missing = step.op === 'read' && (step.state === 'absent' || step.state === 'undefined');
  const value = missing ? 'undefined' : step.value;
  telling.add(frame, {
    kind: step.op,
    label,
    sentence,
    at: telling.at(step.site),
    lifeline,
    value,
    declaration,
  });
}

/** Whether the next recorded step enters the getter or setter that this step triggers. */
function entersAccessor(telling: Telling, frame: Frame, kind: 'getter' | 'setter'): boolean {
  const next = frame.construction.steps[frame.next + 1];
  return next?.op === 'enter' && telling.site(next.site).kind === kind;
}

const FUNCTION_PREVIEW = /^(function|class)\b/;

/** A static method is the class's own, where an instance's is inherited. */
function isMethodLookup(telling: Telling, step: ReadStep, { usage }: Site): boolean {
  const isCalled = usage === 'call' || usage === 'bind';
  if (step.state === 'inherited')
    return isCalled || step.value === undefined || FUNCTION_PREVIEW.test(step.value);
  const isStatic = telling.trace.constructions[step.object]!.kind === 'static';
  return isStatic && isCalled && step.state === 'set' && !telling.lifelines.has(step.member);
}

/** The code that hands the object out, if it is short enough for a sentence. */
function escapeCode({ trace }: Telling, site: Site): string | undefined {
  return site.kind === 'escape' && site.line === site.endLine ? textOf(trace, site, 48) : undefined;
}

export function tellRead(telling: Telling, frame: Frame, step: ReadStep): void {
  const site = telling.site(step.site);
  const isGetter = step.state === 'accessor' && entersAccessor(telling, frame, 'getter');
  if (isGetter || site.usage === 'call') frame.lookups.set(step.member, telling.at(step.site));
  const isNoise = isGetter || isMethodLookup(telling, step, site) || step.member === 'constructor';
  if (isNoise && !telling.isPinned(frame)) return;
  addMemberStep(
    telling,
    frame,
    step,
    readWords(step, site, telling.actor(frame), shownName(telling, step)),
  );
}

export function tellWrite(telling: Telling, frame: Frame, step: WriteStep): void {
  const byUntracedBase = telling.draft.innermost?.span.kind === 'untraced';
  if (byUntracedBase && isBackground(telling.trace, step) && !telling.isPinned(frame)) {
    telling.backgroundWrites++;
    return;
  }
  if (entersAccessor(telling, frame, 'setter'))
    frame.lookups.set(step.member, telling.at(step.site));
  addMemberStep(
    telling,
    frame,
    step,
    writeWords(
      step,
      telling.actor(frame),
      shownName(telling, step),
      escapeCode(telling, telling.site(step.site)),
    ),
  );
}

export function tellDefine(telling: Telling, frame: Frame, step: DefineStep): void {
  const { draft } = telling;
  const site = telling.site(step.site);
  const owner = frame.chain[step.lane]?.name ?? frame.className;
  const isParameter = site.kind === 'parameter-property';
  const declaration = isParameter ? 'parameter' : site.bare ? 'bare' : 'initializer';
  const open = draft.innermost;
  // An initializer that took no step of its own is told by its result alone.
  if (open?.span.kind === 'field' && open.site === site && draft.isLeaf) draft.steps.pop();
  const words = defineWords(step, site, owner, shownName(telling, step));
  addMemberStep(telling, frame, step, words, declaration);
}

export function tellArgument(telling: Telling, frame: Frame, { site, value }: ArgumentStep): void {
  telling.add(frame, {
    kind: 'argument',
    label: `argument ${value}`,
    sentence: `${capitalized(telling.actor(frame))} evaluates an argument for its base: ${valueWords(value)}.`,
    at: telling.at(site),
    value,
  });
}

export function tellEscape(telling: Telling, frame: Frame, step: EscapeStep): void {
  const site = telling.site(step.site);
  const { stores } = site;
  const text = escapeCode(telling, site);
  const object = `the unfinished ${code(telling.classNameOf(step.object))}`;
  const deed = `${stores ? 'stores' : 'passes on'} ${object}${text ? `, in ${code(text)}` : ''}`;
  const held = step.held ? '; it stays there after the construction fails' : '';
  telling.add(frame, {
    kind: 'escape',
    label: `${stores ? 'store' : 'pass'} this`,
    sentence: `${capitalized(telling.actor(frame))} ${deed}${held}.`,
    at: telling.at(step.site),
  });
}

export function tellFault(telling: Telling, frame: Frame, step: FaultStep): void {
  const fault = telling.trace.faults[step.fault]!;
  const { kind, name = 'a class' } = telling.site(fault.site);
  const deed =
    kind === 'this'
      ? `uses ${code('this')} before ${code('super()')} has returned`
      : `uses ${code(name)}, which is not defined yet`;
  telling.add(frame, {
    kind: 'fault',
    label: `${kind === 'this' ? 'this' : name} too early`,
    sentence: `${capitalized(telling.actor(frame))} ${deed}.`,
    at: telling.at(fault.site),
  });
}

import type {
  ArgumentStep,
  DefineStep,
  EscapeStep,
  FaultStep,
  PrototypeStep,
  ReadStep,
  ScanStep,
  Site,
  WriteStep,
} from '../trace/format.ts';
import { isBackground } from './background.ts';
import type { StepCursor } from './step-cursor.ts';
import { chainOf } from './chain.ts';
import { defineWords, readWords, writeWords } from './member-words.ts';
import { textOf } from '../trace/source-text.ts';
import type { StoryStep } from './story.ts';
import type { StoryBuilder } from './builder.ts';
import { capitalized, code, valueWords, type Words } from './words.ts';

type MemberStep = ReadStep | WriteStep | DefineStep;

/** The members of any object but the story's own carry their class's name. */
const shownName = (builder: StoryBuilder, { object, member }: MemberStep): string =>
  object === builder.root ? member : `${builder.classNameOf(object)}.${member}`;

const usesAccessor = (step: MemberStep): boolean =>
  step.op === 'read' ? step.state === 'accessor' : step.op === 'write' && step.accessor === true;

function addMemberStep(
  builder: StoryBuilder,
  cursor: StepCursor,
  step: MemberStep,
  { label, sentence }: Words,
  declaration?: StoryStep['declaration'],
): void {
  const { draft, lanes } = builder;
  let lifeline: number | undefined;
  if (step.object === builder.root) {
    const lane = step.op === 'define' ? lanes.of(step.lane) : draft.innermost?.span.lane;
    const owner = lanes.list[lane ?? -1]?.kind === 'outside' ? undefined : lane;
    lifeline = builder.lifelines.record(step, draft.steps.length, owner, declaration === 'bare');
  }
  const missing = step.op === 'read' && (step.state === 'absent' || step.state === 'undefined');
  const value = missing ? 'undefined' : step.value;
  builder.add(cursor, {
    kind: step.op,
    label,
    sentence,
    at: builder.at(step.site),
    lifeline,
    value,
    accessor: usesAccessor(step) || undefined,
    declaration,
  });
}

/** Whether the next recorded step enters the getter or setter that this step triggers. */
function entersAccessor(
  builder: StoryBuilder,
  cursor: StepCursor,
  kind: 'getter' | 'setter',
): boolean {
  const next = cursor.construction.steps[cursor.next + 1];
  return next?.op === 'enter' && builder.site(next.site).kind === kind;
}

const FUNCTION_PREVIEW = /^(function|class)\b/;

/** A static method is the class's own, where an instance's is inherited. */
function isMethodLookup(builder: StoryBuilder, step: ReadStep, { usage }: Site): boolean {
  const isCalled = usage === 'call' || usage === 'bind';
  if (step.state === 'inherited')
    return isCalled || step.value === undefined || FUNCTION_PREVIEW.test(step.value);
  const isStatic = builder.trace.constructions[step.object]!.kind === 'static';
  return isStatic && isCalled && step.state === 'set' && !builder.lifelines.has(step.member);
}

/** The code that hands the object out, if it is short enough for a sentence. */
function escapeCode({ trace }: StoryBuilder, site: Site): string | undefined {
  return site.kind === 'escape' && site.line === site.endLine ? textOf(trace, site, 48) : undefined;
}

export function addRead(builder: StoryBuilder, cursor: StepCursor, step: ReadStep): void {
  const site = builder.site(step.site);
  const isGetter = step.state === 'accessor' && entersAccessor(builder, cursor, 'getter');
  if (isGetter || site.usage === 'call') cursor.lookups.set(step.member, builder.at(step.site));
  const isNoise = isGetter || isMethodLookup(builder, step, site) || step.member === 'constructor';
  if (isNoise && !builder.isPinned(cursor)) return;
  addMemberStep(
    builder,
    cursor,
    step,
    readWords(step, site, builder.actor(cursor), shownName(builder, step)),
  );
}

export function addWrite(builder: StoryBuilder, cursor: StepCursor, step: WriteStep): void {
  const byUntracedBase = builder.draft.innermost?.span.kind === 'untraced';
  if (byUntracedBase && isBackground(builder.trace, step) && !builder.isPinned(cursor)) {
    builder.backgroundWrites++;
    return;
  }
  if (entersAccessor(builder, cursor, 'setter'))
    cursor.lookups.set(step.member, builder.at(step.site));
  addMemberStep(
    builder,
    cursor,
    step,
    writeWords(
      step,
      builder.actor(cursor),
      shownName(builder, step),
      escapeCode(builder, builder.site(step.site)),
    ),
  );
}

export function addDefine(builder: StoryBuilder, cursor: StepCursor, step: DefineStep): void {
  const { draft } = builder;
  const site = builder.site(step.site);
  const owner = cursor.chain[step.lane]?.name ?? cursor.className;
  const isParameter = site.kind === 'parameter-property';
  const declaration = isParameter ? 'parameter' : site.bare ? 'bare' : 'initializer';
  const open = draft.innermost;
  // An initializer that took no step of its own is told by its result alone.
  if (open?.span.kind === 'field' && open.site === site && draft.isLeaf) draft.steps.pop();
  const words = defineWords(step, site, owner, shownName(builder, step));
  addMemberStep(builder, cursor, step, words, declaration);
}

export function addArgument(
  builder: StoryBuilder,
  cursor: StepCursor,
  { site, value }: ArgumentStep,
): void {
  builder.add(cursor, {
    kind: 'argument',
    label: `argument ${value}`,
    sentence: `${capitalized(builder.actor(cursor))} evaluates an argument for its base: ${valueWords(value)}.`,
    at: builder.at(site),
    value,
  });
}

export function addEscape(builder: StoryBuilder, cursor: StepCursor, step: EscapeStep): void {
  const site = builder.site(step.site);
  const { stores } = site;
  const text = escapeCode(builder, site);
  const object = `the unfinished ${code(builder.classNameOf(step.object))}`;
  const deed = `${stores ? 'stores' : 'passes on'} ${object}${text ? `, in ${code(text)}` : ''}`;
  const held = step.held ? '; it stays there after the construction fails' : '';
  builder.add(cursor, {
    kind: 'escape',
    label: `${stores ? 'store' : 'pass'} this`,
    sentence: `${capitalized(builder.actor(cursor))} ${deed}${held}.`,
    at: builder.at(step.site),
  });
}

export function addScan(builder: StoryBuilder, cursor: StepCursor, step: ScanStep): void {
  const text = textOf(builder.trace, builder.site(step.site), 48);
  const object = `the unfinished ${code(builder.classNameOf(step.object))}`;
  builder.add(cursor, {
    kind: 'scan',
    label: 'list members',
    sentence: `${capitalized(builder.actor(cursor))} goes through the members that ${object} has so far${text ? `, in ${code(text)}` : ''}.`,
    at: builder.at(step.site),
  });
}

export function addPrototype(builder: StoryBuilder, cursor: StepCursor, step: PrototypeStep): void {
  const { trace } = builder;
  const owner = chainOf(trace, trace.constructions[step.object]!.class)[step.lane ?? -1]?.name;
  const prototype = owner ? code(`${owner}.prototype`) : 'another object';
  builder.add(cursor, {
    kind: 'prototype',
    label: `prototype = ${owner ? `${owner}.prototype` : 'another'}`,
    sentence: `${capitalized(builder.actor(cursor))} sets the prototype of the ${code(builder.classNameOf(step.object))} to ${prototype}.`,
    at: builder.at(step.site),
  });
}

export function addFault(builder: StoryBuilder, cursor: StepCursor, step: FaultStep): void {
  const fault = builder.trace.faults[step.fault]!;
  const { kind, name = 'a class' } = builder.site(fault.site);
  const deed =
    kind === 'this'
      ? `uses ${code('this')} before ${code('super()')} has returned`
      : `uses ${code(name)}, which is not defined yet`;
  builder.add(cursor, {
    kind: 'fault',
    label: `${kind === 'this' ? 'this' : name} too early`,
    sentence: `${capitalized(builder.actor(cursor))} ${deed}.`,
    at: builder.at(fault.site),
  });
}

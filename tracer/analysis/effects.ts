/** What became of a value that was read: the facts that "judge by what the order did" rests on. */
import { textOf } from '../trace/source-text.ts';
import type { Site, Trace } from '../trace/format.ts';
import type { Branch, DirectUse, Usage, Use } from '../trace/format.ts';
import {
  type History,
  isCall,
  type Read,
  type SiteEvent,
  type Span,
  type Store,
} from './history.ts';
import { spansAround } from './spans.ts';
import { code } from './wording.ts';

export type Effect =
  /** It was dereferenced or called. */
  | 'throws'
  /** It went into text, arithmetic or a key. */
  | 'computed'
  /** Code that is written to refuse it ended the construction: `if (!this.port) throw …`. */
  | 'rejected'
  | 'stored'
  | 'handed-on'
  | 'tested'
  | 'none';

export interface Outcome {
  effect: Effect;
  /** The last use that is known, after following the value out of returns and into calls. */
  use: DirectUse;
  /** The read itself, or that of the getter or method which returned the value. */
  source: SiteEvent;
  /** A test sent the code to a call that threw. Unless it is `rejected`, that may have another cause. */
  branchFailed?: boolean;
}

const EFFECTS: Record<Usage, Effect> = {
  dereference: 'throws',
  call: 'throws',
  bind: 'throws',
  assign: 'throws',
  extends: 'throws',
  update: 'computed',
  text: 'computed',
  arithmetic: 'computed',
  key: 'computed',
  condition: 'tested',
  test: 'tested',
  compare: 'tested',
  exists: 'tested',
  optional: 'tested',
  fallback: 'tested',
  spread: 'tested',
  store: 'stored',
  argument: 'handed-on',
  return: 'handed-on',
  fill: 'none',
  previous: 'none',
  discard: 'none',
};

export const effectOfUse = ({ usage }: DirectUse): Effect => (usage ? EFFECTS[usage] : 'handed-on');

const MAX_HOPS = 8;

/** A use, the span in which it stands, and the order of the step that it follows. */
interface Hop {
  use: Use;
  span: Span | undefined;
  order: number;
  source: SiteEvent;
}

/** What the caller does with the result of a getter or a method. */
function resultOf(span: Span | undefined): Hop | undefined {
  if (!span || !isCall(span) || span.cause?.step.op !== 'read') return undefined;
  const use = span.site.kind === 'getter' ? span.cause.site : span.cause.site.result;
  return use && { use, span: span.span, order: span.order, source: span.cause };
}

/** `get size() { return this.stored; }` leaves it to the caller. */
function intoCaller({ use, span }: Hop): Hop | undefined {
  // Version 1 has no `return` usage, but a getter that gave undefined has returned what it read.
  const returns =
    use.usage === 'return' || (use.usage === undefined && span?.site.kind === 'getter');
  const gaveIt =
    span?.exit && span.exit.value === undefined && !span.exit.threw && !span.exit.paused;
  return returns && gaveIt ? resultOf(span) : undefined;
}

/** What a test does for a true value, where its way for a false one tells. */
const OPPOSITES: Partial<Record<Branch, Branch>> = {
  throws: 'passes',
  passes: 'throws',
  returns: 'acts',
  skips: 'acts',
  'skips-use': 'acts',
};

/** `isOpen() { return !!this.socket; }` leaves it to the caller which way to go. */
function throughPredicate({ use, span }: Hop): Hop | undefined {
  const isTest = use.usage === 'condition' || use.usage === 'test' || use.usage === 'compare';
  const asked = isTest && !use.ifUnset ? resultOf(span) : undefined;
  if (asked?.use.usage !== 'condition' || !asked.use.ifUnset) return undefined;
  const { ifUnset, unsetCall } = asked.use;
  const answer = span!.exit?.value;
  if (answer === 'false')
    return { ...asked, use: { ...use, ifUnset, ...(unsetCall !== undefined && { unsetCall }) } };
  const opposite = answer === 'true' ? OPPOSITES[ifUnset] : undefined;
  return opposite && { ...asked, use: { ...use, ifUnset: opposite } };
}

/** `format(this.tag)` leaves it to `format`'s parameter. */
function intoCallee({ use, span, order, source }: Hop, trace: Trace): Hop | undefined {
  if (use.usage !== 'argument' || use.position === undefined) return undefined;
  const callee = span?.children.find(({ site, order: start }) => {
    const name = site.kind === 'constructor' ? trace.sites[site.owner ?? -1]?.name : site.name;
    return start > order && name === use.callee;
  });
  const next = callee?.site.parameterUses?.[use.position];
  return next?.usage && next.usage !== 'return'
    ? { use: next, span: callee, order: callee!.order, source }
    : undefined;
}

const hasFailed = (span: Span | undefined): boolean =>
  !span?.exit || !!span.exit.threw || !!span.exit.paused;

/** Whether the construction stored nothing more before it threw or the process ended. */
function endsAfter({ ref }: Read, trace: Trace): boolean {
  const { steps, outcome } = trace.constructions[ref.construction]!;
  const last = steps.findLastIndex(
    (step) => step.op === 'define' || (step.op === 'write' && !step.untraced),
  );
  return outcome !== 'returned' && last < ref.step;
}

const REFUSES = /^[_#]?(fail|throw|raise|error|fatal|panic|bail|die|assert|unreachable)(?![a-z])/;

/** Whether the exception came, as far as the steps tell, from the way that a test went for undefined. */
function failedInBranch(read: Read, { use, span, order }: Hop, trace: Trace): boolean {
  if (!span || !hasFailed(span)) return false;
  // `constructor() { this.start(); }` returns although the async `start` has thrown.
  const endsAsyncWork = spansAround({ span }).some(({ site, exit }) => site.async && exit?.threw);
  if (!endsAsyncWork && !endsAfter(read, trace)) return false;
  if (use.ifUnset === 'throws') return true;
  if (use.unsetCall === undefined) return false;
  const calls = span.children.filter((call) => call.order > order);
  const own = calls.find((call) => isCall(call) && (call.site.name ?? '') === use.unsetCall);
  // A function that is not traced has no span, nor has one with nothing to observe.
  return own ? hasFailed(own) : REFUSES.test(use.unsetCall) || !calls.some(hasFailed);
}

/** What became of the `undefined` that a read gave. */
export function outcomeOf(read: Read, { trace }: History): Outcome {
  let hop: Hop = { use: read.site, span: read.span, order: read.order, source: read };
  let optional: DirectUse | undefined;
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    // `this.user?.name` is undefined too, so what is done with that counts.
    if (hop.use.usage === 'optional') optional ??= hop.use;
    const next: Hop | undefined =
      hop.use.usage === 'optional'
        ? hop.use.result && { ...hop, use: hop.use.result }
        : (intoCaller(hop) ?? throughPredicate(hop) ?? intoCallee(hop, trace));
    if (!next) break;
    hop = next;
  }
  const { use, span, source } = hop;
  let effect = effectOfUse(use);
  // `const el = this.el; if (visible) el.focus();` may never get that far.
  if (effect === 'throws' && use.indirect && !hasFailed(span)) effect = 'none';
  const branchFailed = effect === 'tested' && failedInBranch(read, hop, trace);
  if (branchFailed && (use.ifUnset === 'throws' || REFUSES.test(use.unsetCall!)))
    effect = 'rejected';
  const isHarm = effect === 'throws' || effect === 'computed' || effect === 'rejected';
  if (!optional || isHarm) return { effect, use, source, branchFailed };
  return {
    effect: 'tested',
    source,
    branchFailed,
    use: { ...optional, ...(use.ifUnset && { ifUnset: use.ifUnset }) },
  };
}

/** What is known of a value: from the store that ran, or else from the text of the one that did not. */
export interface KnownValue {
  /** A preview or a literal. */
  text: string | undefined;
  falsy: boolean | undefined;
  /** The code that gives it. */
  source: string | undefined;
}

const FALSY = /^(-?0|""|false|null|undefined|NaN)$/;
const EMPTY = /^(\[\]|\{\}|(Map|Set)\(0\))$/;
const ADDS = /^(push|unshift|splice|add|set)$/;

export const isEmptyCollection = (preview: string | undefined): boolean =>
  EMPTY.test(preview ?? '');

export function valueOf(trace: Trace, site: Site, store: Store | undefined): KnownValue {
  const text = site.literal ?? store?.step.value;
  const falsy = store
    ? !!(store.step.falsy || store.step.undefined)
    : text === undefined
      ? undefined
      : FALSY.test(text);
  return { text, falsy, source: textOf(trace, site, 200)?.split('=').at(-1)!.trim() };
}

const isOperand = ({ operand }: DirectUse, { text, source }: KnownValue): boolean =>
  operand !== undefined && (operand === text || operand === source);

/** Whether a comparison holds for a value. Undefined if that cannot be told. */
export function comparisonHolds(use: DirectUse, value: KnownValue): boolean | undefined {
  const { operator, operand } = use;
  if (operand === undefined || value.text === undefined) return undefined;
  if (operator === '===' || operator === '!==')
    return isOperand(use, value) === (operator === '===');
  const difference = Number(value.text) - Number(operand);
  if (Number.isNaN(difference)) return undefined;
  return difference === 0
    ? operator!.endsWith('=')
    : operator!.startsWith(difference > 0 ? '>' : '<');
}

/** Whether a test or fallback would have gone as it did for undefined, had it got this value. */
export function goesTheSameWay(use: DirectUse, value: KnownValue): boolean {
  const isNull = value.text === 'null';
  switch (use.usage) {
    case 'condition':
      return value.falsy === true;
    case 'fallback':
      return isNull || isOperand(use, value) || (use.operator === '||' && value.falsy === true);
    case 'compare':
      return comparisonHolds(use, value) === (use.operator === '!==');
    case 'optional':
      // Looking into an empty list finds nothing either, but adding to it is lost.
      return isNull || (isEmptyCollection(value.text) && !!use.callee && !ADDS.test(use.callee));
    case 'spread':
      return isNull || isEmptyCollection(value.text);
    default:
      return use.usage === 'test' && isNull;
  }
}

/** What an unset value did, as a sentence. An exception is described by whoever knows which it was. */
export function describeEffect(
  { effect, use, branchFailed }: Pick<Outcome, 'effect' | 'use' | 'branchFailed'>,
  value = 'undefined',
): string | undefined {
  const it = code(value);
  switch (effect) {
    case 'throws':
      return `Using it here throws a ${code('TypeError')}.`;
    case 'computed':
      if (use.usage === 'key') return `${it} is used as a key.`;
      return `${it} goes into ${use.usage === 'text' ? 'text' : 'a calculation'}.`;
    case 'rejected':
      return 'The check fails, and that ends the construction.';
    case 'stored':
      return `${it} is stored${use.into ? ` in ${code(use.into)}` : ''}, and stays there.`;
    case 'handed-on':
      return use.callee && `${it} is passed to ${code(use.callee)}.`;
    case 'tested':
      if (branchFailed)
        return 'The code that runs in its absence throws, and that ends the construction.';
      if (use.usage === 'fallback')
        return `The fallback${use.operand ? ` ${code(use.operand)}` : ''} is used in its place.`;
      return use.usage === 'optional' ? `What follows ${code('?.')} is skipped.` : undefined;
    case 'none':
      return undefined;
  }
}

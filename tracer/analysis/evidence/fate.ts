/** The second question: what became of the unset value? */
import type { DirectUse, Trace } from '../../trace/format.ts';
import { effectOfUse } from '../effects.ts';
import { type History, isCall, type Read, type Span, type Store } from '../history.ts';
import { declarationsOf, isMissingPrivate, type Later } from '../members.ts';
import { spansAround } from '../spans.ts';
import { type Flow, flowOf } from './flow.ts';
import { ranAgain, survivorOf } from './made-good.ts';
import { promiseOf } from './promise.ts';
import { goesTheSameWay } from './same-branch.ts';

export type Fate =
  /** It was dereferenced or called. */
  | 'threw'
  /** `if (!this.port) throw …` ended the construction. */
  | 'refused'
  /** A member holds it, or something made from it, when the outermost construction ends. */
  | 'remains'
  /** It went to code or to an object that the trace does not follow. */
  | 'left'
  /** A test went another way than it would with the later value. */
  | 'branch'
  | 'same'
  | 'made-good'
  | 'nothing';

export interface Outcome extends Flow {
  fate: Fate;
  /** It went into text, arithmetic or a key, so what travels on is `NaN` or has "undefined" in it. */
  isComputed: boolean;
  /** The branch led to a call that threw, which may have another cause. */
  branchFailed: boolean;
  ranAgain: boolean;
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

/** Whether the exception came, as far as the steps tell, from the way that a test went for undefined. */
function failedInBranch(read: Read, { use, span, order }: Flow, trace: Trace): boolean {
  if (!span || !hasFailed(span)) return false;
  // `constructor() { this.start(); }` returns although the async `start` has thrown.
  const endsAsyncWork = spansAround({ span }).some(({ site, exit }) => site.async && exit?.threw);
  if (!endsAsyncWork && !endsAfter(read, trace)) return false;
  if (use.ifUnset === 'throws') return true;
  if (use.unsetCall === undefined) return false;
  const calls = span.children.filter((call) => call.order > order);
  const own = calls.find((call) => isCall(call) && (call.site.name ?? '') === use.unsetCall);
  // A function that is not traced has no span, nor has one with nothing to observe.
  return own ? hasFailed(own) : !calls.some(hasFailed);
}

/** The test that the value steers, if it does no more than that. */
function testIn({ use, optional, ends }: Flow): DirectUse | undefined {
  const effect = effectOfUse(use);
  if (effect === 'throws' || (effect === 'computed' && ends !== 'tested')) return undefined;
  if (optional) return { ...optional, ...(use.ifUnset && { ifUnset: use.ifUnset }) };
  // `if (isBlank(this.name))`, `if (version % this.every === 0)`
  return effect === 'tested' || (effect !== 'none' && ends === 'tested') ? use : undefined;
}

/** What holds the value itself or its result, as opposed to a setter or the result of unknown code. */
function keeperOf({ use, product }: Flow, isComputed: boolean): Store | undefined {
  const isKept = isComputed ? use.callee !== 'console' : use.usage === 'store';
  return isKept && !(product?.step.op === 'write' && product.step.accessor) ? product : undefined;
}

/** A part starts with its owner's unpromised member, and has code of its own that assigns the copy. */
function isRefreshed(copy: Store, read: Read, later: Later | undefined, history: History): boolean {
  const { object, member } = copy.step;
  if (!later || object === history.index || promiseOf(later, read, history) === 'promised')
    return false;
  return declarationsOf(history.histories[object]!, member, copy.site.owner).some(
    ({ site }) => site.kind === 'write' && site !== copy.site && site.literal === undefined,
  );
}

export function outcomeOf(read: Read, later: Later | undefined, history: History): Outcome {
  const { trace } = history;
  const flow = flowOf(read, trace);
  const { use, span, product } = flow;
  const test = testIn(flow);
  const effect = effectOfUse(use);
  const isComputed = effect === 'computed';
  const branchFailed = !!test && failedInBranch(read, flow, trace);
  const again = ranAgain(flow, later?.store, history);
  const outcome = (fate: Fate, holder = product): Outcome => ({
    ...flow,
    use: test ?? use,
    product: holder,
    fate,
    isComputed,
    branchFailed,
    ranAgain: again,
  });
  if (isMissingPrivate(read) && read.site.usage !== 'exists') return outcome('threw');
  // `const el = this.el; if (visible) el.focus();` may never get that far.
  if (effect === 'throws') return outcome(use.indirect && !hasFailed(span) ? 'nothing' : 'threw');
  // The count that `this.total += 1` should have added to is lost, whatever replaces the NaN.
  if (use.usage === 'update') return outcome('remains');
  const survivor = product && survivorOf(product, history);
  const isOverwritten = !!product && !survivor;
  if (test) {
    if (later && goesTheSameWay(test, read, later)) return outcome('same');
    if (branchFailed && use.ifUnset === 'throws') return outcome('refused');
    return outcome(!branchFailed && (again || isOverwritten) ? 'made-good' : 'branch');
  }
  if (effect === 'none') return outcome('nothing');
  if (!isComputed && (later?.store?.step.null || later?.site.literal === 'null'))
    return outcome('same');
  const keeper = keeperOf(flow, isComputed);
  // `const x = this.x; this.y = wanted ? x : 0;` may store something else.
  const isCopy = !isComputed && use.boxed === undefined;
  if (
    keeper &&
    isCopy &&
    !keeper.step.undefined &&
    !keeper.step.null &&
    keeper.step.type !== 'container'
  )
    return outcome('nothing');
  if (isCopy && survivor && isRefreshed(survivor, read, later, history)) return outcome('nothing');
  if (keeper) return outcome(survivor ? 'remains' : 'made-good', survivor);
  // `node.title = this.text` runs again, and overwrites what it stored.
  const isRedone = again && (flow.ends === 'stored' || isOverwritten);
  return outcome(isRedone ? 'made-good' : 'left');
}

/** Code whose very shape shows that it expects the member to be unset. */
import { isCall, isDefinition, type Span } from '../history.ts';
import { isDirect, isInValueOf, type Later } from '../members.ts';
import { callAround, isInside, spansAround } from '../spans.ts';
import type { UnsetRead } from '../unset-reads.ts';
import type { DirectUse } from '../../trace/format.ts';

type Early = UnsetRead & { later: Later };

const isTest = ({ fate, use }: UnsetRead): boolean =>
  fate === 'branch' || fate === 'same' || use.ifUnset !== undefined;

/** `this.head = { next: this.head }`, `this.root = this.build()`. */
export function feedsItself({ read, source, product, later, history }: UnsetRead): boolean {
  // `this.router = app.router` stores a member of the same name, on another object.
  if (product && product.span === read.span && product.step.object !== read.step.object)
    return !!later && isInValueOf(read, later, history.trace);
  if (
    read.site.feeds ||
    source.site.feeds ||
    (source !== read && source.site.into === read.step.member && !product)
  )
    return true;
  return (
    !!later && ((!!product && product === later.store) || isInValueOf(read, later, history.trace))
  );
}

/** `if (!this.list) this.list = [];`, also behind a getter, a helper or a computed key. */
export function isFilled(early: Early): boolean {
  const { read, source, use, later } = early;
  const { store } = later;
  if (use.usage === 'fill' || use.ifUnset === 'fills' || read.site.ifUnset === 'fills') return true;
  if (!isTest(early) || !store || isDefinition(store)) return false;
  const isUntraced = store.step.op === 'write' && !!store.step.untraced;
  // `attach(this, 'size')`. What `Object.defineProperty` adds is noticed once the helper has ended.
  const addsIt = (span: Span): boolean =>
    isUntraced
      ? isCall(span) && (span.cause?.site === store.site || !!span.exit?.threw)
      : store.site.name === undefined && isInside(store, span) && span.site.kind === 'function';
  if (read.site.name === undefined && spansAround(read).some(addsIt)) return true;
  const missesIt =
    use.ifUnset === 'skips' || use.ifUnset === 'skips-use' || use.usage === 'optional';
  if (missesIt || use.operand !== undefined || !isInside(store, source.span)) return false;
  const isInBranch =
    use.ifUnset === 'acts' && store.span === source.span && !store.site.unconditional;
  if (isInBranch || source !== read || read.site.name === undefined) return true;
  // `if (!this.x) this.load(options);`
  return [store, ...spansAround(store)].some(
    ({ site }) => !!site.name && site.name === use.unsetCall,
  );
}

/** `set size(next)`, or `resize(size) { …; this.size = size; }`. */
function isSetter({ site, span }: NonNullable<Later['store']>): boolean {
  const takesParameter = site.dependsOn !== undefined && site.valueName?.includes('.') === false;
  return !!span && isCall(span) && (span.site.kind === 'setter' || takesParameter);
}

/** A method looks at what it is about to replace. A constructor runs once, so it has no old value. */
export function isOldValue(early: Early): boolean {
  const { read, source, use, fate, product, later } = early;
  const { store } = later;
  if (!store || isDefinition(store) || early.isComputed) return false;
  const isReplacedHere = isInside(store, callAround(source));
  const isInSetter = isSetter(store) && isInside(read, store.span);
  if (!isReplacedHere && !isInSetter) return false;
  // `this.previous = this.current; this.current = this.read();`
  if (fate === 'remains')
    return (
      product!.span === source.span && use.boxed === undefined && later.site.literal === undefined
    );
  if (fate === 'left') return isInSetter || (later.site.dependsOn !== undefined && !product);
  return isInSetter || (use.usage !== 'fallback' && use.ifUnset !== 'skips');
}

/** `if (!this.ready) return;`, where a constructor ends its work with `this.ready = true`. */
export function testsForEnd(
  use: DirectUse,
  owner: number | undefined,
  { site }: Pick<Later, 'site'>,
): boolean {
  const isMark = site.kind === 'write' && site.literal === 'true' && !!site.unconditional;
  return isMark && (use.ifUnset === 'returns' || (site.owner === owner && use.ifUnset !== 'skips'));
}

/** The test is there for the time when the member has no value. */
export function isGuard({ read, use, fate, ends, later }: UnsetRead): boolean {
  if (fate !== 'branch') return false;
  if (use.usage === 'exists' && read.step.member.startsWith('#')) return true;
  // `if (this.isSealed) throw …` is there for what comes after the assignment.
  if (use.ifUnset === 'passes' && later?.site.kind !== 'field') return true;
  if (later && testsForEnd(use, read.site.owner, later)) return true;
  // `this.element?.remove();` in a method, for a member that methods set and clear.
  const onlyUsesIt =
    use.ifUnset === 'skips-use' ||
    (use.ifUnset === 'returns' && !!later?.store?.step.type) ||
    (use.usage === 'optional' && (ends === 'passed' || ends === 'dropped'));
  const comesAndGoes = !later || (!!later.store && !isDirect(later.store));
  return onlyUsesIt && comesAndGoes && !!callAround(read);
}

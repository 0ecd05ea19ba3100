/**
 * The hooks for one path of reads, such as `this.channel.send`. There are up to three:
 *
 *     $f && read(site, this)            records the reads, during a construction
 *     $p = site                         lets the exit hook look into the path if the function throws
 *     ($t = this.unit) === undefined    notices a value that would go on silently
 */
import * as ts from 'typescript';
import type { KeyPlan } from '../../runtime/protocol.ts';
import type { Use } from '../../trace/format.ts';
import type { Binding } from '../../syntax/bindings.ts';
import {
  always,
  hooksOf,
  isRecording,
  pendingSlot,
  type Prefix,
  tap,
  whileRecording,
} from '../hooks.ts';
import type { Scope } from '../scope.ts';
import type { LooseHints } from '../sites.ts';
import {
  isNullish,
  isThis,
  type Member,
  nameOfProperty,
  privateNameOf,
} from '../../syntax/nodes.ts';
import { mayPassNothing, observePassed } from './passed.ts';
import { mayBeErased, mayHoldInstance, type PathArguments, readSite } from './path.ts';
import { type Pattern, patternSites } from './pattern.ts';
import { holds, spoilsIfUnset, throwsIfUnset } from '../../syntax/values.ts';

export interface Segment {
  node: Member;
  key: KeyPlan;
  use: Use;
}

export interface Path {
  segments: Segment[];
  args: PathArguments;
  /** What the last value is destructured into. */
  pattern: Pattern | undefined;
  /** The last segment's node may be wrapped. */
  endsFree: boolean;
}

/** The site at which a path starts. One for a pattern alone only lists its properties. */
export function pathSite(
  { segments, pattern, args }: Path,
  hints: LooseHints,
  scope: Scope,
): number {
  let next = pattern && patternSites(pattern, args, scope);
  if (segments.length === 0) return scope.file.sites.add('read', pattern!, {}, [hints, { next }]);
  for (let index = segments.length - 1; index >= 0; index--) {
    const { node, key, use } = segments[index]!;
    next = [readSite(node, key, use, scope, index === 0 ? hints : undefined, next)];
  }
  return next![0]!;
}

function mayThrow({ segments, pattern, args }: Path): boolean {
  const isFixed = segments.length === 0 || typeof segments[0]!.key === 'string';
  return (
    isFixed &&
    (!!pattern || args.privates.length > 0 || segments.some(({ use }) => throwsIfUnset(use)))
  );
}

function maySpoil({ segments, endsFree }: Path): boolean {
  return (
    endsFree &&
    spoilsIfUnset(segments.at(-1)!.use) &&
    segments.every(({ key }) => typeof key === 'string')
  );
}

/** `Config.url`, where the class says `static url: string` or `static url = null`. */
function isEmptyStatic(binding: Binding | undefined, segment: Segment | undefined): boolean {
  const isIt = (member: ts.ClassElement): boolean =>
    ts.isPropertyDeclaration(member) &&
    nameOfProperty(member.name) === segment?.key &&
    (!member.initializer || isNullish(member.initializer));
  return !!binding && ts.isClassLike(binding.declaration) && binding.declaration.members.some(isIt);
}

/** In a derived constructor, `this` may throw. */
export const canPassThis = (scope: Scope): boolean =>
  scope.mode === 'function' && scope.constructorFrame === undefined && !scope.thisUnready;

/** Whether an exception here reaches a hook that is told of the pending read. */
export const reportsThrows = ({ mode, fn }: Scope): boolean =>
  mode === 'top' || fn.exit === 'finally';

function markPending(site: number, root: string | undefined, { args }: Path, scope: Scope): string {
  const outerRoot = scope.fn.pending?.root;
  for (const name of args.privates) scope.fn.privates.add(name);
  let code = `${pendingSlot(scope, 'pending')}=${site}`;
  if (root !== undefined) code += `,${pendingSlot(scope, 'root')}=${root}`;
  if (outerRoot !== undefined) code += `,${pendingSlot(scope, 'outerRoot')}=${outerRoot}`;
  return scope.mode === 'top' ? `${scope.file.handle}&&(${code})` : code;
}

function testValue(site: number, root: string, { segments, args }: Path, scope: Scope): void {
  tap(segments.at(-1)!.node, scope, {
    name: 'unset',
    site,
    rest: [root, ...args.list(scope)],
    test: (value) => `${value}===void 0&&${hooksOf(scope)}`,
  });
}

/** Reading a private member or an `accessor` field too early throws, so a hook after it would not run. */
function mayBeUninstalled({ node, key }: Segment, { file }: Scope): boolean {
  const { accessors, setFromStart } = file.bindings;
  const isFromElsewhere =
    file.isTypeScript && isThis(node.expression) && !setFromStart.has(key as string);
  return !!privateNameOf(node) || accessors.has(key as string) || isFromElsewhere;
}

/** `this.x` in `this.x * 2`: so common that one hook serves both for recording and for watching. */
function observeOperand(site: number, root: string, node: Member, scope: Scope): void {
  tap(node, scope, {
    name: 'operand',
    site,
    rest: [root],
    test: (value) => `(${isRecording(scope)}||${value}===void 0&&${hooksOf(scope)})`,
  });
}

/** For a path that starts from `this` or a name, which `code` gives again. Returns its site. */
export function observeFromName(
  root: ts.Expression,
  code: string,
  path: Path,
  scope: Scope,
  prefix: Prefix,
): number | undefined {
  const { mode, fn, file } = scope;
  const first = path.segments[0];
  const binding = file.bindings.resolve(root);
  const goesOn = path.segments.length > 1 || !!path.pattern;
  const isFinished = holds(binding?.declaration, 'literal') || holds(binding?.declaration, 'new');
  const records = mode !== 'top' && (goesOn || !isFinished);
  const watches = goesOn || mayHoldInstance(root, scope) || isEmptyStatic(binding, first);
  const lazy = mayBeErased(root, scope);
  const throws = watches && mayThrow(path);
  const isCopied = watches && path.segments.at(-1)?.use.indirect;
  const spoils = watches && maySpoil(path);
  const passes = watches && mayPassNothing(root, path, scope);
  const eager = mode === 'inline' && (throws || spoils);
  const marks = throws && !lazy && reportsThrows(scope);
  if (!records && !marks && !spoils && !eager && !isCopied && !passes) return undefined;

  const onThis = marks && isThis(root) && canPassThis(scope);
  const outer = marks ? fn.pending?.site : undefined;
  const site = pathSite(path, { lazy, onThis, outer, own: isThis(root) }, scope);
  const given = lazy ? `()=>${code}` : code;
  if (marks) {
    const pending = { site, root: onThis ? undefined : code };
    prefix.push(markPending(site, pending.root, path, scope));
    fn.pending = pending;
  }
  fn.readsThis ||= onThis;
  if (spoils && records && mode === 'function' && !goesOn && !mayBeUninstalled(first!, scope)) {
    observeOperand(site, given, first!.node, scope);
    return site;
  }
  if (eager) prefix.push(always(scope, 'readAhead', site, given, ...path.args.list(scope)));
  else if (records)
    prefix.push(
      whileRecording(
        scope,
        goesOn || lazy ? 'read' : 'readOne',
        site,
        given,
        ...path.args.list(scope),
      ),
    );
  if (spoils && !eager) testValue(site, given, path, scope);
  if (passes) observePassed(site, given, path, scope);
  return site;
}

/** For a path that starts from any other value, which is wrapped where it stands. */
export function observeInPlace(source: ts.Expression, path: Path, scope: Scope): void {
  const spoils = maySpoil(path);
  if (scope.mode !== 'function') {
    const eager = spoils || mayThrow(path);
    if (!eager && scope.mode === 'top') return;
    const site = pathSite(path, {}, scope);
    return tap(source, scope, {
      name: eager ? 'readAhead' : 'read',
      site,
      rest: path.args.list(scope),
    });
  }
  const site = pathSite(path, { outer: scope.fn.pending?.site }, scope);
  // Of an assignment, an error quotes only the target, which keeps the hooks out of its message.
  const root = pendingSlot(scope, 'root');
  const read = whileRecording(scope, 'read', site, root, ...path.args.list(scope));
  scope.file.editor.wrap(
    source,
    `(${root}=(${root}=`,
    `,${markPending(site, undefined, path, scope)},${read},${root}))`,
  );
  if (spoils) testValue(site, root, path, scope);
}

/** `super.name` looks at prototypes only, so it never finds a field. */
export function observeSuperRead({ node, key, use }: Segment, scope: Scope, prefix: Prefix): void {
  if (typeof key !== 'string' || !scope.owner || scope.mode === 'top') return;
  prefix.push(whileRecording(scope, 'read', readSite(node, key, use, scope), 'this'));
}

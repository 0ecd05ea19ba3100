/**
 * Writes the code that calls the recorder. Every call is guarded, since a function or a class may be
 * turned into text and run where the file's hooks are not.
 */
import type ts from 'typescript';
import type { HookName } from '../runtime/hooks.ts';
import { appendTo } from '../trace/lists.ts';
import { unicodeEscape } from '../trace/printable.ts';
import type { LocalNames, Scope } from './scope.ts';
import { mayYieldAnonymousFunction } from '../syntax/nodes.ts';

export type Argument = string | number | undefined;
/** Hooks that have to run just before an expression. */
export type Prefix = string[];

/** In ASCII, so that it holds no line separator and means the same in a page of any encoding. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u0080-\uffff]|<(?=[/!])/g, unicodeEscape);
}

function list(args: Argument[]): string {
  let code = '';
  let end = args.length;
  while (end > 0 && args[end - 1] === undefined) end--;
  for (let index = 0; index < end; index++)
    code += `${index > 0 ? ',' : ''}${args[index] ?? 'void 0'}`;
  return code;
}

/** One of the function's own variables, which it then declares. */
export function local({ fn, file }: Scope, role: keyof LocalNames, number: string = ''): string {
  const name = file.names[role] + number;
  fn.locals.add(name);
  return name;
}

export function hooksOf({ mode, file }: Scope): string {
  return mode === 'function' ? file.names.hooks : file.handle;
}

export function hook(scope: Scope, name: HookName, ...args: Argument[]): string {
  return `${hooksOf(scope)}.${name}(${list(args)})`;
}

/** The test for a hook that runs outside constructions too. */
export function isLoaded(scope: Scope): string {
  return scope.mode === 'inline' ? `typeof ${scope.file.handle}=="object"` : hooksOf(scope);
}

/** The test for a hook that matters only during a construction. */
export function isRecording(scope: Scope): string {
  const { mode, fn, file } = scope;
  if (mode === 'inline') return `${isLoaded(scope)}&&${file.handle}.on`;
  const hasFrame = mode === 'function' && fn.exit !== 'none' && !fn.isFrameless;
  return hasFrame ? file.names.frame : `${hooksOf(scope)}.on`;
}

/** The test for a hook that a construction which is only watched does without. */
export function isRecordingInFull(scope: Scope): string {
  return `${hooksOf(scope)}.full`;
}

export function always(scope: Scope, name: HookName, ...args: Argument[]): string {
  return `${isLoaded(scope)}&&${hook(scope, name, ...args)}`;
}

export function whileRecording(scope: Scope, name: HookName, ...args: Argument[]): string {
  return `${isRecording(scope)}&&${hook(scope, name, ...args)}`;
}

/** A hook that soon has nothing more to do, and that a function then no longer calls. */
export function untilOk(scope: Scope, name: HookName, site: number, ...args: Argument[]): string {
  return unlessOk(scope, site, name, site, ...args);
}

/** `flag` is the site whose flag says that the hook has nothing more to do. */
export function unlessOk(scope: Scope, flag: number, name: HookName, ...args: Argument[]): string {
  if (scope.mode !== 'function') return always(scope, name, ...args);
  return `${isLoaded(scope)}&&(${hooksOf(scope)}.ok[${flag}]||${hook(scope, name, ...args)})`;
}

export function afterVisiting(node: ts.Node, { file }: Scope, edit: () => void): void {
  appendTo(file.waitingEdits, node, edit);
}

export function makeWaitingEdits(node: ts.Node, { file: { waitingEdits } }: Scope): void {
  if (waitingEdits.size === 0) return;
  for (const edit of waitingEdits.get(node) ?? []) edit();
  waitingEdits.delete(node);
}

export function putBefore(node: ts.Node, prefix: Prefix, { file }: Scope): void {
  if (prefix.length > 0) file.editor.wrap(node, `(${prefix.join(',')},`, ')');
}

/**
 * A declaration with an empty pattern runs hooks, and leaves a script's completion value alone.
 * Nothing needs that in a function.
 */
export function asStatement(prefix: Prefix, { mode }: Scope): string {
  return mode === 'top' ? `const {}=(${prefix.join(',')},0);` : `${prefix.join(',')};`;
}

/** The start of `hook(first, value, …)`, for a hook that gives back its second argument. */
export function passThrough(
  scope: Scope,
  name: HookName,
  first: Argument,
  test: string = isLoaded(scope),
): string {
  // `never` keeps the value's type for the files that import this one.
  const inert = `{${name}:(a,b)=>b}${scope.file.isTypeScript ? ' as never' : ''}`;
  return `(${test}?${hooksOf(scope)}:${inert}).${name}(${first}`;
}

export interface Tap {
  name: HookName;
  /** The hook's first argument, which is nearly always a site. The value is its second. */
  site: Argument;
  rest?: Argument[];
  /** Whether to call the hook, given the variable that holds the value if there is one. */
  test?: (value: string | undefined) => string;
}

/**
 * Shows a value to a hook and goes on with it.
 *
 *     value  →  ($t=value, test && hook(site, $t), $t)
 *
 * Where there is no variable, or one would lend its name to a function, it goes through the hook.
 */
export function tap(node: ts.Expression, scope: Scope, { name, site, rest = [], test }: Tap): void {
  const { editor } = scope.file;
  if (scope.mode === 'function' && !mayYieldAnonymousFunction(node)) {
    const temp = local(scope, 'temp');
    const guard = test?.(temp) ?? isRecording(scope);
    return editor.wrap(
      node,
      `(${temp}=`,
      `,${guard}&&${hook(scope, name, site, temp, ...rest)},${temp})`,
    );
  }
  const guard = scope.mode === 'function' ? (test?.(undefined) ?? isRecording(scope)) : undefined;
  const tail = list(rest);
  editor.wrap(node, `(${passThrough(scope, name, site, guard)},`, `${tail && `,${tail}`}))`);
}

/** Where a function, or the top level, notes the read that it is about to make. */
export function pendingSlot(
  scope: Scope,
  role: 'pending' | 'root' | 'outerRoot' | 'passed',
): string {
  return scope.mode === 'top' ? `${scope.file.handle}.${role}` : local(scope, role);
}

/** Code that lets go of the objects that hooks' variables hold. */
export function release(scope: Scope): string {
  const slots = (['pending', 'root', 'outerRoot'] as const)
    .map((role) => pendingSlot(scope, role))
    .join('=');
  return scope.mode === 'top'
    ? `${scope.file.handle}&&(${slots}=void 0)`
    : `${slots}=${local(scope, 'temp')}=void 0`;
}

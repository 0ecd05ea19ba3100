/** Uses of a class, or of `this`, that may come too early; and `new`. */
import * as ts from 'typescript';
import { isRepeatable } from './access.ts';
import { importedFrom } from './bindings.ts';
import { always, assign, guarded, hook, id, member, type Prefix } from './emit.ts';
import type { Scope } from './scope.ts';
import type { LooseHints } from './sites.ts';
import { isThis, lastName, leftmost, looksLikeClass, unwrap } from './syntax.ts';
import { usageOf } from './usage.ts';

/** A class from another file, or from further down this one. */
export function mayBeUndefinedClass(node: ts.Node, scope: Scope): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const binding = scope.file.bindings.names.get(node.text);
  if (!binding || !(binding.kind === 'class' || looksLikeClass(node.text))) return false;
  if (binding.kind === 'import' || binding.kind === 'module') return true;
  return (binding.kind === 'class' || binding.kind === 'variable') && binding.position > node.pos;
}

export function classUseSite(node: ts.Expression, scope: Scope, hints?: LooseHints): number {
  const { sites, bindings } = scope.file;
  const facts = {
    name: lastName(node),
    usage: usageOf(node),
    from: importedFrom(node, bindings),
    owner: scope.owner?.site,
  };
  return sites.add('class-use', node, facts, hints);
}

/** `hook(site).seen = value`. The second argument is for a file that found no recorder. */
function evaluateInto(
  name: 'probe' | 'creating',
  site: number,
  value: ts.Expression,
  scope: Scope,
): ts.Expression {
  return assign(member(hook(scope, name, site, id(scope.file.handle)), 'seen'), value);
}

export function probeClass(node: ts.Expression, scope: Scope): ts.Expression {
  return guarded(scope, evaluateInto('probe', classUseSite(node, scope), node, scope));
}

/** `node` is `this` or `super`. */
export function probeThis(node: ts.Node, scope: Scope): ts.Expression {
  const { parent } = node;
  const use = parent && ts.isPropertyAccessExpression(parent) ? parent : undefined;
  const site = scope.file.sites.add('this', use ?? node, {
    name: use?.name.text,
    owner: scope.owner?.site,
  });
  const value = ts.setSourceMapRange(ts.factory.createThis(), node);
  return guarded(scope, evaluateInto('probe', site, value, scope));
}

/** `lib.Name`, where `lib` is a whole module. */
export function moduleMember(
  node: ts.Node | undefined,
  scope: Scope,
): 'namespace' | 'module' | undefined {
  if (!node || !ts.isPropertyAccessExpression(node) || !ts.isIdentifier(node.expression))
    return undefined;
  const kind = scope.file.bindings.names.get(node.expression.text)?.kind;
  return kind === 'namespace' || kind === 'module' ? kind : undefined;
}

export function probeModuleMember(node: ts.PropertyAccessExpression, scope: Scope): ts.Expression {
  if (moduleMember(node, scope) === 'namespace') return probeClass(node, scope);
  return guarded(scope, hook(scope, 'probeMember', classUseSite(node, scope), node.expression));
}

/** Tells the recorder where the next construction comes from. Built-in classes need no telling. */
export function announceNew(node: ts.NewExpression, prefix: Prefix, scope: Scope): void {
  if (scope.fn) scope.fn.constructs = true;
  const callee = unwrap(node.expression);
  const start = leftmost(callee);
  if (!prefix || (ts.isIdentifier(start) && !isRepeatable(start, scope))) return;
  const probes = !isThis(callee) && isRepeatable(callee, scope);
  const suspect = mayBeUndefinedClass(callee, scope);
  const name = lastName(callee);
  const facts = {
    name: probes || looksLikeClass(name ?? '') ? name : undefined,
    usage: suspect ? ('dereference' as const) : undefined,
    from: suspect ? importedFrom(callee, scope.file.bindings) : undefined,
    owner: scope.owner?.site,
  };
  const { sites } = scope.file;
  const site = sites.add('new', node, facts, { probes });
  prefix.push(
    always(
      scope,
      probes ? evaluateInto('creating', site, callee, scope) : hook(scope, 'creating', site),
    ),
  );
}

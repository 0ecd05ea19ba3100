/**
 * Names that may be used before their definition has run: imports, and what is declared further down.
 *
 *     Name  →  (hooks.ok[site] || hooks.use(site, () => Name), Name)
 */
import * as ts from 'typescript';
import { appendTo } from '../../trace/lists.ts';
import { looksLikeClass } from '../../trace/names.ts';
import { type Binding, requiredSpecifier } from '../../syntax/bindings.ts';
import { always, asStatement, type Prefix, quote, tap, untilOk } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import type { LooseFacts } from '../sites.ts';
import {
  containsNode,
  endOfBranch,
  hasModifier,
  isSameFunction,
  lastName,
  nameOfProperty,
  unwrap,
} from '../../syntax/nodes.ts';
import { useOf } from '../../syntax/use.ts';
import { observeCopy } from './copy.ts';
import { nameFacts, needsWhole } from '../../syntax/sites/name.ts';

/** Whether an identifier stands for a value, in a place where it may be wrapped. */
export function isValueName(node: ts.Node): boolean {
  const parent = node.parent as ts.Node & Record<'name' | 'propertyName' | 'label', ts.Node>;
  const isName = parent.name === node || parent.propertyName === node || parent.label === node;
  // `export default Name` may export a type.
  return !isName && parent.kind !== Kind.ExportAssignment;
}

/** The function or class at the top level of `scope` that a node lies in, if any. */
function outermostDefinition(node: ts.Node, scope: ts.Node): ts.Node | undefined {
  let found: ts.Node | undefined;
  for (let each = node.parent; each && each !== scope; each = each.parent)
    if (!isSameFunction(each)) found = each;
  return found;
}

function isEarlyForOwn(
  node: ts.Node,
  { kind, declaration, scope }: Binding,
  { file }: Scope,
): boolean {
  const isTopLevel = scope === file.source;
  const isAbove = node.pos < declaration.end;
  const mayBeCalledEarly =
    isTopLevel && (file.isHoisted || file.bindings.firstOwnCall < declaration.end);
  if (!isAbove && !mayBeCalledEarly) return false;
  // A bundler wraps the top level in a function, and turns classes into variables.
  if (!isTopLevel && kind !== 'class' && !looksLikeClass((node as ts.Identifier).text ?? ''))
    return false;
  const { initializer, parent } = declaration as ts.VariableDeclaration;
  const isBareVar =
    ts.isVariableDeclaration(declaration) &&
    !initializer &&
    !(parent.flags & ts.NodeFlags.BlockScoped);
  if (
    isBareVar ||
    (initializer && ts.isFunctionLike(unwrap(initializer)) && node.pos >= declaration.pos)
  )
    return false;
  if (
    ts.isClassLike(declaration) &&
    node.pos >= declaration.members.pos &&
    node.end <= declaration.end
  )
    return false;
  // A function declaration exists from the start, wherever it stands.
  return isAbove || outermostDefinition(node, scope)?.kind === Kind.FunctionDeclaration;
}

function mayBeEarly(node: ts.Node, binding: Binding, scope: Scope): boolean {
  switch (binding.kind) {
    case 'import':
    case 'namespace':
    case 'required': {
      // A bare specifier of an ES import may be an alias for one of the project's files.
      const { kind } = binding.declaration;
      const isRequire =
        kind !== Kind.ImportSpecifier &&
        kind !== Kind.ImportClause &&
        kind !== Kind.NamespaceImport;
      return isRequire ? binding.from!.startsWith('.') : !binding.from!.startsWith('node:');
    }
    case 'class':
    case 'enum':
    case 'variable':
      return isEarlyForOwn(node, binding, scope);
    case 'parameter':
    case 'function':
    case 'erased':
      return false;
  }
}

function factsOf(
  name: ts.Identifier,
  member: string | undefined,
  binding: Binding,
  scope: Scope,
): LooseFacts {
  const { declaration, from } = binding;
  const facts = nameFacts(name, member, binding, scope);
  if (from === undefined)
    facts.declaredAt = scope.file.sites.positionOf(
      (declaration as ts.NamedDeclaration).name ?? declaration,
    )[1];
  if (scope.inDecorator) facts.context = 'decorator';
  facts.owner = scope.owner?.site;
  return facts;
}

/** `readsMember` is false where the member after the name is only written. */
export function checkName(
  name: ts.Identifier,
  scope: Scope,
  prefix: Prefix,
  readsMember: boolean = true,
): void {
  const { file, fn } = scope;
  const { parent } = name;
  const access = readsMember && ts.isPropertyAccessExpression(parent) ? parent : undefined;
  const own = file.bindings.resolve(name);
  const origin = own && fn.origins.get(own.declaration);
  if (origin) observeCopy(name, origin, scope, prefix);
  const exported = !own && name.text === 'exports' && access;
  const binding = exported ? file.bindings.topLevel.get(`exports.${access.name.text}`) : own;
  if (!binding || !mayBeEarly(name, binding, scope)) return;
  if (binding.kind === 'namespace' && !access) return;

  const takesMember = exported || binding.kind === 'namespace' || binding.kind === 'required';
  const member = takesMember ? access?.name.text : undefined;
  const node = member === undefined ? name : access!;
  const key = `${name.text}.${member}`;
  if (node.pos < (fn.checkedUntil.get(key) ?? -1)) return;
  const use = useOf(node);
  const isTest =
    use.usage === 'test' ||
    use.usage === 'condition' ||
    use.usage === 'optional' ||
    use.usage === 'fallback';
  if (!isTest) fn.checkedUntil.set(key, endOfBranch(node));

  const site = file.sites.add('class-use', node, [factsOf(name, member, binding, scope), use]);
  if (binding.from === undefined && binding.scope === file.source)
    appendTo(file.checks, binding, site);
  const code = file.editor.copy(name);
  const whole = binding.from && needsWhole(node, use, binding) ? 1 : undefined;
  prefix.push(
    binding.kind === 'namespace'
      ? untilOk(scope, 'use', site, `()=>${code}.${member}`)
      : untilOk(scope, 'use', site, `()=>${code}`, member && quote(member), whole),
  );
}

/** `extends require('./base')` has no name to check, so its value is. */
export function checkRequired(base: ts.Expression, scope: Scope): void {
  const node = unwrap(base);
  const member = ts.isPropertyAccessExpression(node) ? node : undefined;
  const from = requiredSpecifier(member?.expression ?? node)?.text;
  if (!from?.startsWith('.')) return;
  const name = member?.name.text ?? /([^/]*?)(\.[cm]?[jt]s)?$/.exec(from)![1];
  const facts = {
    name,
    from,
    binding: 'required',
    usage: 'extends',
    owner: scope.owner?.site,
  } as const;
  tap(base, scope, { name: 'useValue', site: scope.file.sites.add('class-use', node, facts) });
}

/** An enum's members have to stay constant expressions, so their imports are checked before it. */
export function checkEnum(node: ts.EnumDeclaration, scope: Scope): void {
  if (hasModifier(node, Kind.DeclareKeyword) || hasModifier(node, Kind.ConstKeyword)) return;
  const own = node.members.map(({ name }) => nameOfProperty(name));
  const prefix: Prefix = [];
  const check = (name: ts.Node): void => {
    const isImport = scope.file.bindings.resolve(name)?.from !== undefined;
    if (isImport && ts.isIdentifier(name) && isValueName(name) && !own.includes(name.text))
      checkName(name, scope, prefix);
  };
  for (const member of node.members)
    containsNode(member, check, (child) => isSameFunction(child) && !ts.isTypeNode(child));
  if (prefix.length > 0) scope.file.editor.surround(node, asStatement(prefix, scope), '');
}

/** A use that can have no hook. Its site is found by the name in a ReferenceError. */
export function noteUnhooked(name: ts.Identifier, scope: Scope): void {
  const binding = scope.file.bindings.resolve(name);
  if (!binding || !mayBeEarly(name, binding, scope)) return;
  const facts = factsOf(name, undefined, binding, scope);
  const { sites } = scope.file;
  sites.unhooked.push(sites.add('class-use', name, [facts, { context: 'metadata' }]));
}

/** `node` is `this` or `super`, where `super()` may not have returned. */
export function checkThis(node: ts.Node, scope: Scope): string {
  const use = ts.isPropertyAccessExpression(node.parent) ? node.parent : undefined;
  const facts = { name: use && lastName(use), owner: scope.owner?.site };
  return always(scope, 'useThis', scope.file.sites.add('this', use ?? node, facts), '()=>this');
}

/** Once a variable of the file's own is declared, `undefined` is its value and no mistake of order. */
export function markDeclarations(scope: Scope): void {
  const { checks, editor, source } = scope.file;
  for (const [{ declaration }, sites] of checks) {
    const statement = ts.findAncestor(declaration, ({ parent }) => parent === source)!;
    const declared = always(scope, 'declared', `[${sites.join(',')}]`);
    editor.surround(statement, '', asStatement([declared], scope));
  }
}

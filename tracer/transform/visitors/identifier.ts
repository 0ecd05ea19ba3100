/**
 * Names that may be used before their definition has run: imports, and what is declared further down.
 *
 *     Name  →  (hooks.ok[site] || hooks.use(site, () => Name), Name)
 */
import * as ts from 'typescript';
import { appendTo } from '../../trace/lists.ts';
import { type Binding, requiredSpecifier } from '../../syntax/bindings.ts';
import { always, asStatement, type Prefix, quote, tap, untilOk } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import { inlineScope, type Scope } from '../scope.ts';
import type { LooseFacts } from '../sites.ts';
import {
  containsNode,
  endOfBranch,
  hasEffects,
  hasModifier,
  isInList,
  isSameFunction,
  lastName,
  nameOfProperty,
  unwrap,
} from '../../syntax/nodes.ts';
import { useOf } from '../../syntax/use.ts';
import { observeCopy } from './copy.ts';
import { observeEnvironment } from './environment.ts';
import { observeVariable } from './placeholder.ts';
import { runsOnce } from '../../syntax/placeholders.ts';
import { nameFacts, needsWhole } from '../../syntax/sites/name.ts';
import { isValueName } from '../../syntax/values.ts';

/** The function or class at the top level of `scope` that a node lies in, if any. */
function outermostDefinition(node: ts.Node, scope: ts.Node): ts.Node | undefined {
  let found: ts.Node | undefined;
  for (let each = node.parent; each && each !== scope; each = each.parent)
    if (!isSameFunction(each)) found = each;
  return found;
}

/** `const game = new Game(start)`, where the constructor may call `start` at once. */
const isMadeWithNew = ({ initializer }: ts.VariableDeclaration): boolean =>
  !!initializer && ts.isNewExpression(unwrap(initializer));

/** A function's own variables are too many to watch, apart from classes and objects that take callbacks. */
function isWorthWatching(node: ts.Node, binding: Binding, { file }: Scope): boolean {
  const { kind, declaration, scope } = binding;
  const { initializer } = declaration as ts.VariableDeclaration;
  if (kind === 'class' || (initializer && ts.isClassExpression(unwrap(initializer)))) return true;
  // A bundler wraps the top level in a function, and turns classes into variables.
  if (runsOnce(scope) || file.bindings.constructed.has((node as ts.Identifier).text)) return true;
  return (
    isMadeWithNew(declaration as ts.VariableDeclaration) && !file.bindings.isReassigned(binding)
  );
}

function isEarlyForOwn(node: ts.Node, binding: Binding, where: Scope): boolean {
  const { declaration, scope } = binding;
  const { file } = where;
  const isAbove = node.pos < declaration.end;
  const { initializer, parent } = declaration as ts.VariableDeclaration;
  const mayBeCalledEarly =
    scope === file.source
      ? file.isHoisted || file.bindings.firstOwnCall < declaration.end
      : isMadeWithNew(declaration as ts.VariableDeclaration);
  if ((!isAbove && !mayBeCalledEarly) || !isWorthWatching(node, binding, where)) return false;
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
  checkDeclared(name, access, scope, prefix);
  observeVariable(name, access, scope, prefix);
  observeEnvironment(name, scope, prefix);
}

function checkDeclared(
  name: ts.Identifier,
  access: ts.PropertyAccessExpression | undefined,
  scope: Scope,
  prefix: Prefix,
): void {
  const { file, fn } = scope;
  const own = file.bindings.resolve(name);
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
  if (binding.from === undefined) appendTo(file.checks, binding, site);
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
export function markDeclarations(top: Scope): void {
  const { checks, editor, source } = top.file;
  for (const [binding, sites] of checks) {
    const { declaration } = binding;
    const scope = binding.scope === source ? top : inlineScope(top);
    const isPlaced = ({ parent }: ts.Node): boolean =>
      parent === binding.scope || parent === (binding.scope as ts.FunctionLikeDeclaration).body;
    const statement = ts.findAncestor(declaration, isPlaced);
    if (!statement || !ts.isStatement(statement) || !isInList(statement)) continue;
    const mark = (name: 'declaring' | 'declared'): string =>
      asStatement([always(scope, name, `[${sites.join(',')}]`)], scope);
    const { initializer, parent } = declaration as ts.VariableDeclaration;
    const runsFirst =
      !!initializer &&
      parent.parent === statement &&
      (parent as ts.VariableDeclarationList).declarations.find(hasEffects) === declaration;
    editor.surround(statement, runsFirst ? mark('declaring') : '', mark('declared'));
  }
}

/** Plans the hooks that follow one name through a file, for `initrace why`. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import {
  containsNode,
  hasModifier,
  isMember,
  literalKey,
  nameOfProperty,
} from '../../syntax/nodes.ts';
import { parseFollowedName } from '../../trace/followed-name.ts';
import type { FileContext } from '../scope.ts';
import { isSelector } from '../visitors/function.ts';
import { anchorOf } from './anchor.ts';
import type { Following } from './context.ts';
import {
  followField,
  followLiteral,
  followParameterProperty,
  followSetter,
} from './declaration.ts';
import { DeferredEdits } from './deferred-edits.ts';
import { followMember, mayBeFollowed } from './member.ts';
import { followElement, isPatternElement } from './pattern.ts';
import { FollowSites } from './sites.ts';
import { assignmentAround, roleOf } from './target.ts';
import { followedBinding, followVariable } from './variable.ts';
import { followCall, followObject } from './whole-object.ts';

const isInPackage = (node: ts.Node, { sites }: FileContext): boolean =>
  sites.sources[sites.positionOf(node)[0]]!.path.includes('node_modules/');

/** Whether a node holds code that runs, and may have hooks. */
function mayHaveHooks(node: ts.Node, file: FileContext): boolean {
  const { kind, parent } = node;
  if (ts.isHeritageClause(node)) return node.token === Kind.ExtendsKeyword;
  if (kind >= Kind.FirstTypeNode && kind <= Kind.LastTypeNode) return false;
  if (hasModifier(node, Kind.DeclareKeyword) && !ts.isPropertyDeclaration(node)) return false;
  // A bundle holds the packages, which follow the name, and the files that the user has excluded.
  if (file.isIgnored?.(node) && !isInPackage(node, file)) return false;
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) {
    // Libraries parse the text of `user => user.email`, and of a decorator's `() => Author`.
    const isParsed = ts.isIdentifier(node.body) && ts.findAncestor(node, ts.isDecorator);
    return !isParsed && !isSelector(node, { file });
  }
  return !(
    kind === Kind.InterfaceDeclaration ||
    kind === Kind.TypeAliasDeclaration ||
    kind === Kind.ImportDeclaration ||
    kind === Kind.ImportEqualsDeclaration ||
    kind === Kind.ExportDeclaration ||
    kind === Kind.EnumMember ||
    // Inside `with`, looking up a hook's name would reach the program's object.
    kind === Kind.WithStatement ||
    isKnownByForm(node, parent)
  );
}

/** A JSX tag's name, or a decorator apart from its arguments. */
function isKnownByForm(node: ts.Node, parent: ts.Node | undefined): boolean {
  if (!parent) return false;
  if ((parent as Partial<ts.JsxOpeningElement>).tagName === node) return true;
  if (ts.isDecorator(parent)) return !ts.isCallExpression(node);
  return ts.isCallExpression(parent) && parent.expression === node && ts.isDecorator(parent.parent);
}

function followNode(node: ts.Node, following: Following): void {
  const { member } = following.header;
  const isNamed = nameOfProperty((node as ts.NamedDeclaration).name) === member;
  if (isMember(node)) {
    if (mayBeFollowed(node, following)) followMember(node, following);
  } else if (ts.isCallExpression(node)) {
    if (!ts.isDecorator(node.parent)) followCall(node, following);
  } else if (isPatternElement(node)) followElement(node, following);
  else if (ts.isSpreadAssignment(node)) {
    if (member[0] !== '#' && !assignmentAround(node))
      followObject(node.expression, node, 'copy', following);
  } else if (ts.isBinaryExpression(node)) {
    if (
      node.operatorToken.kind === Kind.InKeyword &&
      literalKey(node.left) === member &&
      !anchorOf(node).quoted
    )
      followObject(node.right, node, 'test', following);
  } else if (!isNamed) return;
  else if (ts.isPropertyDeclaration(node)) followField(node, following);
  else if (ts.isParameterPropertyDeclaration(node, node.parent))
    followParameterProperty(node, following);
  else if (ts.isSetAccessor(node)) followSetter(node, following);
  else if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))
    followLiteral(node, following);
}

function followWriteByKey(node: ts.Node, following: Following): void {
  if (ts.isCallExpression(node) && !ts.isDecorator(node.parent)) return followCall(node, following);
  const isWrite = ts.isElementAccessExpression(node) && roleOf(node).access !== 'read';
  if (isWrite && mayBeFollowed(node, following)) followMember(node, following);
}

/** Without a name, only writes by key get hooks. */
export function planFollowing(file: FileContext, name = ''): Following {
  const { member, owner } = name ? parseFollowedName(name) : { member: '', owner: undefined };
  const following: Following = {
    file,
    header: { name, member, owner, writes: [] },
    sites: new FollowSites(file, member),
    edits: new DeferredEdits(),
  };
  const [variable, binding] = followedBinding(following) ?? [];
  const nodes: ts.Node[] = [];
  const collect = (node: ts.Node): void => {
    const matters = ts.isIdentifier(node) ? node.text === variable : node.kind > Kind.LastToken;
    if (matters && node.parent && !isKnownByForm(node, node.parent)) nodes.push(node);
  };
  containsNode(file.source, collect, (node) => mayHaveHooks(node, file));
  // The order in which the engine evaluates them, so that hooks which share a place keep it.
  for (const node of nodes.sort((a, b) => a.end - b.end || b.pos - a.pos)) {
    if (name === '') followWriteByKey(node, following);
    else if (!ts.isIdentifier(node)) followNode(node, following);
    else if (file.bindings.resolve(node) === binding) followVariable(node, binding!, following);
  }
  return following;
}

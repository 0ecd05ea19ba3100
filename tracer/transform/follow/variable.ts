/** Hooks for a variable of a module's top level, and for its imports. */
import * as ts from 'typescript';
import type { FollowHint } from '../../runtime/follow/protocol.ts';
import type { Binding } from '../../syntax/bindings.ts';
import { Kind } from '../../syntax/kind.ts';
import { hasModifier, isAssignment, isMember, type Member, outermost } from '../../syntax/nodes.ts';
import { anchorOf, putAhead } from './anchor.ts';
import { asDeclarator, asStatement, atStartOf, call, type Following } from './context.ts';
import { addEnd, givesValue, keepOpen, roleOf } from './target.ts';

/** The name that the top level has for it: `short`, after `import { locale as short }`. */
export function followedBinding({ file, header }: Following): [string, Binding] | undefined {
  if (header.owner !== undefined) return undefined;
  return [...file.bindings.topLevel].find(([name, { kind, declaration }]) => {
    const imported = ts.isImportSpecifier(declaration) ? declaration.propertyName?.text : undefined;
    const isVariable = kind !== 'function' && kind !== 'erased' && kind !== 'namespace';
    return isVariable && (imported === header.member || name === header.member);
  });
}

function originOf(name: string, { declaration }: Binding): FollowHint['variable'] {
  if (ts.findAncestor(declaration, ts.isImportDeclaration)) return 'imported';
  const statement = ts.findAncestor(declaration, ts.isStatement)!;
  const isListed = declaration.getSourceFile().statements.some((each) => {
    const list = ts.isExportDeclaration(each) && !each.moduleSpecifier && each.exportClause;
    return (
      list &&
      ts.isNamedExports(list) &&
      list.elements.some((one) => (one.propertyName ?? one.name).text === name)
    );
  });
  return isListed || hasModifier(statement, Kind.ExportKeyword) ? 'exported' : 'local';
}

function followDeclaration(
  node: ts.Identifier,
  variable: FollowHint['variable'],
  following: Following,
): void {
  const { edits, header, sites } = following;
  const declaration = ts.findAncestor(
    node,
    (each) => ts.isVariableDeclaration(each) || ts.isStatement(each),
  )!;
  const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const isDeclared =
    ts.isVariableStatement(statement) ||
    ts.isClassDeclaration(statement) ||
    ts.isEnumDeclaration(statement);
  if (!isDeclared) return;
  const site = sites.add('write', node, { access: 'declare', variable });
  header.writes.push(site);
  const hook = call(following, 'declared', site, '{}', `()=>${node.text}`);
  // In `let a = 1, b = a`, the read comes before the statement's end.
  const isLast =
    !ts.isVariableStatement(statement) ||
    statement.declarationList.declarations.at(-1) === declaration ||
    statement.declarationList.flags & ts.NodeFlags.Using;
  if (isLast) edits.surround(statement, '', asStatement(hook));
  else edits.wrap(declaration, ['', `,${asDeclarator(hook)}`]);
}

/** `shop.stock.length` for `shop`. The other hooks go ahead of that, and would throw first if it is too early. */
function widest(node: ts.Node): ts.Node {
  const { parent } = outermost(node);
  const leads =
    (isMember(parent) || ts.isCallExpression(parent)) && parent.expression === outermost(node);
  return leads ? widest(parent) : isMember(node) ? wholeOf(node) : node;
}

function wholeOf(member: Member): ts.Node {
  const { whole } = roleOf(member);
  return whole === member || (whole === outermost(member).parent && ts.isExpression(whole))
    ? whole
    : member.expression;
}

export function followVariable(node: ts.Identifier, binding: Binding, following: Following): void {
  const { parent } = node as {
    parent: ts.Node & Partial<Record<'name' | 'propertyName' | 'label', ts.Node>>;
  };
  const variable = originOf(node.text, binding);
  const isShorthand = parent.kind === Kind.ShorthandPropertyAssignment && parent.name === node;
  if (parent.name === node && !isShorthand) {
    const declares =
      ts.isVariableDeclaration(parent) ||
      ts.isBindingElement(parent) ||
      parent === binding.declaration;
    return declares && variable !== 'imported'
      ? followDeclaration(node, variable, following)
      : undefined;
  }
  // `export default Name` may export a type.
  if (parent.propertyName === node || parent.label === node || ts.isExportAssignment(parent))
    return;

  const role = roleOf(node);
  const { access, whole } = role;
  if (access === 'delete') return;
  const site = following.sites.add(access === 'read' ? 'read' : 'write', node, {
    access,
    variable,
  });
  if (givesValue(role)) following.header.writes.push(site);
  const hook = call(following, 'variable', site, `()=>${node.text}`);
  if (access === 'read') {
    return isShorthand
      ? following.edits.wrap(node, [`${node.text}:(${hook},`, ')'])
      : putAhead(anchorOf(widest(node)).node, hook, following);
  }
  if (ts.isIterationStatement(whole, false))
    return atStartOf(whole.statement, `${hook},${call(following, 'end', 0, 0, site)}`, following);
  following.edits.prefix(whole, hook);
  if (isAssignment(whole)) keepOpen([whole.right], site, following);
  addEnd(whole, site, following);
}

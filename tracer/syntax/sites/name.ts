/** The sites at which a class or a module's variable is used. */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';
import { isWrittenConstructor } from './class.ts';
import { decoratorNames, outermost, unwrap } from '../nodes.ts';
import type { Declared, Site, Use } from '../../trace/format.ts';
import type { Binding, Bindings } from '../bindings.ts';
import { type LooseFacts, type Place } from './place.ts';

function kindOf({ kind, declaration, scope }: Binding, { file }: Place): Site['binding'] {
  if (kind === 'class' || kind === 'enum' || kind === 'variable' || kind === 'required')
    return kind;
  // Unlike an import, `const { log } = require('./a')` never sees a later value.
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
  return isVariable && scope === file.source ? 'copied' : undefined;
}

export function nameFacts(
  name: ts.Identifier,
  member: string | undefined,
  binding: Binding,
  scope: Place,
): LooseFacts {
  const { kind, declaration, from } = binding;
  const isOwn = from === undefined;
  const named = kind === 'namespace' || (isOwn && member !== undefined);
  const { initializer } = declaration as ts.VariableDeclaration;
  const value = initializer && unwrap(initializer);
  const imported =
    !isOwn && value && ts.isPropertyAccessExpression(value)
      ? value.name
      : (declaration as ts.ImportSpecifier).propertyName;
  return {
    name: named ? member : name.text,
    member: named ? undefined : member,
    imported: ts.isImportClause(declaration) ? 'default' : imported?.text,
    from,
    constructed: !isOwn && scope.file.bindings.constructed.has(member ?? name.text),
    binding: isOwn && value && ts.isClassExpression(value) ? 'class' : kindOf(binding, scope),
  };
}

/** Whether the `{}` that `require` gives in a cycle would be taken for the real thing here. */
export function needsWhole(value: ts.Node, { usage }: Use, { kind }: Binding): boolean {
  const node = outermost(value);
  const { parent } = node;
  if (ts.isBinaryExpression(parent))
    return parent.right === node && parent.operatorToken.kind === Kind.InstanceOfKeyword;
  if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent))
    return ts.isExpressionWithTypeArguments(parent);
  // app.use(router)
  return parent.expression === node || (kind === 'required' && usage === 'argument');
}

/** What a file's top level declares or exports, each with its name's node. */
export function topLevelDeclarations(bindings: Bindings): [string, Declared['kind'], ts.Node][] {
  const { topLevel, exported, exportsAssignment } = bindings;
  const declared: [string, Declared['kind'], ts.Node][] = [];
  for (const [name, { kind, declaration }] of topLevel) {
    const at = (declaration as ts.NamedDeclaration).name ?? declaration;
    if (kind === 'function') declared.push([name, 'export', at]);
    else if (kind === 'class' || kind === 'enum' || kind === 'variable')
      declared.push([name.replace(/^exports\./, ''), kind, at]);
  }
  for (const [name, [first]] of exported)
    if (!topLevel.has(name) && !topLevel.has(`exports.${name}`))
      declared.push([name, 'export', first!]);
  if (exportsAssignment) declared.push(['module.exports', 'export', exportsAssignment]);
  for (const { name } of bindings.exportedLiteral?.properties ?? [])
    if (name && ts.isIdentifier(name)) declared.push([name.text, 'export', name]);
  return declared;
}

/** The names in a member's types that `emitDecoratorMetadata` evaluates. */
export function metadataTypes(member: ts.ClassElement): ts.Identifier[] {
  const { type, parameters = [] } = member as Partial<ts.MethodDeclaration>;
  const decorated = [isWrittenConstructor(member) ? member.parent : member, ...parameters];
  if (!decorated.some(decoratorNames)) return [];
  return [type, ...parameters.map((parameter) => parameter.type)].flatMap((each) =>
    each && ts.isTypeReferenceNode(each) && ts.isIdentifier(each.typeName) ? each.typeName : [],
  );
}

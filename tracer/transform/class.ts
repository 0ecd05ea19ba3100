/** Class declarations and expressions. */
import * as ts from 'typescript';
import { importedFrom } from './bindings.ts';
import { newClassContext } from './class-context.ts';
import { classUseSite, moduleMember, probeClass } from './class-use.ts';
import {
  type ConstructorFacts,
  implicitConstructor,
  isParameterProperty,
  rewriteConstructor,
} from './constructor.ts';
import { arrow, hook, id, member, sequence, statement, text } from './emit.ts';
import { type FieldLists, isAmbient, rewriteField, rewriteStaticBlock } from './field.ts';
import { Kind } from './kind.ts';
import type { Scope } from './scope.ts';
import type { Range } from './sites.ts';
import { assignedName, hasModifier, isMember, unwrap } from './syntax.ts';

const { factory } = ts;

/** A mixin's class has no name, so it is called after the function that makes it. */
function nameOf(node: ts.ClassLikeDeclaration, { fn }: Scope): string | undefined {
  const maker = fn && ((fn.node as ts.FunctionExpression).name?.text ?? assignedName(fn.node));
  const byDefault = hasModifier(node, Kind.DefaultKeyword) ? 'default' : undefined;
  return node.name?.text ?? assignedName(node) ?? byDefault ?? (maker ? `${maker}(…)` : undefined);
}

/** From `class` to the opening brace. */
function headerOf(node: ts.ClassLikeDeclaration, { file }: Scope): Range {
  if (node.pos < 0) return [0, 0];
  const { text: source } = file.source;
  const start = source.indexOf('class', node.modifiers?.end ?? node.getStart(file.source));
  return [start, start + source.slice(start, node.members.pos - 1).trimEnd().length];
}

function rewriteBase(base: ts.Expression, scope: Scope): ts.Expression {
  const inner = unwrap(base);
  const kind = ts.isIdentifier(inner) ? scope.file.bindings.names.get(inner.text)?.kind : undefined;
  if ((kind && kind !== 'other') || moduleMember(inner, scope) === 'namespace')
    return sequence(probeClass(inner, scope), base);
  const imported = isMember(inner) && importedFrom(inner, scope.file.bindings) !== undefined;
  return imported ? hook(scope, 'base', classUseSite(inner, scope), base) : scope.visit(base);
}

/**
 * With `emitDecoratorMetadata`, the constructor that we add would get parameter types of its own and
 * hide the base's from dependency injection. This innermost decorator takes them away again.
 */
function metadataRestorer(): ts.Decorator {
  const reflect = (name: string): ts.Expression =>
    member(member(id('globalThis'), 'Reflect'), name);
  const call = (name: string, ...args: ts.Expression[]): ts.Expression =>
    factory.createCallChain(
      reflect(name),
      factory.createToken(Kind.QuestionDotToken),
      undefined,
      args,
    );
  const key = (): ts.Expression => text('design:paramtypes');
  const inherited = call('getMetadata', key(), call('getPrototypeOf', id('target')));
  const restore = factory.createIfStatement(
    reflect('deleteMetadata'),
    statement(call('deleteMetadata', key(), id('target'))),
    statement(call('defineMetadata', key(), inherited, id('target'))),
  );
  return factory.createDecorator(
    factory.createParenthesizedExpression(arrow(['target'], factory.createBlock([restore]))),
  );
}

function withRestorer(modifiers: readonly ts.ModifierLike[]): ts.ModifierLike[] {
  return modifiers.toSpliced(modifiers.findLastIndex(ts.isDecorator) + 1, 0, metadataRestorer());
}

function isWrittenConstructor(node: ts.Node): node is ts.ConstructorDeclaration {
  return ts.isConstructorDeclaration(node) && !!node.body;
}

export function rewriteClass(node: ts.ClassLikeDeclaration, outer: Scope): ts.Node {
  const { file } = outer;
  if (outer.fn) outer.fn.definesClass = true;
  const header = headerOf(node, outer);
  const owner = newClassContext(node, nameOf(node, outer), header, outer);
  const base = node.heritageClauses?.find(({ token }) => token === Kind.ExtendsKeyword)?.types[0];
  const written = node.members.find(isWrittenConstructor);
  const isInstanceField = (child: ts.Node): boolean =>
    ts.isPropertyDeclaration(child)
      ? !isAmbient(child) && !hasModifier(child, Kind.StaticKeyword)
      : ts.isClassElement(child) && !!child.name && ts.isPrivateIdentifier(child.name);
  const facts: ConstructorFacts = {
    derived: !!base,
    initializes:
      node.members.some(isInstanceField) || !!written?.parameters.some(isParameterProperty),
  };

  const around = outer.with({ owner, checksClasses: true });
  const inside = outer.with({
    mode: 'initializer',
    fn: undefined,
    host: undefined,
    owner,
    constructorFrame: undefined,
    thisUnready: false,
    checksClasses: true,
  });
  const heritage = node.heritageClauses?.map((clause) => {
    if (!base || clause.types[0] !== base) return clause;
    const type = factory.updateExpressionWithTypeArguments(
      base,
      rewriteBase(base.expression, around),
      base.typeArguments,
    );
    return factory.updateHeritageClause(clause, [type, ...clause.types.slice(1)]);
  });
  const lists: FieldLists = {
    fields: [],
    statics: [],
    unwatched: facts.derived,
    startsSilent: false,
  };
  const members = node.members.flatMap((element): ts.ClassElement | ts.ClassElement[] => {
    if (element === written) return rewriteConstructor(written, facts, inside);
    if (ts.isPropertyDeclaration(element)) return rewriteField(element, lists, around, inside);
    if (ts.isClassStaticBlockDeclaration(element))
      return rewriteStaticBlock(element, lists, inside);
    return ts.isConstructorDeclaration(element) ? element : around.visit(element);
  });
  if (!written) members.push(implicitConstructor(header, facts, inside));

  const plain =
    !(facts.derived && lists.startsSilent) && !written?.parameters.some(isParameterProperty);
  const from = base && importedFrom(base.expression, file.bindings);
  file.sites.amend(
    owner.site,
    { derived: facts.derived, from, members: owner.members },
    { fields: lists.fields, statics: lists.statics, plain },
  );
  const restores = !written && file.isTypeScript && node.modifiers?.some(ts.isDecorator);
  const modifiers = restores ? withRestorer(node.modifiers!) : node.modifiers;
  const list = ts.setTextRange(factory.createNodeArray(members), node.members);
  return ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration(
        node,
        modifiers,
        node.name,
        node.typeParameters,
        heritage,
        list,
      )
    : factory.updateClassExpression(
        node,
        modifiers,
        node.name,
        node.typeParameters,
        heritage,
        list,
      );
}

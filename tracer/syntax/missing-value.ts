/** Finds the member or variable whose missing value made the engine throw. It serves advice, and no verdict. */
import * as ts from 'typescript';
import { Bindings } from './bindings.ts';
import {
  containsNode,
  isMember,
  isThis,
  lastName,
  nameOfMember,
  nameOfProperty,
  startOf,
  unwrap,
  valueParameters,
} from './nodes.ts';
import { classOfThis } from './owner.ts';
import { parse } from './parse.ts';

export interface StackFrame {
  file: string;
  text: string;
  line: number;
  column: number;
}

/** A name for `initrace why`, or the position of the argument that brought the value. */
type Origin = string | number | undefined;
/** For a node that the frame may point at: the expressions that may have held nothing. */
type Suspects = (node: ts.Node) => readonly ts.Expression[] | false | undefined;

const argumentsOf = (node: ts.Node): readonly ts.Expression[] | undefined =>
  ts.isCallExpression(node) || ts.isNewExpression(node) ? node.arguments : undefined;

function suspectsFor(message: string): Suspects {
  const key = /\((?:reading|setting) '(.*)'\)/.exec(message)?.[1];
  if (key !== undefined) {
    return (node) => {
      if (isMember(node)) return (nameOfMember(node) ?? key) === key && [node.expression];
      return (
        ts.isVariableDeclaration(node) &&
        !ts.isIdentifier(node.name) &&
        node.initializer && [node.initializer]
      );
    };
  }
  const quoted = /([\p{ID_Continue}$#]+)(?:' as it is| is not )/u.exec(message)?.[1];
  if (quoted !== undefined && quoted !== 'undefined')
    return (node) =>
      (isMember(node) || ts.isIdentifier(node)) && lastName(node) === quoted && [node];
  return (node) => {
    if (ts.isForOfStatement(node) || ts.isExpressionWithTypeArguments(node))
      return [node.expression];
    return ts.isVariableDeclaration(node) && !ts.isIdentifier(node.name)
      ? node.initializer && [node.initializer]
      : argumentsOf(node);
  };
}

function memberName(object: ts.Expression, member: string | undefined): Origin {
  const inner = unwrap(object);
  if (member === undefined || /^\d/.test(member)) return undefined;
  const isEnvironment =
    isMember(inner) && nameOfMember(inner) === 'env' && lastName(inner.expression) === 'process';
  const owner = isEnvironment ? 'process.env' : isThis(inner) ? classOfThis(inner)?.[0] : undefined;
  return owner === undefined || owner.startsWith('(') ? member : `${owner}.${member}`;
}

function originOf(expression: ts.Expression, bindings: Bindings, depth = 0): Origin {
  const node = unwrap(expression);
  if (isMember(node)) {
    // In `this.routes[name]`, it is the table that lacks something.
    return (
      memberName(node.expression, nameOfMember(node)) ?? originOf(node.expression, bindings, depth)
    );
  }
  const binding = bindings.resolve(node);
  if (!binding || depth > 8) return undefined;
  const { declaration, scope } = binding;
  if (ts.isParameter(declaration)) return valueParameters(declaration.parent).indexOf(declaration);
  const variable = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
  const value = ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  if (ts.isBindingElement(declaration) && ts.isObjectBindingPattern(declaration.parent)) {
    const name = nameOfProperty(declaration.propertyName ?? declaration.name);
    return value ? memberName(value, name) : name;
  }
  const copied =
    value && !bindings.isReassigned(binding) ? originOf(value, bindings, depth + 1) : undefined;
  return copied ?? (ts.isSourceFile(scope) ? (node as ts.Identifier).text : undefined);
}

function originAt({ file, text, line, column }: StackFrame, suspects: Suspects): Origin {
  const source = parse(text, file, file);
  const bindings = new Bindings(source);
  const starts = source.getLineStarts();
  const offset = (starts[line - 1] ?? 0) + column - 1;
  let best: { distance: number; expressions: readonly ts.Expression[] } | undefined;
  const touchesLine = ({ pos, end }: ts.Node): boolean =>
    end >= starts[line - 1]! && pos < (starts[line] ?? Infinity);
  const consider = (node: ts.Node): void => {
    const expressions = touchesLine(node) && suspects(node);
    if (!expressions) return;
    // The engine points at a member's name, also when it is called.
    const named = ts.isCallExpression(node) ? node.expression : node;
    const distance = Math.abs(
      startOf(ts.isPropertyAccessExpression(named) ? named.name : node, source) - offset,
    );
    if (!best || distance < best.distance) best = { distance, expressions };
  };
  containsNode(source, consider, touchesLine);
  return best?.expressions
    .map((each) => originOf(each, bindings))
    .find((origin) => origin !== undefined);
}

export function missingName(message: string, frames: StackFrame[]): string | undefined {
  let suspects = suspectsFor(message);
  try {
    for (const frame of frames) {
      const origin = originAt(frame, suspects);
      if (typeof origin !== 'number') return origin;
      suspects = (node) => argumentsOf(node)?.slice(origin, origin + 1);
    }
  } catch {
    // A loader may have run a file in a language of its own.
  }
  return undefined;
}

/** Recognises `process.env`, also under another name. */
import * as ts from 'typescript';
import type { Bindings } from './bindings.ts';
import { isMember, nameOfMember, nameOfProperty, unwrap } from './nodes.ts';

const MODULES = new Set<string | undefined>(['process', 'node:process']);

const isNamed = (node: ts.Node, name: string): node is ts.PropertyAccessExpression =>
  isMember(node) && nameOfMember(node) === name;

function isProcess(expression: ts.Expression, bindings: Bindings): boolean {
  const node = unwrap(expression);
  const binding = bindings.resolve(node);
  if (binding)
    return (
      MODULES.has(binding.from) &&
      (binding.kind !== 'import' || ts.isImportClause(binding.declaration))
    );
  if (!isNamed(node, 'process')) return ts.isIdentifier(node) && node.text === 'process';
  const holder = unwrap(node.expression);
  return ts.isIdentifier(holder) && (holder.text === 'globalThis' || holder.text === 'global');
}

export function isEnvironment(expression: ts.Expression, bindings: Bindings): boolean {
  const node = unwrap(expression);
  if (isNamed(node, 'env')) return isProcess(node.expression, bindings);
  const binding = bindings.resolve(node);
  if (binding?.kind !== 'variable' && binding?.kind !== 'import') return false;
  const { declaration, from } = binding;
  // const env = process.env
  if (ts.isVariableDeclaration(declaration)) {
    const value = declaration.initializer && unwrap(declaration.initializer);
    const isAlias = !!value && isNamed(value, 'env') && isProcess(value.expression, bindings);
    return isAlias && !bindings.isReassigned(binding);
  }
  // import { env } from 'node:process', or const { env } = process
  const { propertyName, name, parent } = declaration as ts.BindingElement;
  if (nameOfProperty(propertyName ?? name) !== 'env') return false;
  const source = ts.isVariableDeclaration(parent.parent) && parent.parent.initializer;
  return MODULES.has(from) || (!!source && isProcess(source, bindings));
}

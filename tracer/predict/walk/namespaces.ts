/** TypeScript's enums and namespaces. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { hasModifier, nameOfProperty } from '../../syntax/nodes.ts';
import { declaredNames } from '../modules/exports.ts';
import { ABSENT, Obj, type Value } from '../values.ts';
import { evaluate } from './expressions.ts';
import { writeName } from './names.ts';
import { operate } from './operators.ts';
import type { Scope } from './scope.ts';
import { hoist, run } from './statements.ts';
import type { Walk } from './walk.ts';

/** Its object may be there already, from a class or from an earlier part. */
function scopeOf(walk: Walk, name: string, outer: Scope): Scope {
  const known = outer.variables.get(name)?.value;
  const scope = outer.child();
  scope.exports = known instanceof Obj ? known : walk.realm.object();
  if (!outer.variables.has(name)) outer.declare(name, ABSENT);
  writeName(walk, name, scope.exports, outer);
  return scope;
}

export function runEnum(walk: Walk, node: ts.EnumDeclaration, outer: Scope): void {
  const scope = scopeOf(walk, node.name.text, outer);
  const object = scope.exports!;
  let value: Value = -1;
  for (const { name, initializer } of node.members) {
    value = initializer ? evaluate(walk, initializer, scope) : operate(Kind.PlusToken, value, 1);
    const key = nameOfProperty(name) ?? '';
    object.with(key, value);
    if (typeof value === 'number') object.with(String(value), key);
  }
  object.isFrozen = true;
}

export function runNamespace(walk: Walk, { name, body }: ts.ModuleDeclaration, outer: Scope): void {
  if (!body) return;
  const scope = scopeOf(walk, name.text, outer);
  const statements = ts.isModuleBlock(body) ? body.statements : [body as ts.ModuleDeclaration];
  hoist(walk, statements, scope, true);
  for (const statement of statements) {
    run(walk, statement, scope);
    if (statement !== body && !hasModifier(statement, Kind.ExportKeyword)) continue;
    for (const exported of declaredNames(statement)) {
      const variable = scope.variables.get(exported);
      if (variable) scope.exports!.with(exported, variable.value as Value);
    }
  }
}

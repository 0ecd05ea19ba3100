/** One pass over a file for the names that it declares. Scopes are not told apart: no hook needs that. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';
import { forEachBoundName, hasModifier, lastName, unwrap } from './syntax.ts';

export interface Binding {
  /** `module`: holds what `require` returned. `erased`: may have no value when the program runs. */
  kind: 'import' | 'namespace' | 'module' | 'class' | 'variable' | 'other' | 'erased';
  position: number;
  from?: string | undefined;
  /** Its only declaration is a constant that holds a literal or a finished `new`. */
  finished?: boolean;
}

export interface Bindings {
  names: Map<string, Binding>;
  /** Names that are used as constructors are: with `new`, `.prototype`, `extends` or `inherits`. */
  constructed: Set<string>;
  imports: Set<string>;
}

function requiredSpecifier(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node) || node.arguments.length !== 1) return undefined;
  const [argument] = node.arguments;
  const callee = lastName(node.expression);
  if (callee === 'require') return ts.isStringLiteralLike(argument!) ? argument.text : undefined;
  // Compilers wrap the call in a helper.
  return /import|interop|toESM/i.test(callee ?? '') ? requiredSpecifier(argument!) : undefined;
}

function variableBinding(node: ts.VariableDeclaration): Omit<Binding, 'position'> {
  const value = node.initializer && unwrap(node.initializer);
  for (let part = value; part; part = (part as { expression?: ts.Expression }).expression) {
    const from = requiredSpecifier(part);
    if (from === undefined) continue;
    return { kind: part === value && ts.isIdentifier(node.name) ? 'module' : 'import', from };
  }
  return { kind: 'variable' };
}

function holdsFinishedValue(node: ts.Node | undefined): boolean {
  if (!node || !ts.isVariableDeclaration(node) || !(node.parent.flags & ts.NodeFlags.Const))
    return false;
  const value = node.initializer && unwrap(node.initializer);
  return (
    !!value &&
    (ts.isNewExpression(value) ||
      ts.isArrayLiteralExpression(value) ||
      ts.isObjectLiteralExpression(value))
  );
}

export function collectBindings(file: ts.SourceFile): Bindings {
  const names = new Map<string, Binding>();
  const constructed = new Set<string>();
  const imports = new Set<string>();

  const declare = (name: ts.Node | undefined, kind: Binding['kind'], from?: string): void => {
    if (!name || !ts.isIdentifier(name)) return;
    const known = names.get(name.text)?.kind;
    if (known === undefined || kind === 'erased' || (known === 'other' && kind !== 'other')) {
      names.set(name.text, {
        kind,
        position: name.pos,
        from,
        finished: !known && holdsFinishedValue(name.parent),
      });
    } else {
      names.get(name.text)!.finished = false;
    }
  };

  const declareImport = ({ importClause: clause, moduleSpecifier }: ts.ImportDeclaration): void => {
    if (clause?.phaseModifier || !ts.isStringLiteral(moduleSpecifier)) return;
    const from = moduleSpecifier.text;
    imports.add(from);
    declare(clause?.name, 'import', from);
    const named = clause?.namedBindings;
    if (named && ts.isNamespaceImport(named)) declare(named.name, 'namespace', from);
    else named?.elements.forEach((item) => item.isTypeOnly || declare(item.name, 'import', from));
  };

  const markConstructed = (node: ts.Expression | undefined): void => {
    const name = node && lastName(node);
    if (name) constructed.add(name);
  };

  const inspect = (node: ts.Node): void => {
    switch (node.kind) {
      case Kind.ImportDeclaration:
        return declareImport(node as ts.ImportDeclaration);
      case Kind.ExportDeclaration: {
        const { moduleSpecifier: from, isTypeOnly } = node as ts.ExportDeclaration;
        if (from && !isTypeOnly && ts.isStringLiteral(from)) imports.add(from.text);
        return;
      }
      case Kind.ImportEqualsDeclaration: {
        const { name, moduleReference: reference } = node as ts.ImportEqualsDeclaration;
        const from = ts.isExternalModuleReference(reference) ? reference.expression : undefined;
        if (!from || !ts.isStringLiteral(from)) return;
        imports.add(from.text);
        return declare(name, 'module', from.text);
      }
      case Kind.VariableDeclaration: {
        const { kind, from } = variableBinding(node as ts.VariableDeclaration);
        return forEachBoundName((node as ts.VariableDeclaration).name, (name) =>
          declare(name, kind, from),
        );
      }
      case Kind.Parameter:
        return forEachBoundName((node as ts.ParameterDeclaration).name, (name) =>
          declare(name, 'other'),
        );
      case Kind.ClassDeclaration:
        return declare((node as ts.ClassDeclaration).name, 'class');
      case Kind.ClassExpression:
      case Kind.FunctionDeclaration:
      case Kind.FunctionExpression:
        return declare((node as ts.FunctionExpression).name, 'other');
      case Kind.EnumDeclaration:
        return declare((node as ts.EnumDeclaration).name, 'erased');
      case Kind.NewExpression:
      case Kind.ExpressionWithTypeArguments:
        return markConstructed((node as ts.NewExpression).expression);
      case Kind.PropertyAccessExpression: {
        const { name, expression } = node as ts.PropertyAccessExpression;
        return name.text === 'prototype' ? markConstructed(expression) : undefined;
      }
      case Kind.CallExpression: {
        const call = node as ts.CallExpression;
        const from = requiredSpecifier(call);
        if (from !== undefined) imports.add(from);
        if (/^_*(inherits|extends|createClass)/.test(lastName(call.expression) ?? '')) {
          markConstructed(call.arguments[0]);
        }
      }
    }
  };

  const walk = (node: ts.Node): void => {
    if (hasModifier(node, Kind.DeclareKeyword)) return;
    ts.forEachChild(node, (child) => {
      // The rewrites look upwards, and a file that was only parsed has no parent links.
      (child as { parent: ts.Node }).parent ??= node;
      if (child.kind > Kind.LastToken) walk(child);
    });
    inspect(node);
  };
  walk(file);
  return { names, constructed, imports };
}

/** The specifier that an expression such as `Base`, `lib.Base` or `Mixin(Base)` takes its class from. */
export function importedFrom(node: ts.Expression, bindings: Bindings): string | undefined {
  const inner = unwrap(node);
  if (ts.isCallExpression(inner)) {
    const fromArgument = inner.arguments.map((argument) => importedFrom(argument, bindings));
    return (
      requiredSpecifier(inner) ??
      fromArgument.find(Boolean) ??
      importedFrom(inner.expression, bindings)
    );
  }
  if (ts.isPropertyAccessExpression(inner)) return importedFrom(inner.expression, bindings);
  return ts.isIdentifier(inner) ? bindings.names.get(inner.text)?.from : undefined;
}

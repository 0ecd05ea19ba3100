/** What one file's text says that it imports and exports. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { forEachBoundName, hasModifier } from '../../syntax/nodes.ts';

/** `name` is `*` for the whole module. */
export interface Imported {
  from: string;
  name: string;
}

/** `constant`: a const enum, which a compiler inlines. */
export type Meaning = 'type' | 'constant' | 'class' | 'value';

export interface ModuleNames {
  imports: Map<string, Imported>;
  /** By exported name: a local name, or another module's. */
  exports: Map<string, string | Imported>;
  /** The specifiers of `export * from`. */
  stars: string[];
  locals: Map<string, Meaning>;
}

export function declaredNames(statement: ts.Node): string[] {
  const names: string[] = [];
  if (ts.isVariableStatement(statement))
    for (const { name } of statement.declarationList.declarations)
      forEachBoundName(name, ({ text }) => names.push(text));
  else names.push((statement as ts.ClassDeclaration).name?.text ?? 'default');
  return names;
}

function meaningOf(node: ts.Statement): Meaning | undefined {
  switch (node.kind) {
    case Kind.InterfaceDeclaration:
    case Kind.TypeAliasDeclaration:
      return 'type';
    case Kind.ClassDeclaration:
      return 'class';
    case Kind.EnumDeclaration:
      return hasModifier(node, Kind.ConstKeyword) ? 'constant' : 'value';
    case Kind.VariableStatement:
    case Kind.FunctionDeclaration:
    case Kind.ModuleDeclaration:
    case Kind.ImportEqualsDeclaration:
      return 'value';
    default:
      return undefined;
  }
}

/** The local names of an import that may stand for values. */
export function importsOf({
  importClause: clause,
  moduleSpecifier,
}: ts.ImportDeclaration): [string, Imported][] {
  if (!clause || clause.phaseModifier) return [];
  const from = (moduleSpecifier as ts.StringLiteral).text;
  const { name, namedBindings } = clause;
  const names: [string, Imported][] = name ? [[name.text, { from, name: 'default' }]] : [];
  if (namedBindings && ts.isNamespaceImport(namedBindings))
    names.push([namedBindings.name.text, { from, name: '*' }]);
  else
    for (const each of namedBindings?.elements ?? [])
      if (!each.isTypeOnly)
        names.push([each.name.text, { from, name: (each.propertyName ?? each.name).text }]);
  return names;
}

export function namesOf(file: ts.SourceFile): ModuleNames {
  const names: ModuleNames = {
    imports: new Map(),
    exports: new Map(),
    stars: [],
    locals: new Map(),
  };
  const { imports, exports, stars, locals } = names;
  for (const node of file.statements) {
    const meaning = meaningOf(node);
    if (meaning)
      for (const name of declaredNames(node)) {
        if ((locals.get(name) ?? 'type') === 'type') locals.set(name, meaning);
        if (hasModifier(node, Kind.ExportKeyword))
          exports.set(hasModifier(node, Kind.DefaultKeyword) ? 'default' : name, name);
      }
    else if (ts.isImportDeclaration(node)) for (const each of importsOf(node)) imports.set(...each);
    else if (ts.isExportAssignment(node) && !node.isExportEquals) {
      exports.set('default', 'default');
      locals.set('default', 'value');
    } else if (ts.isExportDeclaration(node) && !node.isTypeOnly) {
      const from = (node.moduleSpecifier as ts.StringLiteral | undefined)?.text;
      const clause = node.exportClause;
      if (!clause) stars.push(from!);
      else if (ts.isNamespaceExport(clause))
        exports.set(clause.name.text, { from: from!, name: '*' });
      else
        for (const each of clause.elements) {
          const name = (each.propertyName ?? each.name).text;
          if (!each.isTypeOnly)
            exports.set(each.name.text, from === undefined ? name : { from, name });
        }
    }
  }
  return names;
}

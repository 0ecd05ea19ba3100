/**
 * Takes the imports and exports out of a module and notes them for the sandbox's linker. Real
 * modules would need URLs, which a cycle of blobs cannot have, and CommonJS would turn the
 * ReferenceError of an import cycle into undefined.
 */
import ts from 'typescript';
import type { Links } from './compilation.ts';

const DEFAULT_NAME = '_default';

const isExportModifier = ({ kind }: ts.ModifierLike): boolean =>
  kind === ts.SyntaxKind.ExportKeyword || kind === ts.SyntaxKind.DefaultKeyword;

function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((item) => (ts.isBindingElement(item) ? boundNames(item.name) : []));
}

/** Takes JavaScript, from which TypeScript has already dropped the imports of types. */
export function unlink(
  links: Links,
  resolve: (specifier: ts.StringLiteral) => string,
): ts.TransformerFactory<ts.SourceFile> {
  const { factory } = ts;

  function depend(specifier: ts.Expression): string {
    const path = resolve(specifier as ts.StringLiteral);
    links.dependencies.push(path);
    return path;
  }

  function noteImport({ importClause, moduleSpecifier }: ts.ImportDeclaration): void {
    const from = depend(moduleSpecifier);
    const bind = (local: ts.Identifier, name: string): void =>
      void links.imports.push([local.text, { from, name }]);
    const bindings = importClause?.namedBindings;
    if (importClause?.name) bind(importClause.name, 'default');
    if (bindings && ts.isNamespaceImport(bindings)) bind(bindings.name, '*');
    else
      bindings?.elements.forEach((item) => bind(item.name, (item.propertyName ?? item.name).text));
  }

  function noteExport({ exportClause, moduleSpecifier }: ts.ExportDeclaration): void {
    const from = moduleSpecifier && depend(moduleSpecifier);
    if (!exportClause) {
      links.stars.push(from!);
    } else if (ts.isNamespaceExport(exportClause)) {
      links.exports.push([exportClause.name.text, { from: from!, name: '*' }]);
    } else {
      for (const item of exportClause.elements) {
        const name = (item.propertyName ?? item.name).text;
        links.exports.push([item.name.text, from ? { from, name } : name]);
      }
    }
  }

  function defineDefault(value: ts.Expression): ts.Statement {
    links.exports.push(['default', DEFAULT_NAME]);
    const declaration = factory.createVariableDeclaration(
      DEFAULT_NAME,
      undefined,
      undefined,
      value,
    );
    const list = factory.createVariableDeclarationList([declaration], ts.NodeFlags.Const);
    return factory.createVariableStatement(undefined, list);
  }

  function unexport(
    node: ts.VariableStatement | ts.ClassDeclaration | ts.FunctionDeclaration,
  ): ts.Statement {
    if (!node.modifiers?.some(isExportModifier)) return node;
    const modifiers = node.modifiers.filter((modifier) => !isExportModifier(modifier));
    if (ts.isVariableStatement(node)) {
      const names = node.declarationList.declarations.flatMap(({ name }) => boundNames(name));
      for (const name of names) links.exports.push([name, name]);
      return factory.updateVariableStatement(node, modifiers, node.declarationList);
    }
    const name = node.name ?? factory.createIdentifier(DEFAULT_NAME);
    const isDefault = node.modifiers.some(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword);
    links.exports.push([isDefault ? 'default' : name.text, name.text]);
    if (ts.isClassDeclaration(node)) {
      const { heritageClauses, members } = node;
      return factory.updateClassDeclaration(
        node,
        modifiers,
        name,
        undefined,
        heritageClauses,
        members,
      );
    }
    const { asteriskToken: star, parameters, body } = node;
    return factory.updateFunctionDeclaration(
      node,
      modifiers,
      star,
      name,
      undefined,
      parameters,
      undefined,
      body,
    );
  }

  function visit(node: ts.Statement): ts.Statement[] {
    if (ts.isImportDeclaration(node)) noteImport(node);
    else if (ts.isExportDeclaration(node)) noteExport(node);
    else if (ts.isExportAssignment(node)) return [defineDefault(node.expression)];
    else if (
      ts.isVariableStatement(node) ||
      ts.isClassDeclaration(node) ||
      ts.isFunctionDeclaration(node)
    )
      return [unexport(node)];
    else return [node];
    return [];
  }

  return () => (file) => factory.updateSourceFile(file, file.statements.flatMap(visit));
}

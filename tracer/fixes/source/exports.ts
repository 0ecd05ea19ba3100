/** Follows an exported name through the modules that only export it again. */
import * as ts from 'typescript';
import { requiredSpecifier } from '../../syntax/bindings.ts';
import { nameOf } from '../../syntax/class-members.ts';
import { hasModifier, isAssignment, unwrap } from '../../syntax/nodes.ts';
import { descendants } from '../../syntax/surroundings.ts';
import type { Project } from './project.ts';

/** Stands for a CommonJS module's whole `module.exports`. */
export const WHOLE_MODULE = '=';

/** A name in another module, as one module refers to it. */
export interface Reference {
  specifier: ts.StringLiteralLike;
  name: string;
}

export interface Origin extends Reference {
  file: ts.SourceFile;
  /** The specifiers that lead there. */
  through: string[];
}

/** What a declaration takes from another module, if anything. */
export function importedBy(declaration: ts.Node, project: Project): Reference | undefined {
  if (ts.isImportSpecifier(declaration) || ts.isImportClause(declaration)) {
    const { moduleSpecifier } = ts.findAncestor(declaration, ts.isImportDeclaration)!;
    const name = ts.isImportClause(declaration)
      ? 'default'
      : (declaration.propertyName ?? declaration.name).text;
    return { specifier: moduleSpecifier as ts.StringLiteral, name };
  }
  if (ts.isVariableDeclaration(declaration)) {
    return declaration.initializer && referenceIn(declaration.initializer, project);
  }
  if (!ts.isBindingElement(declaration) || declaration.dotDotDotToken) return undefined;
  const whole = importedBy(declaration.parent.parent, project);
  const name = nameOf({ name: declaration.propertyName ?? declaration.name });
  return whole?.name === WHOLE_MODULE && name ? { ...whole, name } : undefined;
}

function referenceIn(expression: ts.Node, project: Project): Reference | undefined {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) {
    const whole = referenceIn(node.expression, project);
    return whole?.name === WHOLE_MODULE ? { ...whole, name: node.name.text } : undefined;
  }
  if (ts.isIdentifier(node)) {
    const declaration = localDeclaration(node);
    return declaration && importedBy(declaration, project);
  }
  const specifier = requiredSpecifier(node);
  return specifier && { specifier, name: WHOLE_MODULE };
}

/** The import or variable at the top level of its file that a name stands for. */
function localDeclaration(name: ts.Identifier): ts.Node | undefined {
  return name
    .getSourceFile()
    .statements.filter((node) => ts.isImportDeclaration(node) || ts.isVariableStatement(node))
    .flatMap(descendants)
    .filter((node) => !ts.findAncestor(node, ts.isFunctionLike) && node.end <= name.pos)
    .find(
      (node) =>
        !ts.isExpression(node) && (node as ts.NamedDeclaration).name?.getText() === name.text,
    );
}

/** How a module provides a name: as its own, from another module, or perhaps from some of these. */
type Export = 'own' | Reference | { among: ts.StringLiteralLike[] };

function exportOf(file: ts.SourceFile, name: string, project: Project): Export {
  const among: ts.StringLiteralLike[] = [];
  const valueOf = (node: ts.Node): Export => referenceIn(node, project) ?? 'own';
  for (const statement of file.statements) {
    if (ts.isExportDeclaration(statement)) {
      const { exportClause } = statement;
      const specifier = statement.moduleSpecifier as ts.StringLiteral | undefined;
      if (!exportClause) among.push(specifier!);
      const elements = exportClause && ts.isNamedExports(exportClause) ? exportClause.elements : [];
      const element = elements.find((each) => each.name.text === name);
      const local = element && (element.propertyName ?? element.name);
      if (local) return specifier ? { specifier, name: local.text } : valueOf(local);
    } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
      const declarations = ts.isVariableStatement(statement)
        ? statement.declarationList.declarations.flatMap((each) => descendants(each.name))
        : [(statement as ts.DeclarationStatement).name];
      const isDefault = hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
      if (!isDefault && declarations.some((each) => each?.getText() === name)) return 'own';
    } else if (ts.isExpressionStatement(statement) && isAssignment(statement.expression)) {
      const { left, right } = statement.expression;
      const target = left.getText().replace(/^module\./, '');
      if (target === `exports.${name}`) return valueOf(right);
      if (target !== 'exports' || !ts.isObjectLiteralExpression(right)) continue;
      for (const property of right.properties) {
        const spread =
          ts.isSpreadAssignment(property) && requiredSpecifier(unwrap(property.expression));
        if (spread) among.push(spread);
        if (nameOf(property) !== name) continue;
        return valueOf(ts.isPropertyAssignment(property) ? property.initializer : property.name!);
      }
    }
  }
  return name === 'default' || name === WHOLE_MODULE ? 'own' : { among };
}

/** The module that defines what a reference names, if the sources show it. */
export function originOf(
  reference: Reference,
  project: Project,
  visited = new Set<ts.Node>(),
): Origin | undefined {
  const { specifier, name } = reference;
  const file = project.imported(specifier.text, specifier);
  if (!file || visited.has(specifier)) return undefined;
  visited.add(specifier);
  const found = exportOf(file, name, project);
  if (found === 'own') return { ...reference, file, through: [specifier.text] };
  const next = 'among' in found ? found.among.map((each) => ({ specifier: each, name })) : [found];
  const origin = next.map((each) => originOf(each, project, visited)).find(Boolean);
  return origin && { ...origin, through: [specifier.text, ...origin.through] };
}

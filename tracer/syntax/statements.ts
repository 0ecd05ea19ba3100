/** What a list of statements declares. */
import * as ts from 'typescript';
import { forEachBoundName } from './nodes.ts';

export function withoutDirectives(statements: readonly ts.Statement[]): readonly ts.Statement[] {
  const start = statements.findIndex(
    (node) => !ts.isExpressionStatement(node) || !ts.isStringLiteral(node.expression),
  );
  return start < 0 ? [] : statements.slice(start);
}

/** The names that would belong to a `try` block, were the statements put into one. */
export function lexicalNames(statements: readonly ts.Statement[]): Set<string> {
  const names = new Set<string>();
  for (const node of statements) {
    if (ts.isVariableStatement(node) && node.declarationList.flags & ts.NodeFlags.BlockScoped) {
      for (const { name } of node.declarationList.declarations)
        forEachBoundName(name, ({ text }) => names.add(text));
    } else if ((ts.isClassDeclaration(node) || ts.isEnumDeclaration(node)) && node.name) {
      names.add(node.name.text);
    }
  }
  return names;
}

export function functionNames(statements: readonly ts.Statement[]): string[] {
  const names: string[] = [];
  for (const node of statements)
    if (ts.isFunctionDeclaration(node) && node.body) names.push(node.name!.text);
  return names;
}

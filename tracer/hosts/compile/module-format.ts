import ts from 'typescript';
import type { Lowering, ModuleFormat } from './request.ts';

const COMMONJS_NAMES = new Set(['require', 'module', 'exports', '__dirname', '__filename']);

export const isImportMeta = (node: ts.Node): boolean =>
  ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword;

function needsEsm(node: ts.Node, topLevel: boolean): boolean {
  const awaits =
    ts.isAwaitExpression(node) ||
    (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
    (ts.isVariableDeclarationList(node) &&
      (node.flags & ts.NodeFlags.BlockScoped) === ts.NodeFlags.AwaitUsing);
  if (isImportMeta(node) || (topLevel && awaits)) return true;
  return (
    ts.forEachChild(node, (child) => needsEsm(child, topLevel && !ts.isFunctionLike(node))) ?? false
  );
}

function usesCommonJs(file: ts.SourceFile): boolean {
  const used = new Set<string>();
  const declared = new Set<string>();
  let usesSyntax = false;
  const visit = (node: ts.Node): void => {
    const { parent } = node;
    if (ts.isExternalModuleReference(node)) usesSyntax = true;
    else if (ts.isExportAssignment(node) && node.isExportEquals) usesSyntax = true;
    else if (ts.isIdentifier(node) && COMMONJS_NAMES.has(node.text)) {
      if ((parent as ts.NamedDeclaration).name !== node) used.add(node.text);
      else if (!ts.isPropertyAccessExpression(parent) && !ts.isObjectLiteralElement(parent)) {
        declared.add(node.text);
      }
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return usesSyntax || [...used].some((name) => !declared.has(name));
}

/** Settles the format of a file whose extension and package.json leave it open. */
export function formatOf(
  file: () => ts.SourceFile,
  { format }: Lowering,
): ModuleFormat | undefined {
  if (format === 'preserve') return undefined;
  if (format === 'module' || format === 'commonjs') return format;
  if (needsEsm(file(), true)) return 'module';
  const isEsm = format === 'detect' && ts.isExternalModule(file()) && !usesCommonJs(file());
  return isEsm ? 'module' : 'commonjs';
}

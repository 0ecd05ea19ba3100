/**
 * One file alone does not show that `export { Shape } from './shapes'` names a type. tsc knows and
 * drops it; left in, it fails to link. So such names are looked up, and marked with `type`.
 */
import ts from 'typescript';
import { hasModifier } from '../../syntax/nodes.ts';
import { decodeText } from '../../trace/decode.ts';
import { readFileSync } from '../project/files.ts';
import { isTypeScript } from '../project/paths.ts';
import { resolveAsTypeScript } from '../project/resolve.ts';
import { stampOf } from '../project/hash.ts';

type Meaning = 'type' | 'value' | undefined;

const parsed = new Map<string, ts.SourceFile>();

export const parse = (path: string, text: string): ts.SourceFile =>
  ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);

const strongest = (meanings: Meaning[]): Meaning =>
  meanings.includes('value') ? 'value' : meanings.find(Boolean);

function binds(name: ts.Node | undefined, wanted: string): boolean {
  if (!name) return false;
  if (ts.isIdentifier(name)) return name.text === wanted;
  const isPattern = ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name);
  return isPattern && name.elements.some((e) => ts.isBindingElement(e) && binds(e.name, wanted));
}

function declaredBy(statement: ts.Statement, name: string): Meaning {
  const declarations: readonly ts.Node[] = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : [statement];
  if (!declarations.some((node) => binds((node as ts.NamedDeclaration).name, name))) return;
  const isType = ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);
  return isType ? 'type' : 'value';
}

function importSpecifiers(statement: ts.Statement): readonly ts.ImportSpecifier[] {
  const bindings = ts.isImportDeclaration(statement) && statement.importClause?.namedBindings;
  return bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
}

function exportSpecifiers(statement: ts.Statement): readonly ts.ExportSpecifier[] {
  const clause = ts.isExportDeclaration(statement) && statement.exportClause;
  return clause && ts.isNamedExports(clause) ? clause.elements : [];
}

class Lookup {
  readonly dependencies: Record<string, string> = {};
  readonly #visiting = new Set<string>();

  meaningOf(specifier: ts.ImportSpecifier | ts.ExportSpecifier): Meaning {
    if (ts.isTypeOnlyImportOrExportDeclaration(specifier)) return 'type';
    const name = (specifier.propertyName ?? specifier.name).text;
    const { moduleSpecifier } = ts.isImportSpecifier(specifier)
      ? specifier.parent.parent.parent
      : specifier.parent.parent;
    if (moduleSpecifier) return this.#exported(moduleSpecifier, name);
    return strongest(
      specifier
        .getSourceFile()
        .statements.flatMap((statement) => [
          declaredBy(statement, name),
          ...importSpecifiers(statement).map((imported) =>
            imported.name.text === name ? this.meaningOf(imported) : undefined,
          ),
        ]),
    );
  }

  #open(specifier: ts.Expression): ts.SourceFile | undefined {
    if (!ts.isStringLiteral(specifier)) return undefined;
    const from = specifier.getSourceFile().fileName;
    const options = { moduleResolution: ts.ModuleResolutionKind.Bundler };
    const path =
      resolveAsTypeScript(specifier.text, from) ??
      ts.resolveModuleName(specifier.text, from, options, ts.sys).resolvedModule?.resolvedFileName;
    if (!path || !isTypeScript(path)) return undefined;
    const key = `${(this.dependencies[path] ??= stampOf(path))} ${path}`;
    if (!parsed.has(key)) parsed.set(key, parse(path, decodeText(readFileSync(path))));
    return parsed.get(key);
  }

  #exported(specifier: ts.Expression, name: string): Meaning {
    const file = this.#open(specifier);
    const key = `${name} ${file?.fileName}`;
    if (!file || this.#visiting.has(key)) return undefined;
    this.#visiting.add(key);
    const own = file.statements.flatMap((statement) => [
      hasModifier(statement, ts.SyntaxKind.ExportKeyword) ? declaredBy(statement, name) : undefined,
      ...exportSpecifiers(statement).map((exported) =>
        exported.name.text === name ? (this.meaningOf(exported) ?? 'value') : undefined,
      ),
    ]);
    const meaning =
      strongest(own) ??
      strongest(
        file.statements.filter(ts.isExportDeclaration).map((star) => {
          if (star.exportClause || !star.moduleSpecifier) return undefined;
          const found = this.#exported(star.moduleSpecifier, name);
          return found && star.isTypeOnly ? 'type' : found;
        }),
      );
    this.#visiting.delete(key);
    return meaning;
  }
}

/** `allImports`: decorator metadata can turn any imported name into a value. */
export function markTypeImports(
  path: string,
  code: string,
  allImports: boolean,
): { code: string; dependencies: Record<string, string> } {
  if (!allImports && !/\bexport\s*\{/.test(code)) return { code, dependencies: {} };
  const lookup = new Lookup();
  const types = parse(path, code)
    .statements.flatMap((statement) => [
      ...exportSpecifiers(statement),
      ...(allImports ? importSpecifiers(statement) : []),
    ])
    .filter((specifier) => !ts.isTypeOnlyImportOrExportDeclaration(specifier))
    .filter((specifier) => lookup.meaningOf(specifier) === 'type')
    .map((specifier) => specifier.getStart());
  const marked = types.reduceRight(
    (text, at) => `${text.slice(0, at)}type ${text.slice(at)}`,
    code,
  );
  return { code: marked, dependencies: lookup.dependencies };
}

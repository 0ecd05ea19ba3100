/**
 *     import { GUTTER } from '.';   →   import { GUTTER } from './gutter';
 */
import * as ts from 'typescript';
import type { Finding } from '../../analysis/finding.ts';
import { insert, refuse, replace, ruleOut, type Change, type Splice } from '../change.ts';
import { packageNamedBy } from '../../analysis/lookup.ts';
import { isInstalled } from '../source/editable.ts';
import { importedBy, originOf, WHOLE_MODULE, type Origin } from '../source/exports.ts';
import { deletions, extentOf, indentOf, lineBreakAt } from '../source/layout.ts';
import type { Project } from '../source/project.ts';
import { withoutEnding } from '../../analysis/paths.ts';
import { relativeSpecifier } from '../source/resolve-import.ts';

/** Written with the ending that the barrel uses for the same module. */
function specifierFor(origin: Origin, importer: ts.StringLiteralLike, project: Project): string {
  const [from, to] = [project.pathOf(importer), project.pathOf(origin.file)];
  const model = origin.specifier.text;
  const ending = model.slice(withoutEnding(model).length);
  const path = withoutEnding(relativeSpecifier(from, to)) + ending;
  const quote = importer.getText()[0]!;
  if (/['"`\\]/.test(path)) refuse('the path of its module holds a quote');
  return quote + (/index$/.test(model) ? path : path.replace(/\/index$/, '')) + quote;
}

/** Without the manifests, any step through a package's name may be one into another package. */
function leavesPackage({ file, through }: Origin, use: ts.Node, project: Project): boolean {
  const [from, to] = [project.pathOf(use), project.pathOf(file)];
  if (isInstalled(to)) return true;
  if (project.packageOf) return project.packageOf(from) !== project.packageOf(to);
  return through.some((specifier) => packageNamedBy(specifier) !== undefined);
}

function bindingFor(name: string, local: string, isImport: boolean): string {
  if (name === (isImport ? 'default' : WHOLE_MODULE)) return local;
  if (name === WHOLE_MODULE) refuse('it is a whole CommonJS module');
  return `{ ${name === local ? local : `${name}${isImport ? ' as' : ':'} ${local}`} }`;
}

/** Takes an element, with its comma, out of `{ a, b }`. */
function withoutElement(element: ts.Node, list: ts.NodeArray<ts.Node>): Splice[] {
  const file = element.getSourceFile();
  const comma = /^\s*,/.exec(file.text.slice(element.end))?.[0];
  if (comma)
    return deletions(file, [{ start: element.getStart(), end: element.end + comma.length }]);
  const previous = list[list.indexOf(element) - 1]!;
  const hasComment = file.text.slice(previous.end, element.getStart()).includes('/');
  if (hasComment) return deletions(file, [{ start: element.getStart(), end: element.end }]);
  return [{ file, start: previous.end, end: element.end, text: '' }];
}

export function importDirectly({ at }: Finding, project: Project): Change {
  const use = project.nameAt(at);
  const binding = project.symbolAt(use)?.declarations?.[0];
  const reference = binding && importedBy(binding, project);
  const list = binding?.parent as ts.NamedImports | ts.ObjectBindingPattern | undefined;
  const statement = ts.findAncestor(binding, ts.isStatement);
  if (!binding || !reference || !list || !statement || statement.end < reference.specifier.end) {
    refuse(`\`${use.text}\` is not imported by name`);
  }
  const barrel = project.imported(reference.specifier.text, use);
  const origin = originOf(reference, project);
  if (!origin) refuse(`the module that defines \`${use.text}\` is not in sight`);
  if (origin.file === barrel) ruleOut('the cycle does not go through a barrel');
  if (leavesPackage(origin, use, project)) {
    ruleOut(`\`${use.text}\` is defined in another package, whose files are its own`);
  }
  if (origin.file === use.getSourceFile()) refuse(`this file defines \`${use.text}\` itself`);
  if (!('elements' in list) || statement.pos > reference.specifier.pos) {
    refuse(`\`${use.text}\` is not imported by name`);
  }

  const isImport = ts.isImportDeclaration(statement);
  const specifier = specifierFor(origin, reference.specifier, project);
  const advice = `import \`${use.text}\` from \`${project.pathOf(origin.file)}\`, not through \`${reference.specifier.text}\``;
  const bound = bindingFor(origin.name, use.text, isImport);
  if (list.elements.length === 1 && !(isImport && statement.importClause?.name)) {
    const isRenamed = origin.name !== reference.name;
    return {
      advice,
      splices: [
        ...(isRenamed ? [replace(list, bound)] : []),
        replace(reference.specifier, specifier),
      ],
    };
  }
  const line = isImport
    ? `import ${bound} from ${specifier}`
    : `const ${bound} = require(${specifier})`;
  const ending = (statement.getText().endsWith(';') ? ';' : '') + lineBreakAt(statement);
  return {
    advice,
    splices: [
      insert(use.getSourceFile(), extentOf(statement).start, line + ending + indentOf(statement)),
      ...(list.elements.length === 1
        ? [replace(binding, '')]
        : withoutElement(binding, list.elements)),
    ],
  };
}

/** Rewrites one file. */
import * as ts from 'typescript';
import { collectBindings } from './bindings.ts';
import { splitDirectives, visitStatements } from './body.ts';
import { fileId, isInstrumented } from './marker.ts';
import type { TransformOptions } from './options.ts';
import { tracePath, workingFolder } from './paths.ts';
import { prologue } from './prologue.ts';
import { type FileContext, Scope } from './scope.ts';
import { Sites } from './sites.ts';
import { visit } from './visitor.ts';

export function transformFile(
  source: ts.SourceFile,
  context: ts.TransformationContext,
  options: TransformOptions & { printsOnly?: boolean },
): ts.SourceFile {
  if (source.isDeclarationFile || /\.json$/i.test(source.fileName) || isInstrumented(source.text))
    return source;
  const root = options.root ?? workingFolder();
  const path = tracePath(source.fileName, root);
  const id = fileId(path, source.text);
  const isTypeScript = !(source.flags & ts.NodeFlags.JavaScriptFile);
  const file: FileContext = {
    source,
    context,
    id,
    handle: `$it_${id.slice(0, 7)}`,
    sites: new Sites(source, path, root, options.inputMap),
    bindings: collectBindings(source),
    isTypeScript,
    printsOnly: options.printsOnly === true,
    fields: options.fields ?? (isTypeScript ? undefined : 'define'),
    hasFields: false,
    needsLoader: false,
    visit,
  };
  const [directives, statements] = splitDirectives(source.statements);
  const rewritten = visitStatements(statements, new Scope(file));
  if (file.sites.count === 0) return source;
  const all = ts.factory.createNodeArray([...directives, ...prologue(file), ...rewritten]);
  return ts.factory.updateSourceFile(source, ts.setTextRange(all, source.statements));
}

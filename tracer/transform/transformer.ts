import * as ts from 'typescript';
import { transformFile } from './file.ts';
import type { TransformOptions } from './options.ts';
import { TreeEditor } from './print/tree-editor.ts';

export type { TransformOptions };

/** `SyntaxKind` numbers differ between versions, so another version's nodes would be misread. */
function refuseOtherVersions(source: ts.SourceFile, context: ts.TransformationContext): void {
  const theirs = context.factory?.createThis().kind;
  if (source.kind === ts.SyntaxKind.SourceFile && theirs === ts.SyntaxKind.ThisKeyword) return;
  throw new Error(
    `initrace/transformer works only inside TypeScript ${ts.versionMajorMinor}, and this compiler is another version. ` +
      'Use `initrace run`, a bundler adapter or instrument() instead: they work with any version.',
  );
}

export function createTransformer(
  options: TransformOptions = {},
): ts.TransformerFactory<ts.SourceFile> {
  return (context) => (source) => {
    refuseOtherVersions(source, context);
    const editor = new TreeEditor(context);
    return transformFile(source, editor, options) ? editor.apply(source) : source;
  };
}

/** Instruments class initialization. Run it `before` TypeScript's own transformers. */
export const transformer: ts.TransformerFactory<ts.SourceFile> = createTransformer();

export default transformer;

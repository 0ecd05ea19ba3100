/** Instruments one file. */
import * as ts from 'typescript';
import { Bindings } from '../syntax/bindings.ts';
import { Placeholders } from '../syntax/placeholders.ts';
import type { Editor } from './editor.ts';
import { planFollowing } from './follow/follow.ts';
import { always, asStatement } from './hooks.ts';
import { ignoredCode } from './ignored-code.ts';
import { fileId, isInstrumented } from './marker.ts';
import type { Follow, TransformOptions } from './options.ts';
import { OriginalClasses } from './original-classes.ts';
import { tracePath, workingFolder } from './paths.ts';
import { prologue, tableOf } from './prologue.ts';
import { type FileContext, FunctionContext, type LocalNames, type Scope } from './scope.ts';
import { Sites } from './sites.ts';
import { observePackageCall } from './visitors/environment.ts';
import { markDeclarations } from './visitors/identifier.ts';
import { visit } from './visitors/visit.ts';
import { lexicalNames, withoutDirectives } from '../syntax/statements.ts';

export interface InstrumentedFile {
  id: string;
  table: string[];
}

/** Short, since the engine has to parse every use, and apart from the program's own. */
function localNames(text: string): LocalNames {
  let start = '$_';
  while (new RegExp(`\\${start}[hfrpoqatce]\\d*\\b`).test(text)) start += '_';
  return {
    hooks: `${start}h`,
    frame: `${start}f`,
    result: `${start}r`,
    pending: `${start}p`,
    root: `${start}o`,
    outerRoot: `${start}q`,
    passed: `${start}a`,
    temp: `${start}t`,
    constructorFrame: `${start}c`,
    error: `${start}e`,
  };
}

/** Undefined if the file was instrumented already, or has nothing to observe. */
export function transformFile(
  source: ts.SourceFile,
  editor: Editor,
  options: TransformOptions & { separateTable?: boolean | undefined; follow?: Follow | undefined },
): InstrumentedFile | undefined {
  if (source.isDeclarationFile || /\.json$/i.test(source.fileName) || isInstrumented(source.text))
    return undefined;
  const root = options.root ?? workingFolder();
  const path = tracePath(source.fileName, root);
  const id = fileId(path, source.text);
  const isTypeScript = !(source.flags & ts.NodeFlags.JavaScriptFile);
  const isModule = ts.isExternalModule(source);
  const sites = new Sites(source, path, root, options.inputMap);
  const bindings = new Bindings(source);
  const file: FileContext = {
    source,
    id,
    handle: `$it_${id.slice(0, 7)}`,
    names: localNames(source.text),
    editor,
    sites,
    bindings,
    originals: new OriginalClasses(sites),
    isTypeScript,
    isIgnored: ignoredCode(source, options.inputMap),
    isHoisted:
      isModule && bindings.imports.length > 0 && source.statements.some(ts.isFunctionDeclaration),
    fields: options.fields ?? (isTypeScript ? undefined : 'define'),
    hasFields: false,
    constructorFunctions: new Map(),
    checks: new Map(),
    placeholders: new Placeholders(bindings),
    variables: new Map(),
    waitingEdits: new Map(),
    mayUseProcess: source.text.includes('process'),
  };
  const scope: Scope = {
    file,
    mode: 'top',
    fn: new FunctionContext(),
    host: undefined,
    owner: undefined,
    constructorFrame: undefined,
    thisUnready: false,
    inDecorator: false,
  };
  const statements = withoutDirectives(source.statements);
  const { follow } = options;
  const following = follow && planFollowing(file, follow.name);
  if (following) file.editor = following.edits.interleave(editor);
  for (const statement of follow?.only ? [] : statements) {
    observePackageCall(statement, scope);
    visit(statement, scope);
  }
  following?.edits.makeInside(source, editor);
  // A barrel or a file of constants has no sites, but it has its place in the order of modules.
  const takesPart = bindings.imports.length > 0 || (isModule && bindings.topLevel.size > 0);
  if (statements.length === 0 || (editor.count === 0 && (!takesPart || follow?.only)))
    return undefined;

  if (!follow?.only) markDeclarations(scope);
  const table = tableOf(file);
  // `const` is quicker to read and adds nothing to the global object. But a script that could be run
  // twice has to stay so, and a hoisted function may look at the variable before it is set.
  const isLexical = isModule ? !file.isHoisted : lexicalNames(statements).size > 0;
  editor.surround(statements.at(-1)!, '', asStatement([always(scope, 'end')], scope));
  editor.surround(
    statements[0]!,
    prologue(file, options.separateTable ? undefined : table, isLexical, following?.header),
    '',
  );
  return { id, table };
}

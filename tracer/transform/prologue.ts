/** The statements by which a file gets its hooks from the recorder. */
import * as ts from 'typescript';
import { RECORDER_GLOBAL } from '../runtime/protocol.ts';
import { lexicalNames } from './body.ts';
import { arrow, assign, id, member, or, text, variables } from './emit.ts';
import { Kind } from './kind.ts';
import type { FileContext, Scope } from './scope.ts';

const { factory } = ts;

/** Cuts the embedded source inside the words that other tools search the text for and replace. */
const SEARCHED_WORDS =
  /process(?=\.)|import(?=\.meta)|source(?=(?:Mapping)?URL)|<(?=\/script|!--)|_(?=_\w)/g;

function inPieces(source: string): string[] {
  const cuts = [...source.matchAll(SEARCHED_WORDS)].map((match) => match.index + match[0].length);
  return [0, ...cuts].map((start, index) => source.slice(start, cuts[index]));
}

const loaderName = (file: FileContext): string => `${file.handle}$`;
const list = (items: string[]): ts.Expression =>
  factory.createArrayLiteralExpression(items.map(text));
const object = (entries: Record<string, ts.Expression>): ts.Expression =>
  factory.createObjectLiteralExpression(
    Object.entries(entries).map(([key, value]) => factory.createPropertyAssignment(key, value)),
  );

/** `typeof name === type ? found : hooks that do nothing`. */
function unlessMissing(name: string, type: string, found: ts.Expression): ts.Expression {
  const handler = object({ get: arrow([], arrow(['site', 'value'], id('value'))) });
  const inert = factory.createNewExpression(member(id('globalThis'), 'Proxy'), undefined, [
    object({}),
    handler,
  ]);
  const test = factory.createStrictEquality(factory.createTypeOfExpression(id(name)), text(type));
  return factory.createConditionalExpression(test, undefined, found, undefined, inert);
}

/** `Record<string, <T>(site: any, value?: T, ...rest: any[]) => T>`, so that wrapped values keep their types. */
function hooksType({ isTypeScript }: FileContext): ts.TypeNode | undefined {
  if (!isTypeScript) return undefined;
  const any = (): ts.TypeNode => factory.createKeywordTypeNode(Kind.AnyKeyword);
  const value = (): ts.TypeNode => factory.createTypeReferenceNode('T');
  const parameters = [
    factory.createParameterDeclaration(undefined, undefined, 'site', undefined, any()),
    factory.createParameterDeclaration(
      undefined,
      undefined,
      'value',
      factory.createToken(Kind.QuestionToken),
      value(),
    ),
    factory.createParameterDeclaration(
      undefined,
      factory.createToken(Kind.DotDotDotToken),
      'rest',
      undefined,
      factory.createArrayTypeNode(any()),
    ),
  ];
  const hook = factory.createFunctionTypeNode(
    [factory.createTypeParameterDeclaration(undefined, 'T')],
    parameters,
    value(),
  );
  return factory.createTypeReferenceNode('Record', [
    factory.createKeywordTypeNode(Kind.StringKeyword),
    hook,
  ]);
}

/** `'x' in new (class { x })()` observes how the compiler lowered this file's fields. */
function fieldsAreDefined(file: FileContext): ts.Expression {
  if (!file.hasFields) return factory.createTrue();
  const field = factory.createPropertyDeclaration(undefined, 'x', undefined, undefined, undefined);
  const probe = factory.createClassExpression(undefined, undefined, undefined, undefined, [field]);
  const instance = factory.createNewExpression(
    factory.createParenthesizedExpression(probe),
    undefined,
    [],
  );
  return factory.createBinaryExpression(text('x'), Kind.InKeyword, instance);
}

function load(file: FileContext): ts.Expression {
  const { sites, bindings } = file;
  const sources = sites.sources.map(({ path, text: source }) =>
    object({
      path: text(path),
      text: list(inPieces(source)),
      imports: list(sites.sources.length === 1 ? [...bindings.imports] : []),
    }),
  );
  const args = [
    text(file.id),
    factory.createArrayLiteralExpression(sources),
    text(sites.encode()),
    factory.createNumericLiteral(sites.count),
    fieldsAreDefined(file),
  ];
  return unlessMissing(
    RECORDER_GLOBAL,
    'object',
    factory.createCallExpression(member(id(RECORDER_GLOBAL), 'file'), undefined, args),
  );
}

/** For a function that defines a class: it may run before its module has, or away from it. */
export function localHandle({ file }: Scope): [string, ts.Expression, ts.TypeNode | undefined] {
  file.needsLoader = true;
  const loader = loaderName(file);
  return [
    file.handle,
    unlessMissing(loader, 'function', factory.createCallExpression(id(loader), undefined, [])),
    hooksType(file),
  ];
}

export function prologue(file: FileContext): ts.Statement[] {
  const { handle, source } = file;
  const loader = loaderName(file);
  const type = hooksType(file);
  if (!ts.isExternalModule(source)) {
    // `const` adds nothing to the global object, but a script that could be run twice has to stay so.
    const flags = lexicalNames(source.statements).size > 0 ? ts.NodeFlags.Const : ts.NodeFlags.None;
    const own: Parameters<typeof variables>[0] = [[handle, load(file), type]];
    return [variables(file.needsLoader ? [...own, [loader, arrow([], id(handle))]] : own, flags)];
  }
  if (!file.needsLoader) return [variables([[handle, load(file), type]])];
  const body = factory.createBlock([
    factory.createReturnStatement(or(id(handle), assign(id(handle), load(file)))),
  ]);
  return [
    variables([[handle, factory.createCallExpression(id(loader), undefined, []), type]]),
    factory.createFunctionDeclaration(undefined, undefined, loader, undefined, [], undefined, body),
  ];
}

/** The statements by which a file gets its hooks, and tells the recorder when its top level runs. */
import * as ts from 'typescript';
import { type FileHeader, RECORDER_GLOBAL } from '../runtime/protocol.ts';
import type { NamedLine } from '../trace/format.ts';
import { quote } from './hooks.ts';
import type { FileContext } from './scope.ts';
import { topLevelDeclarations } from '../syntax/sites/name.ts';

/** Cuts the embedded source inside the words that other tools search the text for and replace. */
const SEARCHED_WORDS =
  /process(?=\.)|import(?=\.meta)|source(?=(?:Mapping)?URL)|<(?=\/?[Ss][Cc][Rr][Ii][Pp][Tt]|!--)|_(?=_\w)/g;

/** So that wrapped values keep their types. */
const HOOKS_TYPE = ':Record<string,<T>(site?:any,value?:T,...rest:any[])=>T>';

function inPieces(text: string, separator: ',' | '+' = ','): string {
  const cuts = [...text.matchAll(SEARCHED_WORDS)].map((match) => match.index + match[0].length);
  return [0, ...cuts].map((start, index) => quote(text.slice(start, cuts[index]))).join(separator);
}

export const loaderName = ({ handle }: FileContext): string => `${handle}$`;

export function tableOf({ sites, bindings }: FileContext): string[] {
  const named = (name: string, node: ts.Node): NamedLine => {
    const [, line, column] = sites.positionOf(node);
    return { name, line, column };
  };
  const declares = topLevelDeclarations(bindings).map(([name, kind, at]) => ({
    ...named(name, at),
    kind,
  }));
  const imports = bindings.imports.map((specifier) => named(specifier.text, specifier));
  // A file without sites needs its text all the same, for the picture of a cycle.
  sites.positionOf([0, 0]);
  return sites.encode({ imports, declares });
}

/**
 *     var $hooks = typeof __initrace == "object" && __initrace.load(id, …).start();
 *
 * `table` is left out if the host supplies it.
 */
export function prologue(
  file: FileContext,
  table: string[] | undefined,
  isLexical: boolean,
  follow: FileHeader['follow'],
): string {
  const { handle, sites, isTypeScript } = file;
  const header: FileHeader = {
    path: sites.modulePath,
    sources: sites.sources.map(({ path }) => path),
    classes: sites.classes,
    follow,
  };
  const secrets = sites.sources.flatMap(({ masked }) => masked.secrets);
  if (secrets.length > 0) header.secrets = secrets;
  if (file.variables.size > 0) header.variables = [...file.variables.values()];
  // Observes how the compiler lowered this file's fields.
  const defines = file.hasFields ? '"x" in new (class{x})()' : 'true';
  const args = [quote(file.id), inPieces(JSON.stringify(header), '+'), sites.count, defines];
  // Added up, since `join` would copy all of a bundle's table once more.
  const pieces = table?.reduce((code, part) => `${code}${inPieces(part)},`, '');
  const load = `typeof ${RECORDER_GLOBAL}=="object"&&${RECORDER_GLOBAL}.load(${args.join(',')}${pieces ? `,[${pieces}]` : ''})`;
  const declaration = `${isLexical ? 'const' : 'var'} ${handle}${isTypeScript ? HOOKS_TYPE : ''}`;
  if (!file.isHoisted) return `${declaration}=${load}.start();`;
  const loader = loaderName(file);
  return `${declaration}=${loader}()&&${handle}.start();function ${loader}(){return ${handle}=${handle}||${load}}`;
}

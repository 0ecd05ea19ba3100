import ts from 'typescript';
import { tracePath } from '../project/paths.ts';
import { errorOf } from './diagnostics.ts';

const WRONG_TYPE = 5024;
const UNKNOWN_VALUE = 6046;

/** The project's own TypeScript may know options and values that ours does not. */
function matters({ code, messageText, file, start = 0, length = 0 }: ts.Diagnostic): boolean {
  const isSyntax = code < 2000 || code === 5092;
  if (code !== UNKNOWN_VALUE) return isSyntax || code === WRONG_TYPE;
  const value = file?.text.slice(start, start + length) ?? '';
  const option = ts.flattenDiagnosticMessageText(messageText, ' ');
  return /'--(?:target|module|jsx)'/.test(option) && !/^"(?:es|node)\d+"$/i.test(value);
}

const checked = new Set<string>();

/** get-tsconfig reads past mistakes, so TypeScript has to find them. Throws InputError. */
export function checkTsconfig(path: string, root: string): void {
  if (checked.has(path)) return;
  const host: ts.ParseConfigFileHost = {
    ...ts.sys,
    readDirectory: () => [],
    onUnRecoverableConfigFileDiagnostic: () => {},
  };
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, host);
  const mistake = parsed && ts.getConfigFileParsingDiagnostics(parsed).find(matters);
  if (mistake) throw errorOf(mistake, tracePath(root, mistake.file?.fileName ?? path));
  checked.add(path);
}

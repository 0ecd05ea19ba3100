import ts from 'typescript';
import { InputError } from '../../trace/input-error.ts';

/** `file:line:column: message`. */
export function errorOf(
  { file, start, messageText }: ts.Diagnostic,
  name: string,
  more = '',
): InputError {
  const position = start === undefined ? undefined : file?.getLineAndCharacterOfPosition(start);
  const place = position ? `${name}:${position.line + 1}:${position.character + 1}` : name;
  return new InputError(`${place}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}${more}`);
}

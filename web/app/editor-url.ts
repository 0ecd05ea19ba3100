import type { Location } from '../../tracer/analysis/finding.ts';

type UrlOf = (path: string, at: Location) => string;

const fileUrl =
  (scheme: string): UrlOf =>
  (path, { line, column }) => {
    const encoded = path
      .split('/')
      .map(encodeURIComponent)
      .join('/')
      .replace(/^(\w)%3A/, '/$1:');
    return `${scheme}://file${encoded}:${line}:${column}`;
  };

/** The first is the default. */
export const EDITORS = new Map<string, UrlOf>([
  ['VS Code', fileUrl('vscode')],
  ['VS Code Insiders', fileUrl('vscode-insiders')],
  ['VSCodium', fileUrl('vscodium')],
  ['Cursor', fileUrl('cursor')],
  ['Zed', fileUrl('zed')],
  [
    'WebStorm',
    (path, { line, column }) =>
      `webstorm://open?file=${encodeURIComponent(path)}&line=${line}&column=${column}`,
  ],
]);

export const isAbsolute = (path: string): boolean => /^([/\\]|[a-z]:[/\\])/i.test(path);

/** A trace's paths are relative to the run's working folder, which it does not name. */
function resolve(folder: string, file: string): string {
  const whole = isAbsolute(file) ? file : `${folder.replace(/[/\\]+$/, '')}/${file}`;
  const parts: string[] = [];
  for (const part of whole.split(/[/\\]/)) {
    if (part !== '..') parts.push(part);
    else if (parts.length > 1) parts.pop();
  }
  return parts.join('/');
}

export function editorUrl(editor: string | undefined, folder: string, at: Location): string {
  const urlOf = EDITORS.get(editor ?? '') ?? [...EDITORS.values()][0]!;
  return urlOf(resolve(folder, at.file).replace(/\p{Cs}/gu, '\ufffd'), at);
}

import { expect, test } from 'vitest';
import { editorUrl } from './editor-url.ts';

test.each([
  [undefined, '/home/me/shop/', 'src/a.ts', 'vscode://file/home/me/shop/src/a.ts:3:7'],
  ['gone', '/', 'a.ts', 'vscode://file/a.ts:3:7'],
  ['Cursor', '/shop/app', '../lib/a #1?.ts', 'cursor://file/shop/lib/a%20%231%3F.ts:3:7'],
  ['VS Code', 'C:\\shop', 'src/a.ts', 'vscode://file/C:/shop/src/a.ts:3:7'],
  ['VS Code', 'C:\\shop', 'D:/a.ts', 'vscode://file/D:/a.ts:3:7'],
  ['WebStorm', '/shop', 'a&b.ts', 'webstorm://open?file=%2Fshop%2Fa%26b.ts&line=3&column=7'],
])('%s opens %s + %s', (editor, folder, file, url) => {
  expect(editorUrl(editor, folder, { file, line: 3, column: 7 })).toBe(url);
});

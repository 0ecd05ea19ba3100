/** The scripts of a `.vue` or `.svelte` file. */

/** An attribute may hold a `>`, as in `generic="T extends List<U>"`. */
const SCRIPT = /<!--[^]*?-->|^[ \t]*<script\b((?:[^>"']|"[^"]*"|'[^']*')*)>([^]*?)<\/script\s*>/gm;

export const isComponentFile = (path: string): boolean => /\.(?:vue|svelte)$/.test(path);

const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** All else becomes spaces, so that each position stays. `ending` tells the language. */
export function scriptsOf(text: string): { code: string; ending: string } {
  let code = '';
  let ending = '.js';
  for (const { index, 0: whole, 1: attributes, 2: script } of text.matchAll(SCRIPT)) {
    if (script === undefined || /\btype=["']?[^"'\s]*json/.test(attributes!)) continue;
    const language = /\blang=["']?(tsx?|typescript)\b/.exec(attributes!)?.[1];
    if (language) ending = language === 'tsx' ? '.tsx' : '.ts';
    const start = index + whole.lastIndexOf('</script') - script.length;
    code += `${blank(text.slice(code.length, start - 1))};${script}`;
  }
  return { code, ending };
}

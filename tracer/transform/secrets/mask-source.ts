/** Masks the secrets in a source text. It keeps every line and column, since a trace points into it. */
import * as ts from 'typescript';
import { blankOut } from '../../trace/masked-source.ts';
import { Level } from './literals.ts';
import { type Findings, levelOfProse, searchProse, searchScript } from './search.ts';

export interface MaskedSource {
  text: string;
  /** Those that values of the program may be, or hold. */
  secrets: string[];
}

const SCRIPT_FILE = /\.[cm]?[jt]sx?$/i;
/** A script element, or Astro's front matter. */
const SCRIPT =
  /(<script\b(?:[^>"']|"[^"]*"|'[^']*')*>)([^]*?)(?=<\/script)|^(\s*---)([^]*?)(?=\n---)/gi;
const TAG_AND_TEXT = /<!--[^]*?-->|<?[^<]+/g;
const ATTRIBUTE_VALUE = /(?<=\b(?:value|content)\s*=\s*["'])[^"']+|(?<=<!--)[^]*(?=-->)/g;

const parse = (text: string, name: string): ts.SourceFile =>
  ts.createSourceFile(name, text, {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  });

function searchMarkup(markup: string, start: number, found: Findings): void {
  for (const { 0: part, index } of markup.matchAll(TAG_AND_TEXT)) {
    const level = levelOfProse(part);
    searchProse(part, start + index, level, found);
    // <input name="password" value="x">
    for (const { 0: value, index: at } of level === Level.Any ? part.matchAll(ATTRIBUTE_VALUE) : [])
      found.mask(start + index + at, start + index + at + value.length);
  }
}

/** A page or a component. */
function searchComponent(text: string, found: Findings): void {
  let searched = 0;
  for (const match of text.matchAll(SCRIPT)) {
    const [opening, code] = [match[1] ?? match[3]!, match[2] ?? match[4]!];
    const start = match.index + opening.length;
    searchMarkup(text.slice(searched, start), searched, found);
    const isJson = /\btype=\S*(?:json|importmap)/.test(opening);
    const name = isJson ? '.json' : /\blang=["']?[jt]sx/.test(opening) ? '.tsx' : '.ts';
    searchScript(parse(code, `script${name}`), {
      ...found,
      mask: (from, to) => found.mask(start + from, start + to),
    });
    searched = start + code.length;
  }
  searchMarkup(text.slice(searched), searched, found);
}

/** `syntax` is the text's tree, if the caller has it. */
export function maskSource(path: string, text: string, syntax?: ts.SourceFile): MaskedSource {
  const ranges: [start: number, end: number][] = [];
  const secrets = new Set<string>();
  const found: Findings = {
    mask: (start, end) => void ranges.push([start, end]),
    learn: (secret) => void secrets.add(secret),
  };
  if (syntax) searchScript(syntax, found);
  else if (SCRIPT_FILE.test(path)) searchScript(parse(text, path), found);
  else if (/^\s*(?:<|---)|<\/script/i.test(text)) searchComponent(text, found);
  else searchScript(parse(text, 'script.ts'), found);

  let masked = '';
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    const from = Math.max(start, masked.length);
    if (end > from) masked += text.slice(masked.length, from) + blankOut(text.slice(from, end));
  }
  return { text: masked + text.slice(masked.length), secrets: [...secrets] };
}

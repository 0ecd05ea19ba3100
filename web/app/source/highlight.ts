import { highlightTree, tagHighlighter, tags } from '@lezer/highlight';
import { parser } from '@lezer/javascript';

export interface Token {
  from: number;
  to: number;
  className: string;
}

/** The classes are coloured in source.css. */
export const highlighter = tagHighlighter([
  { tag: tags.keyword, class: 'syntax-keyword' },
  { tag: [tags.string, tags.regexp, tags.escape], class: 'syntax-string' },
  { tag: [tags.number, tags.bool, tags.null, tags.atom], class: 'syntax-literal' },
  { tag: tags.comment, class: 'syntax-comment' },
  { tag: [tags.className, tags.typeName], class: 'syntax-type' },
  {
    tag: [
      tags.function(tags.variableName),
      tags.function(tags.propertyName),
      tags.function(tags.definition(tags.variableName)),
    ],
    class: 'syntax-function',
  },
  { tag: tags.propertyName, class: 'syntax-property' },
  // These have no colour, but splitting the text at them makes each one clickable.
  { tag: tags.variableName, class: 'syntax-name' },
  { tag: [tags.punctuation, tags.operator], class: 'syntax-punctuation' },
]);

// `<T>value` is a cast in a .ts file, and an element everywhere else.
const withoutJsx = parser.configure({ dialect: 'ts' });
const withJsx = parser.configure({ dialect: 'ts jsx' });

export function tokenize(code: string, path: string): Token[] {
  const tokens: Token[] = [];
  const tree = (/\.[cm]?ts$/.test(path) ? withoutJsx : withJsx).parse(code);
  highlightTree(tree, highlighter, (from, to, className) => tokens.push({ from, to, className }));
  return tokens;
}

/** A short piece of code as coloured text. */
export function highlight(code: string, path = 'code.ts'): DocumentFragment {
  const fragment = document.createDocumentFragment();
  let position = 0;
  for (const { from, to, className } of tokenize(code, path)) {
    const span = document.createElement('span');
    span.className = className;
    span.textContent = code.slice(from, to);
    fragment.append(code.slice(position, from), span);
    position = to;
  }
  fragment.append(code.slice(position));
  return fragment;
}

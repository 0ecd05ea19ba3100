import { escapeMarkup } from '../../tracer/report/markup.ts';

const TEXT_NODE = 3;

/**
 * XML with one shape on each line and sorted attributes, so that it diffs well and is the same
 * from every DOM. Groups that ended up empty are left out.
 */
export function serialize(node: Node, isInline = false): string {
  if (node.nodeType === TEXT_NODE) return escapeMarkup(node.textContent ?? '');
  const element = node as Element;
  const tag = element.localName;
  const attributes = [...element.attributes]
    .filter(({ name }) => !name.startsWith('data-'))
    .map(({ name, value }) => ` ${name}="${escapeMarkup(value)}"`)
    .sort()
    .join('');
  const isContainer = tag === 'g' || tag === 'svg';
  const content = [...element.childNodes].map((child) => serialize(child, !isContainer)).join('');
  if (isContainer) return content && `<${tag}${attributes}>\n${content}</${tag}>\n`;
  const markup = content ? `<${tag}${attributes}>${content}</${tag}>` : `<${tag}${attributes}/>`;
  return isInline ? markup : `${markup}\n`;
}

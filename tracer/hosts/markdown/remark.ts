/** `unified().use(remarkParse).use(initrace)`: puts a timeline after each block marked `initrace`. */
import { resolve } from 'node:path';
import { isMarked } from './block.ts';
import { embedScript, figureOf, type Figure, type MarkdownOptions } from './figure.ts';

export type { MarkdownOptions };

/** The parts of mdast and vfile in use, so that their types need not be installed. */
export interface MarkdownNode {
  type: string;
  children?: MarkdownNode[];
  lang?: string | null;
  meta?: string | null;
  value?: string;
  position?: { start: { line: number } };
  data?: object;
}

export interface MarkdownFile {
  path?: string;
  cwd?: string;
}

/** remark-rehype turns this into an element without any need for raw HTML. */
const htmlNode = (hName: string, hProperties: object, hChildren: object[]): MarkdownNode => ({
  type: 'initrace',
  data: { hName, hProperties, hChildren },
});

function timelineNode({ attributes, image }: Figure): MarkdownNode {
  const properties = { ...image, style: 'max-width:100%' };
  return htmlNode('initrace-timeline', attributes, [
    { type: 'element', tagName: 'img', properties, children: [] },
  ]);
}

function scriptNode(src: string | undefined): MarkdownNode {
  return src === undefined
    ? htmlNode('script', {}, [{ type: 'text', value: embedScript() }])
    : htmlNode('script', { src, defer: true }, []);
}

export default function remarkInitrace(
  options: MarkdownOptions = {},
): (tree: MarkdownNode, file: MarkdownFile) => undefined {
  return (tree, file) => {
    const path = file.path && resolve(file.cwd ?? '', file.path);
    let hasTimeline = false;
    const expand = (node: MarkdownNode): MarkdownNode[] => {
      if (node.children) node.children = node.children.flatMap(expand);
      const info = `${node.lang} ${node.meta ?? ''}`;
      if (node.type !== 'code' || !isMarked(info)) return [node];
      const line = node.position?.start.line ?? 1;
      const figure = figureOf({ info, code: node.value ?? '', file: path, line }, options);
      hasTimeline = true;
      return [{ ...node, meta: figure.rest || null }, timelineNode(figure)];
    };
    expand(tree);
    if (hasTimeline && options.script !== false) tree.children?.push(scriptNode(options.script));
  };
}

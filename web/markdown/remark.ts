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
  /** Docusaurus puts a `compilerName` here. */
  data?: object;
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

function importNode(specifier: string): MarkdownNode {
  const source = { type: 'Literal', value: specifier };
  const body = [{ type: 'ImportDeclaration', specifiers: [], attributes: [], source }];
  const estree = { type: 'Program', sourceType: 'module', body };
  return { type: 'mdxjsEsm', value: `import '${specifier}';`, data: { estree } };
}

/**
 * Docusaurus renders a page in the browser too, where React runs a script element only if it is
 * `async`. Other MDX hosts keep the element, since they may run a page's imports on the server alone.
 */
function scriptNode(src: string | undefined, { data = {} }: MarkdownFile): MarkdownNode {
  const isHydrated = 'compilerName' in data;
  if (src !== undefined)
    return htmlNode('script', { src, [isHydrated ? 'async' : 'defer']: true }, []);
  if (isHydrated) return importNode('initrace/embed');
  return htmlNode('script', {}, [{ type: 'text', value: embedScript() }]);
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
    if (hasTimeline && options.script !== false)
      tree.children?.push(scriptNode(options.script, file));
  };
}

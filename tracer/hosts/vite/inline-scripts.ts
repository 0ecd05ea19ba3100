import { resolve } from 'node:path';
import { SAXParser } from 'parse5-sax-parser';
import type { Plugin } from 'vite';
import { isWorthTracing, mapsIntoPage, type InlineScript } from '../source-maps/inline-scripts.ts';
import type { Instrumenter } from '../bundlers/instrumenter.ts';

async function scriptsIn(html: string): Promise<InlineScript[]> {
  const scripts: InlineScript[] = [];
  const parser = new SAXParser({ sourceCodeLocationInfo: true });
  let open: { type: string; start: number } | undefined;
  parser.on('startTag', ({ tagName, attrs, sourceCodeLocation }) => {
    if (tagName !== 'script' || attrs.some(({ name }) => name === 'src')) return;
    const type = attrs.find(({ name }) => name === 'type')?.value ?? '';
    open = { type, start: sourceCodeLocation!.endOffset };
  });
  parser.on('endTag', ({ sourceCodeLocation }) => {
    const end = sourceCodeLocation!.startOffset;
    if (open && isWorthTracing(open.type, html.slice(open.start, end))) {
      scripts.push({ start: open.start, end });
    }
    open = undefined;
  });
  await new Promise<void>((done) => parser.end(html, done));
  return scripts;
}

/** Instruments a page's scripts where they stand, before Vite takes the modules among them out. */
export function inlineScriptsPlugin(instrumenter: () => Instrumenter): Plugin {
  async function handler(html: string, { filename }: { filename: string }): Promise<string> {
    const file = resolve(filename);
    if (!instrumenter().tracesPage(file)) return html;
    const scripts = await scriptsIn(html);
    const pieces = mapsIntoPage(html, file, scripts).map((map, index) => {
      const { start, end } = scripts[index]!;
      const code = html.slice(start, end);
      const traced = instrumenter().instrumentInline(code, file, index, map)?.code ?? code;
      return html.slice(scripts[index - 1]?.end ?? 0, start) + traced;
    });
    return pieces.join('') + html.slice(scripts.at(-1)?.end ?? 0);
  }
  return { name: 'initrace:inline-scripts', transformIndexHtml: { order: 'pre', handler } };
}

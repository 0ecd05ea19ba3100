/** From a fenced block to the element that follows it. Both plugins go through here. */
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseHTML } from 'linkedom';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { chooseStories, chooseStory } from '../../tracer/report/embed-data/choose.ts';
import { describe } from '../../tracer/report/embed-data/describe.ts';
import { embedDataOf } from '../../tracer/report/embed-data/embed-data.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { readCached, writeCached } from '../../tracer/hosts/cache/cache.ts';
import { stampOf } from '../../tracer/hosts/project/hash.ts';
import { foldersFrom, realPathOf } from '../../tracer/hosts/project/files.ts';
import { tsconfigOf } from '../../tracer/hosts/project/tsconfig.ts';
import { exportSvg } from '../export/svg.ts';
import { parseBlock, type Block } from './block.ts';
import { checkExpectations, foundIn, type Found } from './expectations.ts';
import { exampleName, runBlock } from './run-block.ts';

export interface MarkdownOptions {
  /** How long one block may run, in milliseconds. 30,000 by default. */
  timeout?: number;
  /**
   * The URL of `embed.js` on your site, or false if the site loads it itself. By default, a
   * page with a timeline brings the script along.
   */
  script?: string | false;
}

export interface Fence {
  /** The words after the opening fence. */
  info: string;
  code: string;
  /** The Markdown file, if it is known. */
  file?: string;
  /** Of the opening fence. */
  line: number;
}

export interface Figure {
  attributes: Record<string, string>;
  /** What shows without JavaScript. */
  image: { src: string; alt: string };
  /** The words of the fence, after the language, that belong to other tools. */
  rest: string;
}

interface Traced {
  data: string;
  image: Figure['image'];
  findings: Found[];
  crash: string | undefined;
  /** The files that the block loaded, each with its size and time. */
  stamps: Record<string, string>;
}

const blockError = ({ file = 'Markdown', line }: Fence, reason: string): InputError =>
  new InputError(`${file}:${line}: ${reason}`);

const built = (name: string): string =>
  readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8');

export const embedScript = (): string => built('embed.js');

function folderOf(file = 'page.md'): string {
  return [...foldersFrom(dirname(resolve(file)))].map(realPathOf).find(Boolean) ?? process.cwd();
}

function trace(code: string, block: Block, folder: string, timeout: number): Traced {
  const { trace: recorded, crash } = runBlock(code, block, folder, timeout);
  const analysis = analyze(recorded);
  const findings = foundIn(recorded, analysis.findings);
  // Before there may turn out to be nothing to show.
  checkExpectations(block, findings, crash);
  const stories = chooseStories(recorded, analysis, block.className);
  const svg = exportSvg(
    chooseStory(recorded, analysis, block.className),
    analysis.findings,
    parseHTML('<html></html>').document,
  );
  const loaded = [
    ...recorded.files.map(({ path }) => path),
    ...recorded.imports.map(({ to }) => to),
  ];
  return {
    data: JSON.stringify(embedDataOf(recorded, analysis, stories)),
    image: {
      src: `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`,
      alt: describe(stories[0]!, analysis.findings),
    },
    findings,
    crash,
    stamps: Object.fromEntries(loaded.map((path) => [path, stampOf(resolve(folder, path))])),
  };
}

function traceOnce(code: string, block: Block, folder: string, timeout: number): Traced {
  const { extension, className, fields, include } = block;
  const settings = tsconfigOf(join(folder, exampleName(block)))?.compilerOptions;
  const address = {
    root: folder,
    slot: ['markdown', code, extension, className, fields, include],
    // The embed's bundle holds the analysis and the drawing.
    content: [embedScript(), built('runtime.global.js'), JSON.stringify(settings ?? {})],
  };
  const stored = readCached<Traced>(address);
  const isFresh = ([path, stamp]: [string, string]): boolean =>
    stampOf(resolve(folder, path)) === stamp;
  if (stored && Object.entries(stored.stamps).every(isFresh)) return stored;
  const traced = trace(code, block, folder, timeout);
  writeCached(address, traced);
  return traced;
}

export function figureOf(fence: Fence, { timeout = 30_000 }: MarkdownOptions): Figure {
  try {
    const block = parseBlock(fence.info);
    const code = fence.code.replace(/\r\n?/g, '\n').replace(/\n$/, '');
    const { data, image, findings, crash } = traceOnce(code, block, folderOf(fence.file), timeout);
    checkExpectations(block, findings, crash);
    return { attributes: { ...block.attributes, json: data }, image, rest: block.rest };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [, line, reason] = /^example\.\w+:(\d+):\d+: (.*)/s.exec(error.message) ?? [];
    if (line === undefined) throw blockError(fence, error.message);
    const there = { ...fence, line: fence.line + Number(line) };
    throw blockError(there, `The block does not compile. ${reason}`);
  }
}

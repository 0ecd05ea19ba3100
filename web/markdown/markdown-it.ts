/** `md.use(initrace)`: puts a timeline after each block marked `initrace`. Works in VitePress too. */
import { escapeMarkup } from '../../tracer/report/markup.ts';
import { isFile, readFileSync } from '../../tracer/hosts/project/files.ts';
import { isMarked } from './block.ts';
import { embedScript, figureOf, type Figure, type MarkdownOptions } from './figure.ts';

export type { MarkdownOptions };

/** The parts of markdown-it in use. VitePress brings a copy of its own, with its own types. */
export interface MarkdownIt {
  core: { ruler: { push(name: string, rule: (state: never) => void): void } };
  renderer: { rules: object };
}

interface Token {
  type: string;
  info: string;
  content: string;
  map: [number, number] | null;
}

interface Environment {
  path?: string;
  realPath?: string;
  /** VitePress: the parts of the Vue component that the page becomes. */
  sfcBlocks?: { scripts: { content: string }[] };
}

interface State {
  tokens: Token[];
  env?: Environment;
  Token: new (type: string, tag: string, nesting: 0) => Token;
}

/** Front matter and includes are dealt with before parsing, so a token's line may not be the file's. */
function lineOf({ map, info, content }: Token, file: string | undefined): number {
  const parsed = map?.[0] ?? 0;
  if (!file || !isFile(file)) return parsed + 1;
  const lines = readFileSync(file, 'utf8').split(/\r?\n/);
  const code = content.trimEnd().split('\n');
  const isFence = (line: string, index: number): boolean =>
    line.includes(info.trim()) &&
    code.every((text, offset) => lines[index + 1 + offset]?.includes(text.trim()));
  const fences = lines.flatMap((line, index) => (isFence(line, index) ? [index] : []));
  return (fences.find((index) => index >= parsed) ?? fences.at(-1) ?? parsed) + 1;
}

const attributesOf = (values: Record<string, string>): string =>
  Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeMarkup(value)}"`)
    .join('');

/** `v-pre` keeps Vue from reading the element as a component, and its text as a template. */
function timelineHtml({ attributes, image }: Figure): string {
  const fallback = `<img${attributesOf(image)} style="max-width:100%">`;
  return `<div v-pre><initrace-timeline${attributesOf(attributes)}>${fallback}</initrace-timeline></div>\n`;
}

/** Each tab of a VitePress code group shows one element, which has to hold the code and its timeline. */
function openTab(fence: Token): string {
  // The group has marked its first block. Inside our element, every block has to show.
  const isFirst = / active( |$)/.test(fence.info);
  if (!isFirst) fence.info += ' active';
  return `<div class="vp-block${isFirst ? ' active' : ''}" style="padding:0">`;
}

/** A Vue page takes no script tag, and has at most one plain script block. */
function importInVuePage({ scripts }: NonNullable<Environment['sfcBlocks']>, url?: string): void {
  const statement =
    url === undefined
      ? "import 'initrace/embed';"
      : `if (typeof document !== 'undefined') document.head.append(Object.assign(document.createElement('script'), { src: ${JSON.stringify(url)} }));`;
  const block = scripts.find(({ content }) => !/^<script[^>]*\bclient\b/.test(content));
  if (block)
    block.content = block.content.replace(/<\/script>\s*$/, () => `\n${statement}\n</script>`);
  else scripts.push({ content: `<script>\n${statement}\n</script>` });
}

function scriptHtml(url: string | undefined, env: Environment | undefined): string {
  if (env?.sfcBlocks) {
    importInVuePage(env.sfcBlocks, url);
    return '';
  }
  return url === undefined
    ? `<script>${embedScript()}</script>\n`
    : `<script${attributesOf({ src: url })} defer></script>\n`;
}

export default function markdownItInitrace(md: MarkdownIt, options: MarkdownOptions = {}): void {
  const { script } = options;
  md.core.ruler.push('initrace', (state: State) => {
    const file = state.env?.realPath ?? state.env?.path;
    const { length } = state.tokens;
    let isInGroup = false;
    state.tokens = state.tokens.flatMap((token) => {
      if (token.type.startsWith('container_code-group_')) isInGroup = token.type.endsWith('open');
      if (token.type !== 'fence' || !isMarked(token.info)) return token;
      const { info, content: code } = token;
      const figure = figureOf({ info, code, file, line: lineOf(token, file) }, options);
      // A highlighter would read `step=3` as a line to highlight.
      token.info = `${info.trim().split(/\s/)[0]} ${figure.rest}`.trim();
      const timeline = new state.Token('initrace_timeline', '', 0);
      timeline.content = timelineHtml(figure);
      if (!isInGroup) return [token, timeline];
      timeline.content += '</div>\n';
      return [new state.Token('initrace_tab', '', 0), token, timeline];
    });
    if (state.tokens.length > length && script !== false) {
      state.tokens.push(new state.Token('initrace_script', '', 0));
    }
  });
  Object.assign(md.renderer.rules, {
    initrace_tab: (tokens: Token[], index: number) => openTab(tokens[index + 1]!),
    initrace_timeline: (tokens: Token[], index: number) => tokens[index]!.content,
    initrace_script: (_tokens: Token[], _index: number, _options: unknown, env?: Environment) =>
      scriptHtml(script || undefined, env),
  });
}

/**
 * Adds the recorder to a page and instruments its inline scripts, as the page streams by. The text
 * is read as Latin-1 and edited in place, so every other byte arrives as it was sent.
 */
import { createHash } from 'node:crypto';
import { SAXParser, type StartTag } from 'parse5-sax-parser';
import {
  isWorthTracing,
  type InlineScript,
} from '../../tracer/hosts/source-maps/inline-scripts.ts';
import { decodeText } from '../../tracer/trace/decode.ts';
import { unicodeEscape } from '../../tracer/trace/printable.ts';
import { charsetIn, encodingFor } from './charset.ts';
import type { Policies } from './policy.ts';

export interface PageCharset {
  name: string | undefined;
  /** A script element names one of its own, so that not every script inherits the page's. */
  isOverridden?: boolean;
}

export interface PageContext {
  recorderAddress: string;
  policies: Policies;
  /** Starts as the header declares it, and is completed from the page. */
  charset: PageCharset;
  /** Is told that the inline scripts cannot be read. */
  onUnreadable(): void;
  /** Whether an address in the page leads through the proxy. */
  isProxied(address: string): boolean;
  /** Turns an absolute address on the upstream into one on the proxy. */
  moveAddress(address: string): string;
  /** The same for the address in a refresh. */
  moveRefresh(content: string): string;
  moveImports(code: string): string;
  /** The new text of each script, or undefined for one that stays. */
  instrument(html: string, scripts: InlineScript[]): (string | undefined)[];
}

interface Offsets {
  startOffset: number;
  endOffset: number;
}
type Edit = Offsets & { text: string };

const valueOf = (tag: StartTag, name: string): string | undefined =>
  tag.attrs.find((attribute) => attribute.name === name)?.value;
const quoted = (value: string): string =>
  `"${value.replace(/["&\u0100-\u{10ffff}]/gu, (sign) => `&#${sign.codePointAt(0)};`)}"`;

class PageRewriter {
  readonly #context: PageContext;
  readonly #parser = new SAXParser({ sourceCodeLocationInfo: true });
  #html = '';
  #edits: Edit[] = [];
  #sent = 0;
  /** No later token can change the text before this offset. */
  #settled = 0;
  #hasRecorder = false;
  #openScript: StartTag | undefined;
  /** The trace holds the page's text, so these wait for its end, and with them all that follows. */
  readonly #scripts: { tag: StartTag; body: Offsets }[] = [];

  constructor(context: PageContext) {
    this.#context = context;
    this.#parser.on('startTag', (tag) => this.#startTag(tag));
    this.#parser.on('endTag', ({ sourceCodeLocation }) => this.#endTag(sourceCodeLocation!));
    this.#parser.on('comment', ({ sourceCodeLocation }) => this.#settle(sourceCodeLocation!));
  }

  async write(chunk: Buffer): Promise<Buffer> {
    const text = chunk.toString('latin1');
    if (this.#html === '' && text.startsWith('\xef\xbb\xbf')) this.#context.charset.name = 'utf-8';
    this.#html += text;
    await new Promise((done) => this.#parser.write(text, done));
    return this.#take(this.#settled);
  }

  async end(): Promise<Buffer> {
    await new Promise((done) => this.#parser.end(done));
    if (this.#scripts.length > 0) this.#instrumentScripts();
    return this.#take(this.#html.length);
  }

  #take(end: number): Buffer {
    const due = this.#edits.filter(({ startOffset }) => startOffset < end);
    this.#edits = this.#edits.filter(({ startOffset }) => startOffset >= end);
    let output = '';
    for (const edit of due.sort((a, b) => a.startOffset - b.startOffset)) {
      output += this.#html.slice(this.#sent, edit.startOffset) + edit.text;
      this.#sent = edit.endOffset;
    }
    output += this.#html.slice(this.#sent, end);
    this.#sent = end;
    return Buffer.from(output, 'latin1');
  }

  #settle({ endOffset }: Offsets): void {
    if (!this.#openScript && this.#scripts.length === 0) this.#settled = endOffset;
  }

  #insert(at: number, text: string): void {
    this.#edits.push({ startOffset: at, endOffset: at, text });
  }

  /** With no value, removes the attribute. */
  #setAttribute(tag: StartTag, name: string, value?: string): void {
    const location = tag.sourceCodeLocation as Offsets & { attrs?: Record<string, Offsets> };
    const text = value === undefined ? '' : `${name}=${quoted(value)}`;
    const old = location.attrs?.[name];
    if (old) this.#edits.push({ ...old, text });
    else this.#insert(location.startOffset + `<${tag.tagName}`.length, ` ${text}`);
  }

  #addRecorder({ startOffset }: Offsets): void {
    if (this.#hasRecorder) return;
    this.#hasRecorder = true;
    const { recorderAddress, policies } = this.#context;
    this.#insert(
      startOffset,
      `<script src="${recorderAddress}" nonce="${policies.nonce}"></script>`,
    );
  }

  #startTag(tag: StartTag): void {
    const { policies, moveAddress, moveRefresh, isProxied } = this.#context;
    if (tag.tagName !== 'html' && tag.tagName !== 'head')
      this.#addRecorder(tag.sourceCodeLocation!);
    for (const { name, value } of tag.attrs) {
      const moved = /^(?:src|href|action)$/.test(name) ? moveAddress(value) : value;
      if (moved !== value) this.#setAttribute(tag, name, moved);
    }
    const content = valueOf(tag, 'content') ?? '';
    const header = content && valueOf(tag, 'http-equiv')?.toLowerCase();
    if (header === 'content-security-policy')
      this.#setAttribute(tag, 'content', policies.widen(content));
    const { charset } = this.#context;
    const own = valueOf(tag, 'charset');
    if (tag.tagName === 'script') charset.isOverridden ||= own !== undefined;
    else if (tag.tagName === 'meta' && (own || header === 'content-type'))
      // Markup that we could read as ASCII is not UTF-16, whatever it says.
      charset.name ??= charsetIn(own ? `charset=${own}` : content)?.replace(/^utf-16.*/, 'utf-8');
    if (header === 'refresh' && moveRefresh(content) !== content)
      this.#setAttribute(tag, 'content', moveRefresh(content));

    const loadsScript =
      tag.tagName === 'script' ||
      valueOf(tag, 'as') === 'script' ||
      /modulepreload/i.test(valueOf(tag, 'rel') ?? '');
    const integrity = valueOf(tag, 'integrity');
    const address = valueOf(tag, 'src') ?? valueOf(tag, 'href');
    if (loadsScript && integrity && address && isProxied(address)) {
      this.#setAttribute(tag, 'integrity');
      this.#keepAllowed(tag, integrity.split(/\s+/));
    }
    if (tag.tagName === 'script' && address === undefined) this.#openScript = tag;
    this.#settle(tag.sourceCodeLocation!);
  }

  #endTag(location: Offsets): void {
    this.#addRecorder(location);
    const tag = this.#openScript;
    this.#openScript = undefined;
    if (tag) {
      const body = {
        startOffset: tag.sourceCodeLocation!.endOffset,
        endOffset: location.startOffset,
      };
      const type = valueOf(tag, 'type') ?? '';
      if (type.toLowerCase() === 'importmap')
        this.#rewriteBody(tag, body, (json) => this.#rewriteImportMap(json));
      else if (isWorthTracing(type, this.#textOf(body))) this.#scripts.push({ tag, body });
      else if (type === 'module') this.#rewriteBody(tag, body, this.#context.moveImports);
    }
    this.#settle(location);
  }

  #textOf({ startOffset, endOffset }: Offsets): string {
    return this.#html.slice(startOffset, endOffset);
  }

  /** A script that a policy knew by a hash now goes by our nonce. */
  #keepAllowed(tag: StartTag, hashes: string[]): void {
    const { policies } = this.#context;
    if (hashes.some((hash) => policies.allows(hash)))
      this.#setAttribute(tag, 'nonce', policies.nonce);
  }

  #rewriteBody(tag: StartTag, body: Offsets, rewrite: (text: string) => string): void {
    const bytes = Buffer.from(this.#textOf(body), 'latin1');
    const encoding = encodingFor(bytes, this.#context.charset.name);
    if (!encoding) return;
    const before = decodeText(bytes, encoding);
    const after = rewrite(before);
    if (after === before) return;
    // An escape means the same in any encoding.
    const text =
      encoding === 'utf-8'
        ? Buffer.from(after).toString('latin1')
        : after.replace(/[\u0080-\uffff]/g, unicodeEscape);
    this.#edits.push({ ...body, text });
    const old = before.replace(/\r\n?/g, '\n');
    const hashOf = (name: string): string =>
      `${name}-${createHash(name).update(old).digest('base64')}`;
    this.#keepAllowed(tag, ['sha256', 'sha384', 'sha512'].map(hashOf));
  }

  #rewriteImportMap(text: string): string {
    const { isProxied, moveAddress } = this.#context;
    const rewrite = (key: string, value: unknown): unknown => {
      if (typeof value === 'string') return moveAddress(value);
      if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
      return Object.fromEntries(
        Object.entries(value)
          .filter(([address]) => key !== 'integrity' || !isProxied(address))
          .map(([address, target]) => [moveAddress(address), target]),
      );
    };
    try {
      const json = JSON.stringify(JSON.parse(text, rewrite));
      return json === JSON.stringify(JSON.parse(text)) ? text : json.replaceAll('<', '\\u003c');
    } catch {
      return text;
    }
  }

  #instrumentScripts(): void {
    const { charset, instrument, moveImports, onUnreadable } = this.#context;
    const bytes = Buffer.from(this.#html, 'latin1');
    const encoding = encodingFor(bytes, charset.name);
    if (!encoding) return onUnreadable();
    const offsetOf = (byte: number): number => decodeText(bytes.subarray(0, byte), encoding).length;
    const texts = instrument(
      decodeText(bytes, encoding),
      this.#scripts.map(({ body }) => ({
        start: offsetOf(body.startOffset),
        end: offsetOf(body.endOffset),
      })),
    );
    this.#scripts.forEach(({ tag, body }, index) =>
      this.#rewriteBody(tag, body, (code) => moveImports(texts[index] ?? code)),
    );
  }
}

export async function* rewritePage(
  chunks: AsyncIterable<Buffer>,
  context: PageContext,
): AsyncGenerator<Buffer> {
  const rewriter = new PageRewriter(context);
  for await (const chunk of chunks) yield await rewriter.write(chunk);
  yield await rewriter.end();
}

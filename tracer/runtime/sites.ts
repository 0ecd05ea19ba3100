/** Instrumented files and their sites. A site is decoded when it is first used, as most never are. */
import type { SiteKind } from '../trace/format.ts';
import { append, emptyList, indexOf, mapList, parseJson, SafeMap, slice } from './builtins.ts';
import { hashKey, type Key, mix } from './hash.ts';
import { callHost, host, run } from './host.ts';
import type { EncodedSite, FileHeader, SiteFacts, SiteHints, TableHead } from './protocol.ts';
import { requireStack } from './stack.ts';

const NO_SITES: LiveSite[] = [];
const Flags = Uint8Array;

interface Contents {
  head: TableHead;
  text: string;
  /** Where each site's line starts in `text`, and then where the last one ends. */
  starts: number[];
  texts: string[];
}

export class SiteTable {
  readonly id: string;
  readonly count: number;
  /** Whether the compiler made this file's fields definitions rather than assignments. */
  readonly defines: boolean;
  /** The sites of the classes whose constructors have run. */
  readonly constructed = new SafeMap<number, true>();
  /** For each site, whether it has nothing more to check. For an async method, whether it has started. */
  readonly ok: Uint8Array;
  /** A `throw` statement of the file has run. */
  hasThrown = false;
  #header: string | FileHeader;
  #text: string | undefined;
  #contents: Contents | undefined;
  #latest: LiveSite | undefined;
  /** Empty until the table is read. */
  decoded: (LiveSite | null)[] = NO_SITES;

  constructor(
    id: string,
    header: string,
    count: number,
    defines: boolean,
    text: string | undefined,
  ) {
    this.id = id;
    this.#header = header;
    this.count = count;
    this.ok = new Flags(count);
    this.defines = defines;
    this.#text = text;
  }

  get header(): FileHeader {
    if (typeof this.#header === 'string') this.#header = parseJson(this.#header) as FileHeader;
    return this.#header;
  }

  get contents(): Contents {
    return (this.#contents ??= this.#read());
  }

  at(index: number): LiveSite {
    const { text, starts } = this.contents;
    let site = this.decoded[index];
    if (site) return site;
    const line = slice(text, starts[index], starts[index + 1]);
    // Without the table, one site stands for all, so that the program still runs.
    if (line === '' && index !== 0) return this.at(0);
    const missing: EncodedSite = ['function', 0, 1, 1, 1, 1, { owner: 0 }, { constructorSite: 0 }];
    site = this.decoded[index] = new LiveSite(this, index, line === '' ? missing : parseJson(line));
    site.decodedBefore = this.#latest;
    this.#latest = site;
    try {
      site.link();
    } catch (overflow) {
      // It is half linked, and those decoded since may refer to it.
      for (; this.#latest !== site.decodedBefore; this.#latest = this.#latest!.decodedBefore)
        this.decoded[this.#latest!.index] = null;
      throw overflow;
    }
    return site;
  }

  all(indices: number[] | undefined): LiveSite[] {
    return indices ? mapList(indices, (index) => this.at(index)) : NO_SITES;
  }

  #read(): Contents {
    requireStack();
    const text = this.#text ?? callHost(() => host.tableOf?.(this.id));
    const starts = emptyList(this.count + 1) as number[];
    this.decoded = emptyList(this.count);
    this.#text = undefined;
    if (text === undefined) {
      append(
        run.gaps,
        `${this.header.path} was not traced, because its table of sites was not at hand.`,
      );
      const head = { imports: [], declares: [], textLengths: [], unhooked: [] };
      return { head, text: '', starts, texts: [] };
    }
    let position = 0;
    for (let index = 0; index <= this.count; index++)
      starts[index] = position = indexOf(text, '\n', position) + 1;
    const head: TableHead = parseJson(slice(text, 0, starts[0]));
    const texts = mapList(head.textLengths, (size) => slice(text, position, (position += size)));
    texts[0] ||= host.sourceOf?.(this.id) ?? '';
    return { head, text, starts, texts };
  }
}

export const tables = new SafeMap<string, SiteTable>();

/** A site as the hooks use it: one shape, with what they need often copied out of the facts. */
export class LiveSite {
  /** What the recorder worked out here last time. Never anything that the program could let go of. */
  cache: unknown = undefined;
  lastTarget: unknown = undefined;
  /** Constructor: `lastTarget` could be watched while this was the count of phases. */
  watchedInPhase = -1;
  /** Of a class, and of its constructor. */
  bodySite: LiveSite | undefined = undefined;
  readonly table: SiteTable;
  readonly index: number;
  readonly encoded: EncodedSite;
  readonly kind: SiteKind;
  readonly facts: SiteFacts;
  readonly hints: SiteHints;
  readonly hash: number;
  readonly order: number;
  readonly isPrivate: boolean;
  readonly silent: boolean;
  readonly derived: boolean;
  readonly lazy: boolean;
  readonly escapes: boolean;
  /** Constructor: its body starts only after a base has run. */
  readonly callsBase: boolean;
  /** A function, a method or an accessor. */
  readonly isCall: boolean;
  /** The member's key, unless a hook has to work it out. A computed field gets it with its class. */
  key: Key | undefined;
  owner: LiveSite | undefined = undefined;
  next: LiveSite[] = NO_SITES;
  constructorSite: LiveSite | undefined = undefined;
  fields: LiveSite[] = NO_SITES;
  statics: LiveSite[] = NO_SITES;
  parameterProperties: LiveSite[] = NO_SITES;
  /** How often it fired in the phase `hitsPhase`. */
  hits = 0;
  hitsPhase = -1;
  /** Write: how often it stored null or undefined after construction. */
  clears = 0;
  /** The hash of the class that it last ran for. */
  lastClass = 0;
  /** Class: the super call that its constructor made last. */
  superSite: LiveSite | undefined = undefined;
  decodedBefore: LiveSite | undefined = undefined;

  constructor(table: SiteTable, index: number, encoded: EncodedSite) {
    const kind = encoded[0];
    const facts = encoded[6];
    const hints = encoded[7];
    this.table = table;
    this.index = index;
    this.encoded = encoded;
    this.kind = kind;
    this.facts = facts;
    this.hints = hints;
    this.hash = mix(hashKey(table.id), index);
    this.order = hints.order ?? 0;
    this.isPrivate = hints.private !== undefined;
    this.silent = hints.silent === true;
    this.lazy = hints.lazy === true;
    this.escapes = hints.escapes === true;
    this.derived = facts.derived === true;
    this.callsBase = hints.callsBase === true;
    this.isCall =
      kind === 'function' || kind === 'method' || kind === 'getter' || kind === 'setter';
    this.key = facts.name;
  }

  /** Apart from the constructor, because sites refer to each other in cycles. */
  link(): void {
    const { hints, table } = this;
    const one = (index?: number): LiveSite | undefined =>
      index === undefined ? undefined : table.at(index);
    this.owner = one(this.facts.owner);
    this.constructorSite = one(hints.constructorSite);
    this.bodySite = one((this.kind === 'constructor' ? this.owner!.hints : hints).bodySite);
    this.next = table.all(hints.opens === undefined ? hints.next : [hints.opens]);
    this.fields = table.all(hints.fields);
    this.statics = table.all(hints.statics);
    this.parameterProperties = table.all(hints.parameterProperties);
  }
}

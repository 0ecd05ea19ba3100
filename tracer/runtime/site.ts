import type { SiteKind } from '../trace/format.ts';
import { mapList, parseJson, SafeMap, split } from './builtins.ts';
import type { ClassInfo } from './class-info.ts';
import type { Shape } from './folding.ts';
import { hashKey, type Key, mix } from './hash.ts';
import type { EncodedSite, EncodedSource, PathKey, SiteFacts, SiteHints } from './protocol.ts';

const NO_SITES: LiveSite[] = [];
let sitesSoFar = 0;

/** One instrumented file's sites. Each is decoded when first used, as most never are. */
export class SiteTable {
  readonly id: string;
  readonly sources: EncodedSource[];
  /** Whether the compiler made this file's fields definitions rather than assignments. */
  readonly defines: boolean;
  readonly count: number;
  /** A site's id is this plus its index. */
  readonly firstId: number;
  readonly #encoded: string;
  #lines: string[] | undefined;
  readonly #decoded = new SafeMap<number, LiveSite>();

  constructor(
    id: string,
    sources: EncodedSource[],
    encoded: string,
    count: number,
    defines: boolean,
  ) {
    this.id = id;
    this.sources = sources;
    this.#encoded = encoded;
    this.defines = defines;
    this.count = count;
    this.firstId = sitesSoFar;
    sitesSoFar += count;
  }

  at(index: number): LiveSite {
    let site = this.#decoded.get(index);
    if (site === undefined) {
      this.#lines ??= split(this.#encoded, '\n');
      site = new LiveSite(this, index, parseJson(this.#lines[index]!));
      this.#decoded.set(index, site);
      site.link();
    }
    return site;
  }
}

export const tables = new SafeMap<string, SiteTable>();

/** A site as the hooks use it: one shape, with what they need often copied out of the facts. */
export class LiveSite {
  readonly table: SiteTable;
  readonly encoded: EncodedSite;
  readonly kind: SiteKind;
  readonly facts: SiteFacts;
  readonly hints: SiteHints;
  readonly id: number;
  readonly hash: number;
  readonly slot: number;
  readonly path: PathKey[] | undefined;
  readonly order: number;
  readonly isPrivate: boolean;
  readonly silent: boolean;
  readonly derived: boolean;
  readonly probes: boolean;
  readonly isConstructor: boolean;
  /** Its member has a fixed name, and belongs to the hook's root argument itself. */
  readonly isDirect: boolean;
  /** Class: all that the recorder needs to know of it reaches a hook as an argument. */
  readonly isPlainClass: boolean;
  readonly escapes: boolean;
  /** The member's key; for a computed field, set when its class is defined. */
  key: Key | undefined;
  owner: LiveSite | undefined = undefined;
  next: LiveSite[] = NO_SITES;
  constructorSite: LiveSite | undefined = undefined;
  bodySite: LiveSite | undefined = undefined;
  fields: LiveSite[] = NO_SITES;
  statics: LiveSite[] = NO_SITES;
  parameterProperties: LiveSite[] = NO_SITES;
  /** How often it fired in the phase `hitsPhase`. */
  hits = 0;
  hitsPhase = -1;
  /** Instrumented code stores a class or `this` here; see faults.ts. */
  seen: unknown = null;
  lastTarget: unknown = undefined;
  lastInfo: ClassInfo | undefined = undefined;
  lastShape: Shape | undefined = undefined;

  constructor(table: SiteTable, index: number, encoded: EncodedSite) {
    const facts = encoded[6];
    const hints = encoded[7];
    this.table = table;
    this.encoded = encoded;
    this.kind = encoded[0];
    this.facts = facts;
    this.hints = hints;
    this.id = table.firstId + index;
    this.hash = mix(hashKey(table.id), index) >> 1;
    this.slot = hints.slot ?? -1;
    this.path = hints.path;
    this.order = hints.order ?? 0;
    this.isPrivate = hints.private === true;
    this.silent = hints.silent === true;
    this.derived = facts.derived === true;
    this.probes = hints.probes === true;
    this.isConstructor = this.kind === 'constructor';
    this.isDirect = this.slot < 0 && this.path === undefined;
    this.isPlainClass = hints.plain === true;
    this.escapes = hints.escapes === true;
    this.key = hints.slot === undefined ? facts.name : undefined;
  }

  /** Apart from the constructor, because sites refer to each other in cycles. */
  link(): void {
    const { hints, table } = this;
    const one = (index?: number): LiveSite | undefined =>
      index === undefined ? undefined : table.at(index);
    const all = (indices?: number[]): LiveSite[] =>
      indices ? mapList(indices, (index) => table.at(index)) : NO_SITES;
    this.owner = one(this.facts.owner);
    this.constructorSite = one(hints.constructorSite);
    this.bodySite = one(hints.bodySite);
    this.next = all(hints.opens === undefined ? hints.next : [hints.opens]);
    this.fields = all(hints.fields);
    this.statics = all(hints.statics);
    this.parameterProperties = all(hints.parameterProperties);
  }
}

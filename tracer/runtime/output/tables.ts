/** The trace's tables. Only the files, sites and classes that something refers to get in. */
import type {
  ChainLink,
  Fault,
  LateUse,
  Site,
  SiteKind,
  SourceFile,
  TracedClass,
} from '../../trace/format.ts';
import { append, assign, copyOf, forEach, mapList, SafeMap, some, stringify } from '../builtins.ts';
import { defaultsOf, type Link } from '../inspect/classes.ts';
import { secrets } from '../inspect/privacy.ts';
import type { LiveSite, SiteTable } from '../sites.ts';

export const files: SourceFile[] = [];
export const sites: Site[] = [];
export const classes: TracedClass[] = [];
export const faults: { fault: Fault; site: LiveSite }[] = [];
export const lateUses: LateUse[] = [];

const fileIndices = new SafeMap<string, number>();
const siteIndices = new SafeMap<LiveSite, number>();
/** A write may also be an escape. */
const secondIndices = new SafeMap<LiveSite, number>();
const classIndices = new SafeMap<string, number>();

export function fileIndex(table: SiteTable, source: number): number {
  const key = `${table.id} ${source}`;
  let index = fileIndices.get(key);
  if (index === undefined) {
    const { header, contents } = table;
    const file: SourceFile = {
      path: header.sources[source] ?? header.path,
      text: contents.texts[source] ?? '',
    };
    const { imports } = contents.head;
    if (file.path === header.path && imports.length > 0)
      file.imports = mapList(imports, ({ name }) => name);
    fileIndices.set(key, (index = append(files, file)));
  }
  return index;
}

export function siteIndex(live: LiveSite, kind: SiteKind = live.kind): number {
  const indices = kind === live.kind ? siteIndices : secondIndices;
  let index = indices.get(live);
  if (index !== undefined) return index;
  const { encoded, facts, table } = live;
  const site: Site = {
    kind,
    file: fileIndex(table, encoded[1]),
    line: encoded[2],
    column: encoded[3],
    endLine: encoded[4],
    endColumn: encoded[5],
  };
  indices.set(live, (index = append(sites, site)));
  // Listed first and linked afterwards, because a class and its members refer to each other.
  const links: Partial<Site> = {};
  if (live.owner) links.owner = siteIndex(live.owner);
  if (facts.within !== undefined) links.within = siteIndex(table.at(facts.within));
  if (facts.members) links.members = mapList(facts.members, (at) => siteIndex(table.at(at)));
  if (live.kind === 'write' && kind === 'escape') links.stores = true;
  assign(site, facts, links);
  secrets.keepOperandsApart(facts);
  return index;
}

/** A class's site lists the writes of its constructor. Any other matters once its member is found unset. */
export function listWrites(classSite: LiveSite, key: unknown): void {
  forEach(classSite.table.all(classSite.hints.writes), (write) => {
    if (write.key !== key) return;
    const owner = siteIndex(classSite);
    const index = siteIndex(write);
    const listed = sites[owner]!;
    if (some(listed.members!, (member) => member === index)) return;
    // Earlier snapshots share the site, and do not have the write.
    const members = copyOf(listed.members!);
    append(members, index);
    sites[owner] = { ...listed, members };
  });
}

function chainLink(link: Link): ChainLink {
  const result: ChainLink = { name: link.name };
  if (link.site) result.site = siteIndex(link.site);
  if (link.builtin) result.builtin = true;
  if (link.empty) result.empty = true;
  const defaults = link.site?.facts.es5 && link.prototype ? defaultsOf(link.prototype) : [];
  if (defaults.length > 0) result.defaults = defaults;
  return result;
}

export function classIndex(links: Link[]): number {
  const chain = mapList(links, chainLink);
  const key = stringify(chain);
  let index = classIndices.get(key);
  if (index === undefined) {
    index = append(classes, { name: chain[chain.length - 1]!.name, chain });
    classIndices.set(key, index);
  }
  return index;
}

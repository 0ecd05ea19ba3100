import { classOf } from '../../../tracer/analysis/class-of.ts';
import type { Finding } from '../../../tracer/analysis/finding.ts';
import { chainOf } from '../../../tracer/story/chain.ts';
import { shortPathsOf } from '../../../tracer/story/short-paths.ts';
import { appendTo } from '../../../tracer/trace/lists.ts';
import type { ChainLink, Trace } from '../../../tracer/trace/format.ts';
import type { RunModel } from '../run-model.ts';

/** A row of the outline: a class in the hierarchy, or a static initialization. */
export interface OutlineNode {
  /** The same in every state of a run. */
  key: string;
  name: string;
  file?: string;
  /** Tells it from another class of the same name. */
  hint?: string;
  /** `library`: traced, but in a package. */
  origin: 'own' | 'library' | 'untraced';
  members: string[];
  /** The constructions of exactly this class. */
  constructions: number[];
  /** How many objects they stand for. */
  count: number;
  findings: Finding[];
  children: OutlineNode[];
}

function nodeFor(trace: Trace, link: ChainLink, above: string): OutlineNode {
  const site = link.site === undefined ? undefined : trace.sites[link.site];
  const file = site && trace.files[site.file]?.path;
  return {
    key: `${above}/${link.name} ${file}:${site?.line}`,
    name: link.name || '(anonymous)',
    file,
    origin: !file ? 'untraced' : /(^|\/)node_modules\//.test(file) ? 'library' : 'own',
    members: site?.members?.flatMap((member) => trace.sites[member]?.name ?? []) ?? [],
    constructions: [],
    count: 0,
    findings: [],
    children: [],
  };
}

/** `later` are the class's findings after construction. */
function addConstructions(
  node: OutlineNode,
  model: RunModel,
  indices: number[],
  later: Finding[] = [],
): void {
  const findings = new Set([...node.findings, ...later]);
  for (const index of indices) {
    node.constructions.push(index);
    node.count += model.trace.constructions[index]!.count;
    for (const finding of model.findingsIn(index)) findings.add(finding);
  }
  node.findings = [...findings];
  node.members = [
    ...new Set([...node.members, ...node.findings.flatMap((each) => each.field ?? [])]),
  ];
}

/** Puts branches with findings first and libraries last; otherwise the order of first use stays. */
function sortByInterest(roots: OutlineNode[], parentsFirst: OutlineNode[]): OutlineNode[] {
  const ranks = new Map<OutlineNode, number>();
  const byRank = (a: OutlineNode, b: OutlineNode): number => ranks.get(a)! - ranks.get(b)!;
  for (const node of parentsFirst.toReversed()) {
    const [best] = node.children.sort(byRank);
    const own = node.findings.length > 0 ? 0 : node.origin === 'own' ? 1 : 2;
    ranks.set(node, Math.min(own, best ? ranks.get(best)! : own));
  }
  return roots.sort(byRank);
}

function hintAtNamesakes(trace: Trace, nodes: OutlineNode[]): void {
  const byName = new Map<string, OutlineNode[]>();
  for (const node of nodes) appendTo(byName, node.name, node);
  for (const namesakes of byName.values()) {
    if (namesakes.every(({ file }) => file === namesakes[0]!.file)) continue;
    for (const node of namesakes) node.hint = node.file && shortPathsOf(trace)(node.file);
  }
}

/** The constructed classes and their bases, as a forest. */
export function classHierarchy(model: RunModel): OutlineNode[] {
  const { trace } = model;
  const roots: OutlineNode[] = [];
  const known = new Map<string, { node: OutlineNode; id: number }>();
  const later = new Map<number | undefined, Finding[]>();
  for (const finding of model.analysis.findings)
    if (finding.lateUse !== undefined) appendTo(later, classOf(trace, finding), finding);
  const classes = [...trace.constructions, ...(trace.lateUses ?? [])].map((each) => each.class);
  new Set(classes).forEach((classIndex) => {
    const instances = model.constructionsOf[classIndex]!.filter(
      (index) => trace.constructions[index]!.kind === 'instance',
    );
    if (instances.length === 0 && !later.has(classIndex)) return;
    let parent: { node: OutlineNode; id: number } | undefined;
    for (const link of chainOf(trace, classIndex)) {
      // One mixin's text makes a different class on each base, so the base is part of the key.
      const key = `${parent?.id}/${link.site}/${link.name}`;
      if (!known.has(key)) {
        const node = nodeFor(trace, link, parent?.node.key ?? '');
        known.set(key, { node, id: known.size });
        (parent?.node.children ?? roots).push(node);
      }
      parent = known.get(key);
    }
    if (parent) addConstructions(parent.node, model, instances, later.get(classIndex));
  });
  const nodes = [...known.values()].map(({ node }) => node);
  hintAtNamesakes(trace, nodes);
  return sortByInterest(roots, nodes);
}

/** The static initializations, in the order in which they started. */
export function staticInitializations(model: RunModel): OutlineNode[] {
  const { trace } = model;
  return trace.constructions.flatMap((construction, index) => {
    if (construction.kind !== 'static') return [];
    const { name, chain } = trace.classes[construction.class]!;
    const node = nodeFor(trace, { ...chain.at(-1), name }, 'static');
    addConstructions(node, model, [index]);
    // Nearly every class is defined once, which is not worth saying.
    return [{ ...node, count: node.count > 1 ? node.count : 0 }];
  });
}

/** Why a node matches a search: `''` for its name, else the field or file. Undefined if it does not. */
export function matchOf(node: OutlineNode, query: string): string | undefined {
  const wanted = query.trim().toLowerCase();
  const matches = (text: string): boolean => text.toLowerCase().includes(wanted);
  if (matches(node.name)) return '';
  const member = node.members.find(matches);
  if (member !== undefined) return `.${member}`;
  return node.file && matches(node.file) ? node.file : undefined;
}

/** Works out where, in instrumented code, each counter of the plain code can be read. */
import { decode } from '@jridgewell/sourcemap-codec';
import ts from 'typescript';
import {
  continuationOf,
  endsItsList,
  functionsOf,
  initializerOf,
  isJump,
  type Counter,
  type CoveredFunction,
  type Initializer,
} from './counters.ts';

export interface InstrumentedScript {
  /** The JavaScript that the engine would run untraced. */
  plain: string;
  /** What `instrument()` made of it. */
  traced: string;
  /** Those of its `ownMap`. */
  mappings: string;
}

export type Offsets = [start: number, end: number];

export interface PlannedCounter {
  start: number;
  end?: number;
  /** Its count is the highest at these offsets of the instrumented code. */
  probes: number[];
}

export interface PlannedFunction {
  initializer?: Initializer;
  /** Some versions of V8 give an initializer its class's span, and others that of its members. */
  spans: { traced: Offsets; plain: Offsets }[];
  counters: PlannedCounter[];
}

/** The file itself comes first. */
export type CoveragePlan = PlannedFunction[];

/** As TypeScript, since Node runs that with its types blanked out. */
const parse = (text: string): ts.SourceFile =>
  ts.createSourceFile('script.ts', text, ts.ScriptTarget.Latest, true);

/** For each token of the plain code, where it stands in the instrumented code. A hook may repeat it. */
function copiesOfTokens(
  plain: ts.SourceFile,
  traced: ts.SourceFile,
  mappings: string,
): Map<number, number[]> {
  const [plainLines, tracedLines] = [plain.getLineStarts(), traced.getLineStarts()];
  const copies = new Map<number, number[]>();
  decode(mappings).forEach((segments, tracedLine) => {
    for (const [tracedColumn, , line, column] of segments) {
      if (line === undefined) continue;
      const offset = plainLines[line]! + column!;
      if (!copies.has(offset)) copies.set(offset, []);
      copies.get(offset)!.push(tracedLines[tracedLine]! + tracedColumn);
    }
  });
  return copies;
}

/** By kind and start. Of a node and a wrapper that starts with it, the inner one is kept. */
function nodesOf(file: ts.SourceFile): Map<string, ts.Node> {
  const nodes = new Map<string, ts.Node>();
  const pending: ts.Node[] = [file];
  for (const node of pending) {
    if (continuationOf(node) !== undefined || ts.isFunctionLike(node) || ts.isClassLike(node)) {
      nodes.set(`${node.kind} ${node.getStart()}`, node);
    }
    ts.forEachChild(node, (child) => void pending.push(child));
  }
  return nodes;
}

function spansOf(node: ts.Node, initializer: Initializer | undefined): Offsets[] {
  const whole: Offsets = [node.getStart(), node.end];
  if (!ts.isClassLike(node)) return [whole];
  const members = node.members.filter((member) => initializerOf(member) === initializer);
  return members.length > 0 ? [whole, [members[0]!.getStart(), members.at(-1)!.end]] : [whole];
}

export function planCoverage(script: InstrumentedScript): CoveragePlan {
  const [plain, traced] = [parse(script.plain), parse(script.traced)];
  const copies = copiesOfTokens(plain, traced, script.mappings);
  const tracedNodes = nodesOf(traced);

  const twinOf = (node: ts.Node): ts.Node | undefined =>
    (copies.get(node.getStart()) ?? [])
      .map((start) => tracedNodes.get(`${node.kind} ${start}`))
      .findLast(Boolean);

  /** The copies of the first token from `start` on that has any. */
  function copiesFrom(start: number, end: number): number[] | undefined {
    for (let offset = start; offset < end; offset++) {
      if (copies.has(offset)) return copies.get(offset);
    }
    return undefined;
  }

  function probesOf({ start, end, node }: Counter): number[] | undefined {
    if (end !== undefined) return copiesFrom(start, end);
    if (isJump(node)) return [];
    let twin = twinOf(node);
    // In `try { if (a) return; } finally { hook(); } next();` the count follows the added statement.
    while (twin?.parent && endsItsList(twin)) twin = twin.parent;
    const after = twin && continuationOf(twin);
    return after === undefined ? copiesFrom(start, plain.end) : [after];
  }

  function plan({ node, initializer, counters }: CoveredFunction): PlannedFunction[] {
    const twin = node === plain ? traced : twinOf(node);
    if (!twin) return [];
    const plainSpans = spansOf(node, initializer);
    const spans = spansOf(twin, initializer).map((span, index) => ({
      traced: span,
      plain: plainSpans[index]!,
    }));
    const planned = counters.flatMap((counter) => {
      const probes = probesOf(counter);
      return probes ? { start: counter.start, end: counter.end, probes } : [];
    });
    return [{ initializer, spans, counters: planned }];
  }

  return functionsOf(plain).flatMap(plan);
}

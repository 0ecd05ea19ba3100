/** Brings a stored trace up to today's version, so that no reader has to ask for it. */
import { TRACE_VERSION } from './format.ts';
import { splitLines } from './lines.ts';

/** Parsed JSON that is not checked yet. What is damaged passes through, for the schema to name. */
type Stored = Record<string, unknown>;

const isRecord = (value: unknown): value is Stored => typeof value === 'object' && value !== null;

const mapRecords = (table: unknown, change: (record: Stored) => Stored): unknown =>
  Array.isArray(table) ? table.map((item) => (isRecord(item) ? change(item) : item)) : table;

/** Up to version 2, a use held its own destination, and little was said of what a write stores. */
function withSiteFacts(site: Stored): Stored {
  const { kind, name, usage, callee, result } = site;
  const into = site.into ?? (isRecord(result) ? result.into : undefined);
  const last = isRecord(result) ? result.usage : usage;
  const literal = site.literal ?? (site.flag ? 'true' : undefined);
  const isComputed = kind === 'write' && literal === undefined;
  return {
    ...site,
    ...(into !== undefined && { into }),
    ...(kind === 'read' && into !== undefined && into === name && { feeds: true }),
    ...(last === 'return' && { ends: 'returned' }),
    ...(last === 'discard' && { ends: 'dropped' }),
    ...(usage === 'optional' &&
      /^(push|unshift|splice|add|set)$/.test(`${callee}`) && { adds: true }),
    ...(kind === 'escape' && name === 'assign' && { copies: true }),
    ...(literal !== undefined && { literal }),
    ...(isComputed && { mayDefault: true }),
  };
}

/** Up to version 2, only a value's preview told these. */
function withValueFacts(step: Stored): Stored {
  const { op, value, replaced } = step;
  if (typeof value !== 'string' || op === 'argument') return step;
  const isFunction = (preview: unknown): boolean => /^(function|class)\b/.test(`${preview}`);
  const isEmpty = /^(\[\]|\{\}|(Map|Set)\(0\))$/.test(value);
  const isContainer = /^([[{]|(Array|Map|Set)\b)/.test(value);
  const type = isFunction(value)
    ? 'function'
    : isContainer
      ? 'container'
      : value.endsWith(' {…}') && 'instance';
  return {
    ...step,
    ...(type && { type }),
    ...(/^(-?0|""|false|null|NaN)$/.test(value) && { falsy: true }),
    ...(value === 'null' && { null: true }),
    ...(isEmpty && { empty: true }),
    ...(step.untraced === true && type !== 'instance' && { given: true }),
    ...(isEmpty && replaced === value && { alike: true }),
    ...(isFunction(replaced) && { replacedFunction: true }),
  };
}

const textOf = (trace: Stored, isIt: (file: Stored, index: number) => boolean): string =>
  `${(Array.isArray(trace.files) && trace.files.find((file, at) => isRecord(file) && isIt(file, at))?.text) || ''}`;

/** Up to version 2, only the source's text told whether a base allows for a missing member. */
function guardedMembers(file: Stored): Stored {
  const tests = `${file.text}`.matchAll(/!this\.([\w$#]+)\)|this\.([\w$#]+) (?:\|\||\?\?|==)/g);
  return { names: new Set([...tests].map(([, negated, compared]) => negated ?? compared)) };
}

function withGuards(trace: Stored): unknown {
  const files = mapRecords(trace.files, guardedMembers) as { names?: Set<unknown> }[] | undefined;
  return mapRecords(trace.sites, (site) =>
    site.unconditional && files?.[site.file as number]?.names?.has(site.name)
      ? { ...site, guarded: true }
      : site,
  );
}

/** Likewise that `onDone = () => {}` and `this.onDone = () => {}` store the same. */
function withEmptyFunctions(sites: unknown, trace: Stored): unknown {
  const files = mapRecords(trace.files, ({ text }) => ({ lines: splitLines(`${text}`) })) as
    { lines?: string[] }[] | undefined;
  return mapRecords(sites, (site) => {
    if ((site.kind !== 'field' && site.kind !== 'write') || site.line !== site.endLine) return site;
    const line = files?.[site.file as number]?.lines?.[(site.line as number) - 1] ?? '';
    const code = line.slice((site.column as number) - 1, (site.endColumn as number) - 1);
    return /=\s?\(\)\s?=>\s?\{\s?\}$/.test(code) ? { ...site, valueName: '() => {}' } : site;
  });
}

/** Likewise what a module exports. */
function withExports(module: Stored, trace: Stored): Stored {
  const lines = textOf(trace, ({ path }) => path === module.path).split('\n');
  const exported = lines.flatMap((text, index) =>
    [...text.matchAll(/(module\.exports)\s*=[^=]|(?:exports\.|function )([\w$]+)/g)].map(
      ([, whole, name]) => ({ name: whole ?? name, kind: 'export', line: index + 1, column: 1 }),
    ),
  );
  const { declares } = module;
  return Array.isArray(declares) ? { ...module, declares: [...declares, ...exported] } : module;
}

/** By the version that each starts from. None changes its argument. */
const upgrades: Record<number, (trace: Stored) => Stored> = {
  // Version 1 watched no names but those of classes.
  1: (trace) => ({
    ...trace,
    sites: mapRecords(trace.sites, (site) =>
      site.kind === 'class-use' ? { ...site, binding: 'class' } : site,
    ),
  }),
  2: (trace) => ({
    ...trace,
    sites: mapRecords(withEmptyFunctions(withGuards(trace), trace), withSiteFacts),
    ...(trace.loadOrders !== undefined && {
      loadOrders: mapRecords(trace.loadOrders, (order) => ({
        ...order,
        modules: mapRecords(order.modules, (module) => withExports(module, trace)),
      })),
    }),
    constructions: mapRecords(trace.constructions, (construction) => ({
      ...construction,
      steps: mapRecords(construction.steps, withValueFacts),
    })),
  }),
};

export function upgrade(stored: object, version: number): Stored {
  let trace = stored as Stored;
  for (let from = version; from < TRACE_VERSION; from++) trace = upgrades[from]!(trace);
  return { ...trace, version: TRACE_VERSION };
}

/** The types of format.ts as run-time checks. The compiler holds the two together. */
import * as v from 'valibot';
import { array, optional } from 'valibot';
import { damaged } from './damaged.ts';
import type * as format from './format.ts';

type Schema<T> = v.GenericSchema<unknown, T>;

/** Every key must be listed, optional ones too, as those left out are dropped on reading. */
function record<T>(entries: { [Key in keyof Required<T>]: Schema<T[Key]> }): Schema<T> {
  return v.object(entries as v.ObjectEntries) as Schema<unknown> as Schema<T>;
}

/** Every member of the union must be listed. */
function oneOf<T extends string>(options: Record<T, 0>): Schema<T> {
  return v.picklist(Object.keys(options) as T[]);
}

function integer(least: number, expected: string): Schema<number> {
  return v.custom<number>(
    (value) => Number.isSafeInteger(value) && (value as number) >= least,
    expected,
  );
}

const text = v.string();
const texts = optional(array(text));
const flag = optional(v.literal(true));
const whole = integer(-Infinity, 'a whole number');
const index = integer(0, 'a whole number from 0');
const positive = integer(1, 'a whole number from 1');

const run = record<format.RunInfo>({
  title: text,
  values: oneOf({ preview: 0, types: 0 }),
  fields: optional(oneOf({ define: 0, assign: 0 })),
  exitCode: optional(whole),
  notes: texts,
  gaps: texts,
  whyEmpty: optional(text),
});

// prettier-ignore
const siteKind = oneOf<format.SiteKind>({
  class: 0, constructor: 0, body: 0, method: 0, getter: 0, setter: 0, function: 0, field: 0,
  'parameter-property': 0, 'static-block': 0, 'default-argument': 0, super: 0, argument: 0,
  read: 0, write: 0, escape: 0, scan: 0, new: 0, this: 0, 'class-use': 0,
});

// prettier-ignore
const usage = oneOf<format.Usage>({
  dereference: 0, call: 0, bind: 0, update: 0, assign: 0, extends: 0, text: 0, arithmetic: 0, key: 0,
  condition: 0, test: 0, compare: 0, exists: 0, optional: 0, fallback: 0, fill: 0, spread: 0,
  store: 0, argument: 0, return: 0, previous: 0, discard: 0,
});

const directUse = {
  usage: optional(usage),
  indirect: flag,
  operand: optional(text),
  operator: optional(text),
  unsetCall: optional(text),
  ifUnset: optional(
    oneOf<format.Branch>({
      throws: 0,
      returns: 0,
      fills: 0,
      acts: 0,
      'skips-use': 0,
      passes: 0,
      skips: 0,
    }),
  ),
  into: optional(text),
  callee: optional(text),
  position: optional(index),
};
const use = { ...directUse, result: optional(record<format.DirectUse>(directUse)) };

const site = record<format.Site>({
  kind: siteKind,
  file: index,
  line: positive,
  column: positive,
  endLine: positive,
  endColumn: positive,
  name: optional(text),
  owner: optional(index),
  members: optional(array(index)),
  derived: flag,
  es5: flag,
  from: optional(text),
  implicit: flag,
  parameters: texts,
  static: flag,
  bare: flag,
  ambient: flag,
  optional: flag,
  typed: flag,
  accessor: flag,
  callable: flag,
  ...use,
  abstract: flag,
  decorators: texts,
  needs: texts,
  usesThis: flag,
  async: flag,
  parameterUses: optional(array(record<format.Use>(use))),
  calls: texts,
  super: flag,
  literal: optional(text),
  fallback: optional(text),
  within: optional(index),
  unconditional: flag,
  closure: flag,
  member: optional(text),
  imported: optional(text),
  binding: optional(oneOf({ class: 0, enum: 0, variable: 0, required: 0, copied: 0 })),
  declaredAt: optional(positive),
  context: optional(oneOf({ decorator: 0, metadata: 0 })),
  dependsOn: optional(whole),
  flag,
  stores: flag,
  ignore: texts,
});

const chainLink = record<format.ChainLink>({
  name: text,
  site: optional(index),
  builtin: flag,
  empty: flag,
  defaults: texts,
});

const state = oneOf<format.MemberState>({
  absent: 0,
  undefined: 0,
  set: 0,
  inherited: 0,
  accessor: 0,
});
const memberStep = { site: index, object: index, member: text };
const stored = {
  value: text,
  undefined: flag,
  null: flag,
  falsy: flag,
  replaced: optional(text),
  alike: flag,
  shadows: flag,
  accessorLane: optional(index),
};

const steps: { [Step in format.Step as Step['op']]: Schema<Step> } = {
  enter: record<format.EnterStep>({
    op: v.literal('enter'),
    site: index,
    lane: optional(index),
    object: optional(index),
    args: texts,
    given: optional(whole),
  }),
  exit: record<format.ExitStep>({
    op: v.literal('exit'),
    value: optional(text),
    threw: flag,
    paused: flag,
  }),
  argument: record<format.ArgumentStep>({ op: v.literal('argument'), site: index, value: text }),
  read: record<format.ReadStep>({
    op: v.literal('read'),
    ...memberStep,
    state,
    value: optional(text),
    null: flag,
    proxied: flag,
  }),
  write: record<format.WriteStep>({
    op: v.literal('write'),
    ...memberStep,
    ...stored,
    accessor: flag,
    untraced: flag,
  }),
  define: record<format.DefineStep>({
    op: v.literal('define'),
    ...memberStep,
    lane: index,
    ...stored,
    before: state,
    inheritedLane: optional(index),
    replacedUntraced: flag,
    replacedArgument: flag,
    getterOnly: flag,
  }),
  escape: record<format.EscapeStep>({
    op: v.literal('escape'),
    site: index,
    object: index,
    held: flag,
  }),
  scan: record<format.ScanStep>({ op: v.literal('scan'), site: index, object: index }),
  prototype: record<format.PrototypeStep>({
    op: v.literal('prototype'),
    site: index,
    object: index,
    lane: optional(index),
  }),
  construct: record<format.ConstructStep>({
    op: v.literal('construct'),
    construction: index,
    repeats: optional(index),
  }),
  fault: record<format.FaultStep>({ op: v.literal('fault'), fault: index }),
};

// A look-up by `op`: v.variant would try the kinds one by one for each step.
const stepsByOp = new Map<unknown, Schema<format.Step>>(Object.entries(steps));
const unknownStep = v.object({
  op: v.picklist(Object.keys(steps)),
}) as Schema<unknown> as Schema<never>;
const step = v.lazy((input) => stepsByOp.get((input as format.Step | null)?.op) ?? unknownStep);

const thrown = optional(record<format.Thrown>({ name: text, message: text }));
const calls = array(record<format.Caller>({ site: index, resumed: flag }));

const construction = record<format.Construction>({
  kind: oneOf({ instance: 0, static: 0 }),
  class: index,
  parent: optional(index),
  site: optional(index),
  count: positive,
  outcome: oneOf({ returned: 0, threw: 0, unfinished: 0 }),
  error: thrown,
  watched: flag,
  lacks: texts,
  cutAtDepth: optional(index),
  foldedSteps: optional(index),
  test: optional(text),
  steps: array(step),
});

const fault = record<format.Fault>({
  site: index,
  found: oneOf({ uninitialized: 0, undefined: 0, empty: 0 }),
  loadOrder: optional(index),
  time: optional(index),
  calls: optional(calls),
  count: positive,
  test: optional(text),
});

const lateUse = record<format.LateUse>({
  site: index,
  class: index,
  member: text,
  found: oneOf({ absent: 0, undefined: 0, null: 0 }),
  count: positive,
  construction: optional(index),
  usedAt: optional(index),
  declarations: array(index),
  lacks: optional(array(index)),
  calls,
  threw: flag,
  error: thrown,
  write: optional(
    record<format.LateWrite>({ site: optional(index), value: text, calls, sameTurn: flag }),
  ),
  test: optional(text),
});

const namedLine = { name: text, line: positive, column: positive };
const loadedModule = record<format.LoadedModule>({
  path: text,
  start: index,
  end: optional(index),
  imports: array(record<format.NamedLine>(namedLine)),
  declares: array(
    record<format.Declared>({ ...namedLine, kind: oneOf({ class: 0, enum: 0, variable: 0 }) }),
  ),
});
const loadedClass = record<format.LoadedClass>({
  name: text,
  path: text,
  line: positive,
  constructed: flag,
});

const cap = record<format.Cap>({
  kind: oneOf({ depth: 0, steps: 0, trace: 0 }),
  limit: index,
  dropped: index,
});

const trace = record<format.Trace>({
  version: v.picklist([1, 2]),
  run,
  files: array(record<format.SourceFile>({ path: text, text, imports: texts })),
  sites: array(site),
  classes: array(record<format.TracedClass>({ name: text, chain: array(chainLink) })),
  constructions: array(construction),
  faults: array(fault),
  imports: array(record<format.ImportEdge>({ from: text, to: text })),
  caps: array(cap),
  lateUses: optional(array(lateUse)),
  loaded: optional(array(loadedClass)),
  loadOrders: optional(array(record<format.LoadOrder>({ modules: array(loadedModule) }))),
});

function describe(issue: v.BaseIssue<unknown>): string {
  const path = (issue.path ?? [])
    .map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .slice(1);
  if (issue.input === undefined) return `${path} is missing`;
  const expected = issue.type === 'custom' ? issue.message : issue.expected;
  const received = issue.received.length > 40 ? `${issue.received.slice(0, 40)}…` : issue.received;
  return `${path} is ${received}, but must be ${expected}`;
}

/** Returns a copy that holds the format's properties and no others. */
export function checkShape(data: unknown): format.Trace {
  const result = v.safeParse(trace, data, { abortEarly: true });
  if (!result.success) throw damaged(describe(result.issues[0]));
  return result.output;
}

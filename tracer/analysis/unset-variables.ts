/** A module's variable that starts with nothing, and is used before the step that fills it. */
import type { Site, Trace } from '../trace/format.ts';
import { describeEffect, effectOfUse } from './effects.ts';
import { type FaultSighting, sightings } from './faults.ts';
import type { Related } from './finding.ts';
import { ImportGraph } from './import-cycle.ts';
import { throwsOverIt } from './late-uses.ts';
import { locationOf } from './lookup.ts';
import { advise, type Case, type Explanation, judge, type Rule } from './rule.ts';
import { callerChain, code, describeError, functionLabel } from './wording.ts';

interface UnsetUse extends FaultSighting {
  trace: Trace;
  variable: Site;
  /** The assignment that came later, or else one that would fill it. */
  write: number | undefined;
  /** The function in which that stands. */
  writer: Site | undefined;
  throws: boolean;
  /** What is used is a copy, which no assignment reaches. */
  isCopy: boolean;
}

/** `undefined` became part of a text or a number, where a value was to come. */
function spoils({ site, fault, writer, trace }: UnsetUse): boolean {
  // In `log('was ' + last); last = next`, nothing is the function's own first state.
  const isOwnState = !!writer && writer === trace.sites[site.within ?? -1];
  const isMeant = fault.found === 'null' && (site.usage !== 'text' || site.within !== undefined);
  const isPrinted = site.callee === 'console';
  return effectOfUse(site) === 'computed' && !!fault.write && !isOwnState && !isMeant && !isPrinted;
}

export const unsetVariableCases: Case<UnsetUse>[] = [
  {
    name: 'copes-without',
    level: 'ordinary',
    when: 'A variable that is filled later is only printed, or passed to a call that fails for another reason.',
    program: `let user; console.log('user:', user); user = 'Ada';`,
    applies: (use) => !use.throws && !spoils(use),
  },
  {
    name: 'copied-unset',
    level: 'error',
    when: 'A copy was taken before the variable was filled, as by `module.exports = { db }`.',
    program: `let db; const getDb = () => db; const copy = getDb(); db = {}; copy.name;`,
    applies: ({ isCopy }) => isCopy,
  },
  {
    name: 'filled-later',
    level: 'error',
    when: 'It starts with nothing, and the step that fills it has not got there.',
    program: `let win = null; const open = () => { win = {}; }; win.title;`,
    applies: () => true,
  },
];

function adviceFor({ trace, site, variable, writer, isCopy }: UnsetUse): ReturnType<typeof advise> {
  const name = code(variable.name!);
  if (isCopy)
    return advise(
      variable.binding === 'copied'
        ? `export a function that returns ${name}, and call it where the value is needed`
        : `look ${name} up where it is needed, and keep no copy`,
    );
  const call = writer?.name && code(functionLabel(trace, writer));
  return advise(
    call
      ? `call ${writer.async ? 'and await ' : ''}${call} before this`
      : `have this run after the assignment to ${name}`,
    site.within !== undefined &&
      `if this can come first, test ${name} and put the work off until it is set`,
  );
}

function whyOf({ trace, site, fault, variable, writer, isCopy }: UnsetUse): string {
  const name = code(variable.name!);
  const who = !writer
    ? 'the top level'
    : writer.name
      ? code(functionLabel(trace, writer))
      : 'a callback';
  if (isCopy)
    return `${variable.binding === 'copied' ? `The export of ${name}` : code(site.name!)} keeps the value that ${name} had when it was copied. What ${who} assigns later does not reach the copy.`;
  return `${name} starts with no value, and ${who} ${fault.write ? 'gives it one only afterwards' : 'would give it one, but has not got there'}.`;
}

function relatedTo({ trace, fault, variable, write, site, isCopy }: UnsetUse): Related[] {
  const name = code(variable.name!);
  const value = fault.write && fault.write.value !== '…' ? ` to ${code(fault.write.value)}` : '';
  const declaration = {
    label: `${name} is declared here, with no value`,
    at: locationOf(trace, fault.variable!),
  };
  if (write === undefined) return [declaration];
  const label = fault.write
    ? `${name} is set${value} here, ${isCopy ? 'after the copy was taken' : 'later'}`
    : `${name} would be set here`;
  const chain = callerChain(trace, fault.write?.calls ?? []);
  const assignment = { label, at: locationOf(trace, write), ...(chain.length > 0 && { chain }) };
  const isElsewhere = variable.file !== site.file && variable.file === trace.sites[write]!.file;
  return isElsewhere ? [assignment, declaration] : [assignment];
}

function explain(use: UnsetUse): Explanation {
  const { trace, site, fault, variable, throws, isCopy } = use;
  const name = code(variable.name!);
  const value = fault.found === 'null' ? 'null' : 'undefined';
  return {
    message: isCopy
      ? `${name} was copied before anything had set it, so the copy is ${code(value)}.`
      : `${name} is used before anything has set it, so it is ${code(value)}.`,
    why: whyOf(use),
    ...adviceFor(use),
    consequence: fault.error
      ? `This throws ${describeError(fault.error)}.`
      : describeEffect({ effect: throws ? 'throws' : 'computed', use: site }, value),
    throws: throws ? 'TypeError' : undefined,
    subject: variable.name,
    fault: trace.faults.indexOf(fault),
    chain: callerChain(trace, fault.calls ?? []),
    related: relatedTo(use),
    labels: {
      main: isCopy ? `The copy of ${name} is used here` : `${name} is used here, before it is set`,
      other: fault.write ? 'It is set only here' : 'It would be set here',
      underline: isCopy ? 'copied too early' : 'not set yet',
    },
  };
}

/** The recorder offers each variable of the imported name. A barrel may lie in between. */
function isImportOf(variable: Site, site: Site, trace: Trace, graph: ImportGraph): boolean {
  const pathOf = ({ file }: Site): string => trace.files[file]!.path;
  const target = graph.resolve(pathOf(site), site.from!);
  if (target === undefined || target === pathOf(variable)) return target !== undefined;
  return graph.reachable([target]).has(pathOf(variable));
}

export const unsetVariableRule: Rule = function* (replay) {
  const { trace } = replay;
  let graph: ImportGraph | undefined;
  for (const sighting of sightings(replay, 'class-use')) {
    const { site, fault, ownerName } = sighting;
    const variable = trace.sites[fault.variable ?? -1];
    if (!variable) continue;
    const isOwn = site.from === undefined;
    const write = fault.write?.site ?? fault.assignments?.[0];
    // No source map places the `exports.db = void 0` that a compiler makes of `export let db`.
    const home = trace.sites[write ?? -1] ?? variable;
    if (!isOwn && !isImportOf(home, site, trace, (graph ??= new ImportGraph(trace)))) continue;
    const use: UnsetUse = {
      ...sighting,
      trace,
      variable,
      write,
      writer: trace.sites[trace.sites[write ?? -1]?.within ?? -1],
      throws: fault.threw ? throwsOverIt(site, fault) : effectOfUse(site) === 'throws',
      isCopy:
        site.binding === 'copied' || (!isOwn && !fault.threw && variable.binding === 'copied'),
    };
    const verdict = judge(unsetVariableCases, use);
    if (!verdict) continue;
    yield {
      ...verdict,
      site: fault.site,
      className: ownerName ?? variable.name!,
      field: variable.name,
      record: fault,
      explain: () => explain(use),
    };
  }
};

/** `process.env.NAME` is read while modules load, and set only afterwards. */
import type { Site, Trace } from '../trace/format.ts';
import { describeEffect, type Effect, effectOfUse } from './effects.ts';
import { type FaultSighting, sightings } from './faults.ts';
import { locationOf } from './lookup.ts';
import { advise, type Case, type Explanation, judge, type Rule } from './rule.ts';
import { callerChain, code } from './wording.ts';

interface EarlyRead extends FaultSighting {
  trace: Trace;
  effect: Effect;
  /** The statement during which it was set. */
  setter: Site | undefined;
  /** The module whose top level was running then. */
  setIn: string | undefined;
}

const fileOf = (trace: Trace, { file }: Site): string => trace.files[file]!.path;
const isBranch = ({ usage }: Site): boolean => usage === 'condition' || usage === 'test';

export const lateEnvironmentCases: Case<EarlyRead>[] = [
  {
    name: 'environment-own-default',
    level: 'ordinary',
    when: 'A file tests or saves an environment variable, and then sets it itself.',
    program: `if (!process.env.MODE) process.env.MODE = 'test';`,
    applies: ({ trace, site, setter, setIn, effect, fault }) =>
      setter?.file === site.file && setter.name === fault.name
        ? effect !== 'computed' && effect !== 'throws'
        : isBranch(site) &&
          site.within === undefined &&
          setIn === fileOf(trace, site) &&
          site.ifUnset === 'acts',
  },
  {
    name: 'environment-restored',
    level: 'ordinary',
    when: 'The environment variable is set only for a while, as by a test.',
    program: `const zone = process.env.TZ; Object.assign(process.env, { TZ: 'UTC' }); delete process.env.TZ;`,
    applies: ({ fault }) => !!fault.undone,
  },
  {
    name: 'environment-same-way',
    level: 'observation',
    when: 'The value that the environment variable gets later would have led to the same.',
    program: `const port = process.env.PORT ?? '80'; Object.assign(process.env, { PORT: '80' });`,
    applies: ({ site, fault, effect }) =>
      effect === 'none' ||
      site.callee === 'console' ||
      (site.usage === 'fallback' && !!fault.isOperand) ||
      (site.usage === 'compare' && site.operand?.startsWith('"') === true && !fault.isOperand),
  },
  {
    name: 'environment-read-again',
    level: 'observation',
    when: 'The same code reads the environment variable again once it is set.',
    program: `const level = () => process.env.LEVEL ?? 'info'; level(); Object.assign(process.env, { LEVEL: 'all' }); level();`,
    applies: ({ site, fault, effect }) =>
      !!fault.ranAgain &&
      (site.within === undefined || effect === 'tested' || effect === 'handed-on'),
  },
  {
    name: 'environment-missed',
    level: 'warning',
    when: 'A test or a fallback goes by the missing environment variable.',
    program: `const port = process.env.PORT ?? '80'; Object.assign(process.env, { PORT: '443' });`,
    applies: ({ effect }) => effect === 'tested',
  },
  {
    name: 'environment-set-later',
    level: 'error',
    when: 'The missing environment variable is used or kept.',
    program: `const url = 'https://' + process.env.HOST; process.env.HOST = 'shop.test';`,
    applies: () => true,
  },
];

function explain({ trace, site, fault, effect, setter, setIn }: EarlyRead): Explanation {
  const name = code(`process.env.${fault.name}`);
  const file = fileOf(trace, site);
  const setterFile = setter ? fileOf(trace, setter) : setIn;
  const isImported = setterFile !== undefined && setterFile !== file;
  const when = setIn === undefined ? 'later' : `later, while ${code(setIn)} runs`;
  return {
    message: `${name} is read before it is set, so it is ${code('undefined')}.`,
    why: isImported
      ? `This runs while ${code(file)} loads, and ${code(setterFile)} sets the variable only afterwards. A module's imports all run before its own first statement.`
      : `This runs while modules load, and the variable is set only afterwards.`,
    ...advise(
      setterFile === file
        ? 'set the environment above this'
        : `set the environment in a module of its own, and make that the entry point's first import`,
      `start Node with ${code('--env-file')}`,
      `read ${name} in a function, when the value is needed`,
    ),
    consequence:
      describeEffect({ effect, use: site }) ??
      (effect === 'tested'
        ? 'The test goes by the missing value.'
        : `The code goes on with ${code('undefined')}.`),
    throws: effect === 'throws' ? 'TypeError' : undefined,
    subject: fault.name,
    fault: trace.faults.indexOf(fault),
    chain: callerChain(trace, fault.calls ?? []),
    related: [
      setter
        ? { label: `${name} is set here, later`, at: locationOf(trace, fault.write!.site!) }
        : { label: `Code that is not traced sets ${name} ${when}` },
    ],
    labels: {
      main: `${code(fault.name!)} is read here, before it is set`,
      other: 'It is set only here',
      underline: 'not set yet',
    },
  };
}

export const lateEnvironmentRule: Rule = function* (replay) {
  const { trace } = replay;
  for (const sighting of sightings(replay, 'class-use')) {
    const { site, fault, ownerName } = sighting;
    const { name, write, writeTime = 0, loadOrder = -1 } = fault;
    if (name === undefined) continue;
    const effect = effectOfUse(site);
    const read: EarlyRead = {
      ...sighting,
      trace,
      // `const key = process.env.KEY` may be dereferenced much later, or never.
      effect: effect === 'throws' && site.indirect ? 'handed-on' : effect,
      setter: trace.sites[write?.site ?? -1],
      setIn: trace.loadOrders?.[loadOrder]?.modules.findLast(
        ({ start, end = Infinity }) => start < writeTime && writeTime < end,
      )?.path,
    };
    const verdict = judge(lateEnvironmentCases, read);
    if (!verdict) continue;
    yield {
      ...verdict,
      site: fault.site,
      className: ownerName ?? name,
      field: name,
      record: fault,
      explain: () => explain(read),
    };
  }
};

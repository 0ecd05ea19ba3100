import type { LateUse, Site } from '../../trace/format.ts';
import type { Related } from '../finding.ts';
import { hookAfter, hookNamed, injects, isFilledByFramework } from '../frameworks.ts';
import type { History } from '../history.ts';
import { isBypassed, isStatic, lateMatch, type LateRead, lateReads } from '../late-uses.ts';
import { locationOf } from '../lookup.ts';
import { storesOf } from '../members.ts';
import { advise, type Case, type Explanation, judge, type Kind, type Rule } from '../rule.ts';
import { unsetReads } from '../unset-reads.ts';
import { callerChain, code, functionLabel } from '../wording.ts';

type Reasoning = Pick<Explanation, 'why' | 'fix' | 'remedies'>;

interface UnreadyRead extends LateRead {
  /** The write that came later, or else one that would set the member. */
  write: number | undefined;
  /** The function in which that write stands. */
  writer: Site | undefined;
  /** The read is part of an assignment to the same member. */
  buildsOnIt: boolean;
  histories: History[];
}

interface UnreadyCase extends Case<UnreadyRead> {
  reason?(read: UnreadyRead, field: string): Reasoning;
}

const readers = ({ trace, use }: LateRead): Site[] =>
  use.calls.map(({ site }) => trace.sites[site]!);
const decoratorOf = ({ field }: LateRead): string | undefined => field?.decorators?.[0];
const setterOf = (read: LateRead): Site | undefined =>
  readers(read).find(({ kind }) => kind === 'setter');
const callOf = ({ trace, writer }: UnreadyRead): string => code(functionLabel(trace, writer!));

/** Outside constructions, only the start of an async method is recorded. */
function hasNotRun(read: UnreadyRead, field: string): string {
  const { trace, use, writer } = read;
  const hook = hookNamed(writer!.name);
  const sets = `${callOf(read)} sets ${field}`;
  if (readers(read).includes(writer!)) return `${sets}, but only further on.`;
  if (use.uncalled?.some((site) => trace.sites[site] === writer))
    return hook
      ? `${sets}. ${hook.framework} calls it, and has not done so yet.`
      : `${sets}, and it has not been called yet.`;
  return `${sets}, but has not got there for this ${isStatic(trace, use) ? 'class' : 'object'}.`;
}

function runFirst(read: UnreadyRead, field: string): string {
  const { name, async: isAsync } = read.writer!;
  const hook = hookNamed(name);
  if (readers(read).includes(read.writer!)) return `set ${field} above this`;
  if (!hook) return `call ${isAsync ? 'and await ' : ''}${code(`${name}()`)} before this`;
  return hook.next
    ? `do this work in ${code(`${hook.next}()`)}, or at any time after it`
    : `skip this work while ${field} is unset, and do it at the end of ${code(`${name}()`)}`;
}

const testFirst = (field: string): string =>
  `if it may be missing here, test ${field} before using it`;

/** The constructor left an async function waiting, or set up a callback, that makes the write. */
function isStartedByConstructor({ trace, history, writer, use }: UnreadyRead): boolean {
  if (!writer) return false;
  const started = history?.calls ?? [];
  const isStarted = (site: Site): boolean => started.some((call) => call.site === site);
  const callers = use.write?.calls.map(({ site }) => trace.sites[site]!) ?? [];
  const waiting = started.flatMap(({ site, exit }) => (exit?.paused ? [site] : []));
  const leadsToIt = (site: Site): boolean =>
    site === writer || callers.includes(site) || !!site.calls?.includes(writer.name ?? '');
  // `load().then((value) => { this.value = value; })`, in the constructor or in a method that it calls.
  const isCallback = isStarted(writer) && !use.write?.sameTurn && callers.at(-1) !== writer;
  return (
    waiting.some(leadsToIt) ||
    isCallback ||
    (writer.kind === 'function' &&
      !writer.name &&
      writer.owner !== undefined &&
      isInConstruction(writer))
  );

  function isInConstruction(closure: Site): boolean {
    const owner = trace.sites[closure.owner!]!;
    const hosts = [
      ...(owner.members ?? []).map((index) => trace.sites[index]!),
      ...(history?.constructors ?? []).map(({ site }) => site),
    ];
    const above = hosts.filter(
      ({ kind, owner, line }) =>
        kind !== 'write' && owner === closure.owner && line <= closure.line,
    );
    const host = above.sort((a, b) => a.line - b.line || a.column - b.column).at(-1);
    return (
      !!host &&
      (host.kind === 'constructor' || (host.kind === 'field' && !host.callable) || isStarted(host))
    );
  }
}

/** Something is meant to set it before use: a method that works out its value, or whoever a type relies on. */
function isExpected({ field, writer, write, use }: UnreadyRead): boolean {
  if (write === undefined) return !!field?.typed && !field.optional;
  const isSetUp = writer?.kind === 'method' || writer?.kind === 'function';
  // `setTag(tag) { this.tag = tag; }` need never be called.
  const storesArgument = writer?.parameterUses?.some(
    ({ usage, into, boxed }) => usage === 'store' && into === use.member && boxed === undefined,
  );
  return isSetUp && (!!writer.async || !storesArgument || !!use.write);
}

/** The construction stored a member of another object too early, which is the finding. */
function holdsEarlyCopy({ history, histories, use }: UnreadyRead): boolean {
  const store = history && storesOf(history, use.member).at(-1);
  return (
    !!store &&
    histories.some((owner) =>
      unsetReads(owner).some(
        ({ fate, later, product }) => fate === 'remains' && later && product === store,
      ),
    )
  );
}

/** A framework caught the error, so it is not known to be about this argument. */
function failedUnseen(read: UnreadyRead): boolean {
  const { site, use, effect } = read;
  const hasFailed = site.usage === 'argument' && effect === 'none' && use.threw && !use.error;
  return !!hasFailed && isStartedByConstructor(read);
}

const constructorCannotWait = ({ className }: UnreadyRead, field: string): Reasoning => ({
  why: `The constructor starts the work that sets ${field}, but a constructor cannot wait, so ${code('new')} returns before that work is done.`,
  ...advise(
    `make objects with a static async factory (${code(`await ${className}.create()`)}) that waits for the work before it returns`,
    `keep the promise (${code('this.ready = …')}) and ${code('await this.ready')} before using ${field}`,
  ),
});

const setElsewhere = ({ use, className }: UnreadyRead, field: string): Reasoning => ({
  why: `${code(className)}'s construction gives ${field} no value, and ${use.write ? 'the code that does runs after this' : 'nothing has set it since'}.`,
  ...advise(`set ${field} before this, best as a constructor argument`, testFirst(field)),
});

const cases: UnreadyCase[] = [
  {
    name: 'no-effect',
    level: 'ordinary',
    when: 'The member is tested, copied or printed, or is optional or `null` and only goes into text.',
    program: `class A { note?: string; } log('note: ' + new A().note);`,
    applies: (read) => read.effect === 'none' && !failedUnseen(read),
  },
  {
    name: 'cleared',
    level: 'ordinary',
    when: 'It had a value and was cleared. Or it was wiped or copied too early, which is a finding of its own.',
    program: `class A { lines = []; } const a = new A(); Object.assign(a, { lines: undefined }); a.lines.length;`,
    applies: (read) =>
      holdsEarlyCopy(read) ||
      (!!read.history &&
        storesOf(read.history, read.use.member).some(
          ({ step }) => (!step.undefined && !step.null) || step.replaced !== undefined,
        )),
  },
  {
    name: 'optional-argument',
    level: 'ordinary',
    when: 'It was passed to a call that threw, but it is a setting that may be left out, so the cause is likely another.',
    program: `class A { setTag(tag) { this.tag = tag; } log(item) { write(item, this.tag); } } const write = (item, tag) => item.name; new A().log(null);`,
    applies: (read) => read.site.usage === 'argument' && !isExpected(read),
  },
  {
    name: 'passed-too-early',
    level: 'warning',
    when: 'Work that the constructor started had not set it, and a call that it was passed to threw an error that no traced code caught.',
    program: `class A { constructor() { this.open(); } async open() { this.all = await []; } list() { return Array.from(this.all); } } const a = new A(); new Promise(() => a.list()).then(log, log);`,
    applies: failedUnseen,
    reason: constructorCannotWait,
  },
  {
    name: 'static-not-set',
    level: 'error',
    when: 'It is a static member, and the code that sets it has not got there.',
    program: `class A { static db: { name: string }; static async open() { A.db = await { name: '' }; } } A.open(); A.db.name;`,
    applies: ({ trace, use }) => isStatic(trace, use),
    reason(read, field) {
      const { name, async: isAsync } = read.writer ?? {};
      return {
        why: name
          ? hasNotRun(read, field)
          : `${code(read.className)}'s definition gives ${field} no value, and nothing has set it since.`,
        ...advise(
          name && runFirst(read, field),
          isAsync
            ? `keep the promise of its value in ${field}, and await that wherever it is used`
            : `give ${field} its value where it is declared`,
        ),
      };
    },
  },
  {
    name: 'async-constructor',
    level: 'error',
    when: 'Async work that the constructor started has not finished.',
    program: `class A { constructor() { this.open(); } async open() { await 0; this.db = {}; } } new A().db.name;`,
    applies: isStartedByConstructor,
    reason: constructorCannotWait,
  },
  {
    name: 'not-injected',
    level: 'error',
    when: 'It has a decorator, and whatever that stands for has not filled it in.',
    program: `const inject = () => () => {}; class A { @inject() db!: { name: string }; } new A().db.name;`,
    applies: (read) => decoratorOf(read) !== undefined && !read.writer && !setterOf(read),
    reason(read, field) {
      const decorator = decoratorOf(read)!;
      if (isFilledByFramework(decorator))
        return {
          why: `This code runs before the framework has filled in ${field}.`,
          ...advise(`do this work in ${hookAfter(decorator)}, which runs once ${field} is set`),
        };
      if (!injects(decorator)) return setElsewhere(read, field);
      return {
        why: read.use.write
          ? `The container fills in ${field} only after this code has run.`
          : `${code(`@${decorator}`)} only marks ${field}. A container fills it in, and none did for this object, as happens when it is made with ${code('new')}.`,
        ...advise(
          !read.use.write &&
            `get the ${code(read.className)} from the container, not with ${code('new')}`,
          `inject ${field} through a constructor parameter`,
        ),
      };
    },
  },
  {
    name: 'hook-too-early',
    level: 'error',
    when: 'A setter needs it, and runs first.',
    program: `class A { unit!: string; set amount(n) { log(n + this.unit); } } Object.assign(new A(), { amount: 5, unit: 'kg' });`,
    applies: (read) => setterOf(read) !== undefined,
    reason(read, field) {
      const { name } = setterOf(read)!;
      const decorator = decoratorOf(read);
      const hook = decorator === 'Input' ? code('ngOnChanges()') : hookAfter(decorator ?? '');
      return {
        why: `${name ? `The setter for ${code(name)}` : 'A setter'} runs as soon as its member is assigned, and ${field} is assigned after it, if at all.`,
        ...advise(
          isFilledByFramework(decorator) &&
            `do this work in ${hook}, which runs once ${field} is set`,
          hookNamed(read.writer?.name) && runFirst(read, field),
          'have the setter only store its value, and work out the rest in a getter',
        ),
      };
    },
  },
  {
    name: 'started-in-wrong-order',
    level: 'error',
    when: "One object's start-up hook needs what the same hook of another sets.",
    program: `class A { async start() { this.n = await 1; } } class B { start(a) { log(a.n + 1); } } const a = new A(); a.start(); new B().start(a);`,
    applies: (read) =>
      !!read.writer?.name &&
      readers(read).some(
        ({ name, owner }) => name === read.writer!.name && owner !== read.writer!.owner,
      ),
    reason(read, field) {
      const start = code(`${read.writer!.name}()`);
      const next = hookNamed(read.writer!.name)?.next;
      return {
        why: `${callOf(read)} sets ${field}, and nothing makes this ${start} wait for it.`,
        ...advise(
          `use ${field} in a hook that runs once every ${start} has finished${next ? `, such as ${code(`${next}()`)}` : ''}`,
          `have ${code(read.className)} keep a promise of its start-up, and await that here`,
        ),
      };
    },
  },
  {
    name: 'set-up-not-finished',
    level: 'error',
    when: 'The method that sets it has not been called, or not been awaited.',
    program: `class A { async init() { this.db = await {}; } } const a = new A(); a.init(); a.db.name;`,
    applies: ({ writer }) => writer?.kind === 'method' && writer.name !== undefined,
    reason(read, field) {
      const { name, async: isAsync } = read.writer!;
      const isOwn = !hookNamed(name) && !readers(read).includes(read.writer!);
      return {
        why: hasNotRun(read, field),
        ...advise(
          runFirst(read, field),
          isOwn
            ? `make objects with a static ${isAsync ? 'async ' : ''}factory that does so, and keep the constructor private`
            : !isAsync && `set ${field} in the constructor`,
        ),
      };
    },
  },
  {
    name: 'no-first-value',
    level: 'error',
    when: 'Its new value is made from its old one, as with `+=`, and its class never gives it a first value.',
    program: `class A { add() { this.count += 1; } } new A().add();`,
    applies: ({ buildsOnIt, write }) => buildsOnIt && write === undefined,
    reason: (_, field) => ({
      why: `This builds on the old value of ${field}, and nothing gives it a first one.`,
      ...advise(`give ${field} a first value in its declaration or in the constructor`),
    }),
  },
  {
    name: 'set-later',
    level: 'error',
    when: 'Other code sets it later, or nothing does.',
    program: `class A { size!: number; } const a = new A(); log(a.size * 2); a.size = 1;`,
    applies: () => true,
    reason: setElsewhere,
  },
];

function otherHalf({ trace, use, write, field }: UnreadyRead): Related[] {
  const name = code(use.member);
  if (use.write) {
    const { site, value, calls } = use.write;
    const chain = callerChain(trace, calls);
    if (site !== undefined)
      return [
        {
          label: `${name} is set to ${code(value)} here, later`,
          at: locationOf(trace, site),
          chain,
        },
      ];
  }
  const declaration =
    use.declarations.find((index) => trace.sites[index] === field) ?? use.declarations[0];
  const index = use.write ? declaration : (write ?? declaration);
  if (index === undefined && !use.write) return [];
  const label = use.write
    ? `Code that is not traced sets ${name} to ${code(use.write.value)}, later`
    : `${name} ${write === undefined ? 'is declared' : 'would be set'} here`;
  return [{ label, ...(index !== undefined && { at: locationOf(trace, index) }) }];
}

const userOf = ({ trace, use: { usedAt } }: UnreadyRead): Related[] =>
  usedAt === undefined ? [] : [{ label: 'The value is used here', at: locationOf(trace, usedAt) }];

function explain(read: UnreadyRead): Explanation {
  const field = code(read.use.member);
  const verb = read.site.usage === 'call' ? 'called' : 'used';
  return {
    message: `${field} is ${verb} before anything has set it, so it is ${code(read.use.found === 'null' ? 'null' : 'undefined')}.`,
    ...cases.find(({ applies }) => applies(read))!.reason!(read, field),
    related: [...otherHalf(read), ...userOf(read)],
    labels: {
      main: `${field} is ${verb} here, before it is ready`,
      other: read.use.write ? 'It is set only here' : 'It would be set here',
      underline: 'not set yet',
    },
  };
}

const encloses = (outer: Site, { file, line, column }: Site): boolean =>
  outer.file === file &&
  (outer.line - line || outer.column - column) <= 0 &&
  (outer.endLine - line || outer.endColumn - column) > 0;

/** The write that `this.count += 1` or `this.all = [...this.all, item]` makes is not what the read should have waited for. */
function withoutOwnUpdate({ trace, site, use }: LateRead): LateUse {
  const isOwn = (index: number | undefined): boolean => {
    const other = trace.sites[index ?? -1];
    return other?.kind === 'write' && encloses(other, site);
  };
  const { write, ...rest } = use;
  const declarations = use.declarations.filter((index) => !isOwn(index));
  return { ...rest, declarations, ...(write && !isOwn(write.site) && { write }) };
}

function withWriter(late: LateRead, histories: History[]): UnreadyRead {
  const { trace, history } = late;
  const use = withoutOwnUpdate(late);
  const ranInConstruction = new Set(
    history && storesOf(history, use.member).map(({ step }) => step.site),
  );
  const setsIt = (index: number): boolean => {
    const { kind, literal } = trace.sites[index]!;
    return (
      kind === 'write' &&
      literal !== 'null' &&
      literal !== 'undefined' &&
      !ranInConstruction.has(index)
    );
  };
  const write = use.write ? use.write.site : use.declarations.find(setsIt);
  const writer = trace.sites[trace.sites[write ?? -1]?.within ?? -1];
  const buildsOnIt =
    late.site.usage === 'update' || use.declarations.length < late.use.declarations.length;
  return { ...late, use, write, writer, buildsOnIt, histories };
}

const rule: Rule = function* (replay) {
  for (const late of lateReads(replay)) {
    const read = withWriter(late, replay.histories);
    const verdict = !isBypassed(late) && judge(cases, read);
    if (verdict) yield lateMatch(late, verdict, () => explain(read));
  }
};

export const readBeforeReady: Kind = {
  entry: {
    title: 'Used before it is ready',
    severity: 'error',
    meaning:
      'After construction, a member or a static that has held nothing but `undefined` or `null` is dereferenced or called, or passed to a call that throws a `TypeError` over it. Or it is `undefined`, not optional, and goes into text or arithmetic. Its class declares or assigns it. The other half is the later write, or else the code that would make it.',
    pointsAt: 'the read',
    example: `class Radio {
  channel!: { send(text: string): void };
  constructor() {
    this.tune();
  }
  async tune() {
    this.channel = await Promise.resolve({ send() {} });
  }
}
new Radio().channel.send('hello'); // TypeError`,
    fixes: [
      'If the constructor starts async work, make objects with a static async factory, or await a `ready` promise.',
      'If a method such as `init()` sets it, await that first.',
      'If a setter or a lifecycle hook reads it, move the work to a later hook.',
      'If it is injected, get the object from the container.',
    ],
  },
  rule,
  cases,
};

/** The explanation that `class-before-init` and `variable-before-init` share. */
import { type EarlyBinding, isRequired } from './early-bindings.ts';
import { describeEffect } from './effects.ts';
import type { ImportCycle, Related } from './finding.ts';
import { advise, type Explanation, type Level, type Match } from './rule.ts';
import { exceptionAfter, spansAround } from './spans.ts';
import { callerChain, code, describeError } from './wording.ts';

type Reasoning = Pick<Explanation, 'why' | 'fix' | 'remedies'>;

function putOff({ site, name, ownerName }: EarlyBinding): string | undefined {
  if (site.usage === 'extends') return undefined;
  if (site.context === 'metadata')
    return `keep ${code(name)} out of the emitted metadata: give the member a type alias or wrapper in its place (${code(`Related<${name}>`)}, with ${code('type Related<T> = T')}), and name the class in the decorator through a function`;
  if (site.context === 'decorator')
    return `give the decorator a function that it calls later, such as ${code(`() => ${name}`)} or ${code(`forwardRef(() => ${name})`)}, if it takes one`;
  return `put off the use of ${code(name)}, with a ${ownerName ? 'getter' : 'function'} that is called later`;
}

/** Moving the user elsewhere would not help: `class Circle extends Shape` needs `Shape` from any module. */
function breakCycle({ name, file }: EarlyBinding, files: string[], definer = ''): string {
  const next = files.includes(definer) ? files[files.indexOf(definer) + 1]! : undefined;
  return next
    ? `break the cycle: split ${code(definer)} in two, so that the part with ${code(name)} does not import ${code(next)}, and import ${code(name)} from that part`
    : `break the cycle: import ${code(name)} from a module that does not lead back to ${code(file)}`;
}

function inCycle(binding: EarlyBinding, { files, path, definedIn }: ImportCycle): Reasoning {
  const { site, source, name, file, isStale, fault } = binding;
  const [first, importer, entry] = [code(files[0]!), code(files.at(-2)!), path[0]!];
  const start =
    entry === files[0]
      ? `Loading starts at ${first}`
      : `From the entry point ${code(entry)}, loading reaches ${first} first`;
  const definer = code(definedIn ?? source!.file ?? files[1]!);
  const effect =
    isStale || fault.found === 'empty'
      ? `${code('require')} gives ${code(file)} what ${definer} had exported by then, and that stays as it was`
      : `${code(file)} runs before ${definer} has provided ${code(name)}`;
  const metadata =
    site.context === 'metadata'
      ? ` ${code('emitDecoratorMetadata')} turns this type into a use of the class.`
      : '';
  return {
    why: `The imports form a cycle: ${files.map(code).join(' → ')}. ${start}, and the import in ${importer} closes the cycle. So ${effect}.${metadata}`,
    ...advise(
      source!.isAvoidable && {
        text: definedIn
          ? `import ${code(name)} from ${code(definedIn)}, not through ${code(site.from!)}`
          : `if ${code(site.from!)} only passes ${code(name)} on, import it from the file that defines it`,
        remedy: { type: 'import-directly' },
      },
      isStale && `move the ${code('require')} into the function that uses ${code(name)}`,
      !isRequired(site) && putOff(binding),
      breakCycle(binding, files, definedIn ?? source!.file),
    ),
  };
}

/** The missing class never ran, so only its text can tell whether it mentions the class that uses it. */
function mentionsUser({ name, ownerName, trace, site }: EarlyBinding): boolean {
  const { text } = trace.files[site.file]!;
  const start = ownerName ? text.indexOf(`class ${name} `) : -1;
  return (
    start >= 0 &&
    text
      .slice(start)
      .split(/\n(?=\S)/)[0]!
      .split(/[^\w$]+/)
      .includes(ownerName!)
  );
}

/** `const shop = new Shop()`, where making the shop reads `shop`. */
export function isBeingBuilt({ trace, site, event, fault }: EarlyBinding): boolean {
  if (fault.inOwnValue) return true;
  return (
    !!event &&
    spansAround(event).some(({ ref }) => {
      const made = trace.sites[trace.constructions[ref.construction]!.site ?? -1];
      return made?.file === site.file && made.line === site.declaredAt;
    })
  );
}

function inOneFile(binding: EarlyBinding): Reasoning {
  const { name, ownerName, event, isClass } = binding;
  const used = code(name);
  if (isBeingBuilt(binding))
    return {
      why: `This runs while the value for ${used} is being made, and ${used} is assigned only once that has returned.`,
      ...(event
        ? advise(putOff(binding), 'pass in what it needs as an argument')
        : advise(
            `use the object that the callback is given, as an argument or as ${code('this')}, in place of ${used}`,
            `have this run once ${used} is assigned`,
          )),
    };
  const statics =
    event && spansAround(event).findLast(({ site }) => site.static && site.kind === 'field');
  const trigger =
    statics && statics.site !== event.span?.site
      ? ` This code runs so early because of the static ${code(statics.site.name ?? 'initializer')}.`
      : '';
  const why = `A ${isClass ? 'class' : 'variable'} exists only once its definition has run, and that of ${used} has not run yet.${trigger}`;
  const proviso = mentionsUser(binding)
    ? `, unless it needs ${code(ownerName!)} in turn: then no order works`
    : '';
  const runsEarly = binding.fault.calls?.some(
    ({ site }) => binding.trace.sites[site]!.static !== true,
  );
  const user = runsEarly
    ? 'the code that leads here'
    : ownerName && ownerName !== name
      ? code(ownerName)
      : 'this use';
  return {
    why,
    ...advise(
      {
        text: `move the definition of ${used} above ${user}${proviso}`,
        remedy: { type: 'move-definition' },
      },
      putOff(binding),
    ),
  };
}

function reason(binding: EarlyBinding): Reasoning {
  const { cycle, site, name } = binding;
  if (cycle) return inCycle(binding, cycle);
  if (site.from === undefined) return inOneFile(binding);
  return {
    why: `${code(site.from)} has not provided ${code(name)} at this point: it is still loading, as in an import cycle, or it does not export that name.`,
    ...advise(
      `check that ${code(site.from)} exports ${code(name)}, and that nothing it imports leads back to this file`,
      putOff(binding),
    ),
  };
}

function explain(binding: EarlyBinding): Explanation {
  const { trace, site, fault, event, ownerName, name, effect, cycle, declaration } = binding;
  const used = code(name);
  const error = event && exceptionAfter(trace, event)?.error;
  const throws =
    effect !== 'throws'
      ? undefined
      : fault.found === 'uninitialized'
        ? 'ReferenceError'
        : 'TypeError';
  const use =
    site.usage === 'extends'
      ? `${code(ownerName ?? 'A class')} extends ${used}, which`
      : `${used} is used here, but`;
  const related: Related[] = [
    ...(declaration ? [{ label: `${used} is defined here, later`, at: declaration }] : []),
    ...(cycle?.closedBy ? [{ label: 'This import closes the cycle', at: cycle.closedBy }] : []),
  ];
  return {
    message: binding.isStale
      ? `${use} was not defined yet when it was required.`
      : `${use} is not defined yet.`,
    ...reason(binding),
    consequence: throws
      ? `This throws ${error ? describeError(error) : `a ${code(throws)}`}.`
      : describeEffect(
          { effect, use: site },
          fault.found === 'empty' && !site.member ? '{}' : 'undefined',
        ),
    throws,
    subject: name,
    cycle,
    fault: trace.faults.indexOf(fault),
    chain: event ? undefined : callerChain(trace, fault.calls ?? []),
    related,
    labels: {
      main: binding.isStale
        ? `${used} still holds what ${code('require')} gave`
        : `${used} is used here, before it is defined`,
      other: binding.isStale ? 'It is exported too late' : 'It is defined only here',
      underline: 'not defined yet',
    },
  };
}

export function bindingMatch(
  binding: EarlyBinding,
  verdict: { case: string; level: Level },
): Match {
  const { fault, event, history, ownerName, name, isClass } = binding;
  return {
    ...verdict,
    site: fault.site,
    className: ownerName ?? name,
    field: isClass ? undefined : name,
    history,
    event,
    record: fault,
    explain: () => explain(binding),
  };
}

/** A binding that is merely undefined or empty is a matter of order only if a cycle or hoisting made it so. */
export function hasOtherCause({
  fault,
  site,
  source,
  cycle,
  effect,
  isStale,
  isReplaced,
  isUnknown,
  declaration,
}: EarlyBinding): boolean {
  if (fault.found === 'uninitialized' || site.usage === 'extends') return false;
  if (!source) return effect === 'tested' || effect === 'none';
  if (!cycle) return site.binding !== 'class' || effect !== 'throws';
  // A misspelt name is missing with or without the cycle.
  if (isStale && isUnknown && fault.found !== 'empty') return true;
  if (effect === 'throws' || effect === 'computed' || site.binding === 'copied') return false;
  // Exports that are filled in later may be kept and used later. `module.exports = …` leaves them behind.
  if (fault.found === 'empty' && !site.member) return !isReplaced;
  return isStale && !declaration && fault.found !== 'empty';
}

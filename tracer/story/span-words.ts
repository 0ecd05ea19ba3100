import type { ChainLink, EnterStep, Site } from '../trace/format.ts';
import type { Span } from './story.ts';
import { capitalized, code, listOf, valueWords, type Words } from './words.ts';

/** What is known about a span as it opens. */
export interface Opening {
  step: EnterStep;
  site: Site;
  /** The class that owns the code, if one does. */
  owner: string | undefined;
  /** The class above the owner in the chain. */
  base: string | undefined;
  /** Names the code that was running until now. */
  caller: string;
  /** `new Class`, if this span begins the story. */
  begins: string | undefined;
  virtual: boolean;
}

export interface SpanWords extends Words {
  kind: Span['kind'];
  spanLabel: string;
  /** Names the span's code in a sentence. */
  actor: string;
}

function constructorWords({
  step,
  site,
  owner = site.name ?? 'the class',
  begins,
}: Opening): SpanWords {
  const actor = `${code(owner)}'s constructor`;
  const which = site.implicit ? `${code(owner)}'s implicit constructor` : actor;
  const given = step.args?.length ? ` with ${listOf(step.args.map(valueWords))}` : '';
  return {
    kind: 'constructor',
    spanLabel: 'constructor',
    label: begins ?? `${owner} constructor`,
    sentence: begins ? `${code(begins)} calls ${which}${given}.` : `${which} starts${given}.`,
    actor,
  };
}

function superWords({ site, owner = 'the class', base }: Opening, es5: boolean): SpanWords {
  const callee = es5 ? (site.name ?? base) : base;
  const label = es5 && callee ? `${callee}.call(this)` : 'super()';
  const target = callee ? code(callee) : 'its base';
  return {
    kind: 'super',
    spanLabel: label,
    label,
    sentence: es5
      ? `${code(owner)} runs ${target} on the new object.`
      : `${code(owner)} calls ${code(label)}: ${target} runs first, and ${code(owner)}'s own fields wait until it returns.`,
    actor: `${code(owner)}'s call of ${code(label)}`,
  };
}

function callWords({ site, owner, caller, virtual }: Opening): SpanWords {
  const { kind, name } = site;
  const isAccessor = kind === 'getter' || kind === 'setter';
  const member = kind === 'function' || !owner ? name : `${owner}.${name}`;
  let spanLabel = name ? `${name}()` : 'callback';
  let actor = name ? code(`${member}()`) : 'a callback';
  if (isAccessor) {
    spanLabel = name ? `${kind.slice(0, 3)} ${name}` : kind;
    actor = name ? `the ${kind} ${code(member!)}` : `a ${kind}`;
  }
  const early = virtual && owner ? `, before ${code(owner)} has initialized its fields` : '';
  return {
    kind: 'call',
    spanLabel,
    label: isAccessor ? spanLabel : `call ${spanLabel}`,
    sentence: `${capitalized(caller)} ${isAccessor ? 'runs' : 'calls'} ${actor}${early}.`,
    actor: name || isAccessor ? actor : 'the callback',
  };
}

export function spanWords(entry: Opening, es5: boolean): SpanWords {
  const name = entry.site.name ?? '[computed]';
  const owner = code(entry.owner ?? 'the class');
  const plain = (
    kind: Span['kind'],
    label: string,
    actor: string,
    sentence: string,
  ): SpanWords => ({
    kind,
    spanLabel: label,
    label,
    actor,
    sentence,
  });
  switch (entry.site.kind) {
    case 'constructor':
      return constructorWords(entry);
    case 'super':
      return superWords(entry, es5);
    case 'class':
      return plain(
        'constructor',
        'statics',
        owner,
        `${owner} is defined, and its statics run from top to bottom.`,
      );
    case 'body':
      return plain(
        'body',
        'body',
        `${owner}'s constructor`,
        `The body of ${owner}'s constructor runs.`,
      );
    case 'field':
    case 'parameter-property':
      return plain(
        'field',
        `${name} = …`,
        `the initializer of ${code(name)}`,
        `${owner} starts to work out the value of ${code(name)}.`,
      );
    case 'default-argument':
      return plain(
        'default-argument',
        `default ${name}`,
        `the default of ${code(name)}`,
        `No ${code(name)} was passed to ${owner}, so its default is evaluated.`,
      );
    case 'static-block':
      return plain(
        'static-block',
        'static { }',
        `${owner}'s static block`,
        `A static block of ${owner} runs.`,
      );
    default:
      return callWords(entry);
  }
}

/** `links` are untraced classes in a row, base first. */
export function untracedWords(links: ChainLink[]): SpanWords {
  const { name, builtin } = links.at(-1)!;
  const bases = links.slice(0, -1).reverse();
  const along = bases.length > 0 ? ` (with ${listOf(bases.map((link) => code(link.name)))})` : '';
  return {
    kind: 'untraced',
    spanLabel: `${name} (${builtin ? 'built in' : 'not traced'})`,
    label: `${name} constructor`,
    sentence: `${code(name)}'s constructor runs${along}; it is ${builtin ? 'built in' : 'not traced'}, so the trace shows only what it stores and which traced code it calls.`,
    actor: `${code(name)}'s constructor`,
  };
}

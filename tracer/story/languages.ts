/** How C#, Java and Kotlin would order a recorded construction. These are models, not runs. */
import {
  memberOf,
  simulate,
  type Member,
  type ModelledLanguage,
  type ModelRead,
} from './language-reads.ts';
import { phasesOf, type Phase } from './phases.ts';
import type { Story } from './story.ts';
import { code } from './words.ts';

export type Language = 'JavaScript' | ModelledLanguage;

export interface LanguageModel {
  language: Language;
  /** True for JavaScript. The others model their language's rule and must be labelled so. */
  recorded: boolean;
  /** The language's rule, in a sentence or two. */
  rule: string;
  /** How the classes are taken to be written in it. Left out for JavaScript. */
  translation?: string;
  /** The same objects in every model, in this language's order. */
  phases: Phase[];
  /** The early and the overridden reads: the same ones, in the same order, in every model. */
  reads: ModelRead[];
}

const RULES: Record<Language, string> = {
  JavaScript:
    'Each class runs its field initializers and then its constructor body, base first. An early read gives `undefined`.',
  'C#': 'All field initializers run first, from the derived class to the base. Then the constructor bodies run, base first.',
  Java: 'The order is that of JavaScript, but every field exists from the start, so an early read gives `0`, `false` or `null`. A `final` constant always has its value.',
  Kotlin:
    'The order is that of Java. An overridden property has its own storage, so the base reads `0`, `false` or `null` and not its own value. A class may not read its own property early, except through a method.',
};

const TRANSLATIONS: Record<ModelledLanguage, string> = {
  'C#': 'Each field is a virtual auto-property, and the constructor’s body starts by copying the parameter properties.',
  Java: 'Each field stays a field, read as `this.x`, and `readonly` is `final`. The constructor’s body starts by copying the parameter properties.',
  Kotlin:
    'Each field is a property, `open` if a subclass declares it again. Parameter properties stand in the primary constructor, and the body is a last `init` block.',
};

/** In Java and Kotlin, only the order of a class's initializers and its parameter properties can differ. */
function withFirst(first: Phase['kind'], second: Phase['kind'], phases: Phase[]): Phase[] {
  const ordered = [...phases];
  phases.forEach((phase, index) => {
    const early = phases.findIndex(({ kind, lane }) => kind === second && lane === phase.lane);
    if (phase.kind === first && early >= 0 && early < index)
      [ordered[early], ordered[index]] = [phase, phases[early]!];
  });
  return ordered;
}

/** In C# a class's initializers run even before the arguments for its base. */
function inCSharpOrder(phases: Phase[]): Phase[] {
  const early = phases.filter(({ kind }) => kind === 'initializers' || kind === 'arguments');
  const late = phases.filter((phase) => !early.includes(phase));
  const isArguments = ({ kind }: Phase): number => Number(kind === 'arguments');
  return [
    ...early.sort((a, b) => b.lane - a.lane || isArguments(a) - isArguments(b)),
    ...late.sort((a, b) => a.lane - b.lane),
  ];
}

const ORDERS: Record<ModelledLanguage, (phases: Phase[]) => Phase[]> = {
  'C#': inCSharpOrder,
  Java: (phases) => withFirst('initializers', 'parameters', phases),
  Kotlin: (phases) => withFirst('parameters', 'initializers', phases),
};

/** The first read at each place that comes before its member is set, or before it is overridden. */
function notableReads(story: Story, members: Member[]): ModelRead[] {
  const reads = new Map<string, ModelRead>();
  story.steps.forEach(({ kind, lifeline, value, at }, step) => {
    if (kind !== 'read' || lifeline === undefined || value === undefined) return;
    const { name, slots, lastSet } = members[lifeline]!;
    const early = value === 'undefined' && step < lastSet;
    const key = JSON.stringify([lifeline, at]);
    if (reads.has(key) || !(early || (slots.length > 1 && step < slots.at(-1)!.step))) return;
    const state = early ? 'is not set yet' : 'is not overridden yet';
    reads.set(key, {
      step,
      member: name,
      value,
      sentence: `${code(name)} ${state}, so the read gives ${code(value)}.`,
    });
  });
  return [...reads.values()];
}

/** JavaScript, then C#, Java and Kotlin. Empty for a static initialization. */
export function modelLanguages(story: Story): LanguageModel[] {
  if (story.kind !== 'instance') return [];
  const recorded = phasesOf(story);
  const members = story.lifelines.map((lifeline) => memberOf(story, lifeline));
  const inPhase = new Set(recorded.flatMap(({ steps }) => steps));
  const notable = notableReads(story, members).filter(({ step }) => inPhase.has(step));
  return (Object.keys(RULES) as Language[]).map((language) => {
    const rule = RULES[language];
    if (language === 'JavaScript')
      return { language, recorded: true, rule, phases: recorded, reads: notable };
    const phases = ORDERS[language](recorded);
    const reads = simulate(story, members, language, phases);
    return {
      language,
      recorded: false,
      rule,
      translation: TRANSLATIONS[language],
      phases,
      reads: notable.map(({ step }) => reads.get(step)!),
    };
  });
}

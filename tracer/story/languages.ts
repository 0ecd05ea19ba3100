/** A construction beside the same classes as C#, Java and Kotlin would order them. Those are models, not runs. */
import { analyze } from '../analysis/analyze.ts';
import type { LanguageWalk, OtherLanguage } from '../trace/languages.ts';
import { buildStory } from './build.ts';
import { phasesOf, type Phase } from './phases.ts';
import type { Story, StoryStep } from './story.ts';
import { code } from './words.ts';

export type Language = 'JavaScript' | OtherLanguage;

export interface ModelRead {
  /** Index into the model's phases. */
  phase: number;
  member: string;
  /** What the read gives; undefined if the language does not compile it. */
  value: string | undefined;
  /** Why, in one sentence; code stands between backticks. */
  sentence: string;
}

export interface LanguageModel {
  language: Language;
  /** True for JavaScript. The others model their language's rule and must be labelled so. */
  recorded: boolean;
  /** The language's rule, in a sentence or two. */
  rule: string;
  /** How the classes are taken to be written in it. Left out for JavaScript. */
  translation?: string;
  /** In this language's order. Their lanes and steps are the recorded story's, where it has them. */
  phases: Phase[];
  /** The reads that are early in JavaScript, or that come before an override. */
  reads: ModelRead[];
  /** The construction ends with an exception. */
  throws: boolean;
  /** Why the classes would not compile. */
  error?: string | undefined;
}

const RULES: Record<Language, string> = {
  JavaScript:
    'Each class runs its field initializers and then its constructor body, base first. An early read gives `undefined`.',
  'C#': 'All field initializers run first, from the derived class to the base. Then the constructor bodies run, base first.',
  Java: 'The order is that of JavaScript, but every field exists from the start, so an early read gives `0`, `false` or `null`. A `final` constant always has its value.',
  Kotlin:
    'The order is that of Java. An overridden property has its own storage, so the base reads `0`, `false` or `null` and not its own value. A class may not read its own property early, except through a method.',
};

const TRANSLATIONS: Record<OtherLanguage, string> = {
  'C#': 'Each field is a virtual auto-property, and the constructor’s body starts by copying the parameter properties.',
  Java: 'Each field stays a field, read as `this.x`, and `readonly` is `final`. The constructor’s body starts by copying the parameter properties.',
  Kotlin:
    'Each field is a property, `open` if a subclass declares it again. Parameter properties stand in the primary constructor, and the body is a last `init` block.',
};

const placeOf = ({ at }: StoryStep): string => (at ? `${at.file}:${at.line}:${at.column}` : '');

/** By place, the first read there, if it comes before its member is set or overridden. */
function notableReads(
  story: Story,
  phases: Phase[],
  walks: LanguageWalk[],
): Map<string, ModelRead> {
  const reads = new Map<string, ModelRead>();
  story.steps.forEach((step, index) => {
    const { kind, lifeline, value } = step;
    const place = placeOf(step);
    const phase = phases.findIndex(({ steps }) => steps.includes(index));
    if (kind !== 'read' || lifeline === undefined || value === undefined || phase < 0) return;
    if (reads.has(place) || !walks.some((walk) => place in walk.reads)) return;
    const { name, changes } = story.lifelines[lifeline]!;
    const later = changes.filter((change) => change.step > index && change.state === 'set');
    const isEarly = value === 'undefined' && (later.length > 0 || story.outcome !== 'returned');
    if (!isEarly && !later.some((change) => story.steps[change.step]!.declaration)) return;
    const sentence = `${code(name)} is not ${isEarly ? 'set' : 'overridden'} yet, so the read gives ${code(value)}.`;
    reads.set(place, { phase, member: name, value, sentence });
  });
  return reads;
}

/** JavaScript, then the languages of `walks`. Empty without any. */
export function modelLanguages(story: Story, walks: LanguageWalk[]): LanguageModel[] {
  if (walks.length === 0) return [];
  const recorded = phasesOf(story);
  const notable = notableReads(story, recorded, walks);
  const others = walks.map(({ language, trace, reads, error }): LanguageModel => {
    const own = buildStory(trace, analyze(trace), 0);
    const phases = phasesOf(own);
    const asRecorded = (phase: Phase): Phase => ({
      ...phase,
      lane: Math.max(
        0,
        story.lanes.findIndex(({ name }) => name === own.lanes[phase.lane]!.name),
      ),
      steps: recorded.find(({ label }) => label === phase.label)?.steps ?? [],
    });
    const answered = [...notable].flatMap(([place, { member }]) => {
      const step = own.steps.findIndex((each) => each.kind === 'read' && placeOf(each) === place);
      const phase = phases.findIndex(({ steps }) => steps.includes(step));
      return reads[place] && phase >= 0 ? { phase, member, ...reads[place] } : [];
    });
    return {
      language,
      recorded: false,
      rule: RULES[language],
      translation: TRANSLATIONS[language],
      phases: phases.map(asRecorded),
      reads: answered,
      throws: own.outcome === 'threw' && !error,
      error,
    };
  });
  const throws = story.outcome === 'threw';
  const reads = [...notable.values()];
  return [
    {
      language: 'JavaScript',
      recorded: true,
      rule: RULES.JavaScript,
      phases: recorded,
      reads,
      throws,
    },
    ...others,
  ];
}

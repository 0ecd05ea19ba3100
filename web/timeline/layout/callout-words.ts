import type { Finding } from '../../../tracer/analysis/finding.ts';
import type { Mark, Story } from '../../../tracer/analysis/story/story.ts';
import { codeWidth, fitCode } from '../text.ts';

export interface CalloutWords {
  /** Beside the finding's own place. */
  main: string;
  /** Beside its other half. */
  other: string;
}

const LONGEST_CODE = codeWidth('x'.repeat(28));

const code = (text: string): string => `\`${fitCode(text, LONGEST_CODE).replaceAll('`', 'ˋ')}\``;

/** The finding in a few words, to be read from left to right across the picture. */
export function calloutWords(story: Story, mark: Mark, finding: Finding): CalloutWords {
  const step = story.steps[mark.step];
  const field = code(finding.field ?? 'it');
  switch (finding.kind) {
    case 'read-before-init':
      return { main: `${field} is read here, before it is set`, other: 'It is set only here' };
    case 'stale-read':
      return {
        main: `${field} is read here${step?.value ? `, as ${code(step.value)}` : ''}`,
        other: 'Its real value comes later',
      };
    case 'read-never-set':
      return {
        main: `${field} is read here, but construction never sets it`,
        other: 'It is declared here',
      };
    case 'write-clobbered':
      return { main: `The declaration of ${field} wipes it`, other: 'A value is stored here' };
    case 'accessor-shadowed':
      return { main: `The field ${field} hides an accessor`, other: 'The accessor ran here' };
    case 'this-before-super':
      return { main: '`this` is used before `super()` has returned', other: '`super()` returns' };
    case 'missing-super':
      return {
        main: `${code(finding.className)} never calls its base’s constructor`,
        other: 'It ends here',
      };
    case 'class-before-init': {
      const name = /^(.+) too early$/.exec(step?.label ?? '')?.[1];
      return {
        main: `${name ? code(name) : 'A class'} is used here, before it is defined`,
        other: 'It would be defined here',
      };
    }
    case 'recursive-construction':
      return {
        main: `${code(`new ${finding.className}`)} leads to another, without end`,
        other: 'It starts here',
      };
    case 'leaked-this':
      return {
        main: '`this` is handed out here, half built',
        other: 'It is kept here',
      };
  }
}

/** The engine's own errors are often not seen by the trace, but a finding knows which follows. */
export function throwWords({ error, marks }: Story, findings: Finding[]): string {
  const causes = marks.flatMap(({ finding }) => findings[finding] ?? []);
  if (causes.some(({ kind }) => kind === 'recursive-construction')) return 'The stack overflows';
  const consequences = causes.map(({ consequence }) => consequence);
  const name = error?.name ?? /`(\w*Error)\b/.exec(consequences.join(' '))?.[1];
  return name ? `Throws ${code(name)}` : 'Throws';
}

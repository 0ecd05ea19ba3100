/** One construction as another language would order it. The predictor makes it, and a story shows it. */
import type { Trace } from './format.ts';

export const OTHER_LANGUAGES = ['C#', 'Java', 'Kotlin'] as const;
export type OtherLanguage = (typeof OTHER_LANGUAGES)[number];

export interface LanguageWalk {
  language: OtherLanguage;
  /** Its first construction is the one. */
  trace: Trace;
  /** Why the classes would not compile, whatever they read. */
  error?: string;
  /** By `file:line:column`, what the first read there gives and why. Without a value, it does not compile. */
  reads: Record<string, { value: string | undefined; sentence: string }>;
}

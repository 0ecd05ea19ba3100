import { walkInLanguages } from '../../tracer/predict/languages/walk-languages.ts';
import { modelLanguages } from '../../tracer/story/languages.ts';
import { traceSource } from '../support/trace-source.ts';

export function modelsOf(source: string) {
  const traced = traceSource(source);
  const story = traced.story();
  return modelLanguages(story, walkInLanguages(traced.trace, story.construction));
}

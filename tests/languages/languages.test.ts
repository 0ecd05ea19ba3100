import { expect, test } from 'vitest';
import { modelLanguages } from '../../tracer/story/languages.ts';
import { traceSource } from '../support/trace-source.ts';
import compilers from './answers.json' with { type: 'json' };
import { hierarchies } from './hierarchies.ts';
import { classesIn, inTypeScript } from './translate.ts';

test.each(hierarchies)('the models agree with mcs, javac and kotlinc: $name', (hierarchy) => {
  const [, ...models] = modelLanguages(traceSource(inTypeScript(hierarchy)).story());
  expect(models.map(({ language }) => language)).toEqual(Object.keys(compilers));
  for (const { language, reads } of models) {
    const { source, value } = compilers[language].answers[hierarchy.name];
    expect(source, 'Run: npx tsx tests/languages/record.ts').toBe(classesIn(language, hierarchy));
    expect(
      reads.map((read) => read.value),
      language,
    ).toEqual([value]);
  }
});

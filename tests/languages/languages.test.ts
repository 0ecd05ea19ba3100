import { expect, test } from 'vitest';
import compilers from './answers.json' with { type: 'json' };
import { hierarchies } from './hierarchies.ts';
import { modelsOf } from './models.ts';
import { classesIn, inTypeScript } from './translate.ts';

test.each(hierarchies)('the models agree with mcs, javac and kotlinc: $name', (hierarchy) => {
  const [, ...models] = modelsOf(inTypeScript(hierarchy));
  expect(models.map(({ language }) => language)).toEqual(Object.keys(compilers));
  for (const { language, reads, throws } of models) {
    const { source, value } = compilers[language].answers[hierarchy.name];
    expect(source, 'Run: npx tsx tests/languages/record.ts').toBe(classesIn(language, hierarchy));
    expect(
      reads.map((read) => (throws ? 'throws' : read.value)),
      language,
    ).toEqual([value]);
  }
});

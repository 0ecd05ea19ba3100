/** A run is the oracle: generated hierarchies are predicted as they are recorded. */
import fc from 'fast-check';
import ts from 'typescript';
import { expect, test } from 'vitest';
import type { Finding, Trace } from '../../tracer/index.ts';
import { runFiles } from '../findings/run-files.ts';
import { predict } from './predict.ts';

const name = fc.constantFrom('a', 'b', 'c');
const value = fc.oneof(
  fc.constantFrom('1', "'text'", '[]', 'undefined', 'null'),
  name.chain((key) =>
    fc.constantFrom(
      `this.${key}`,
      `this.${key} ?? 5`,
      `this.${key} + '!'`,
      `this.${key}.length`,
      `[0].map(() => this.${key})[0]`,
      `look(this).${key}`,
    ),
  ),
  fc.constantFrom('this.hook()', 'this.view', 'new Part(this)'),
);
const field = fc
  .tuple(name, value)
  .chain(([key, right]) =>
    fc
      .constantFrom(
        `${key} = ${right};`,
        `${key} = ${right};`,
        `${key}: any;`,
        `${key} = () => ${right};`,
      )
      .map((code) => ({ key, code })),
  );
const plainStatement = fc.oneof(
  fc.tuple(name, value).map(([key, right]) => `this.${key} = ${right};`),
  name.map((key) => `this.${key} ??= 5;`),
  name.map((key) => `{ const { ${key} } = this; this.copy = ${key}; }`),
  fc.constantFrom('this.hook();', 'this.view = 2;'),
);
const statement = fc.oneof(
  { weight: 3, arbitrary: plainStatement },
  plainStatement.map((code) => `if (flag) ${code}`),
  plainStatement.map((code) => `if (!flag) { ${code} return; }`),
  plainStatement.map((code) => `for (const each of flag ? [1, 2] : []) ${code}`),
  fc.tuple(plainStatement, plainStatement).map(([a, b]) => `if (flag) { ${a} } else { ${b} }`),
  plainStatement.map((code) => `try { ${code} } catch { this.failed = true; }`),
);
const layer = fc.record({
  fields: fc.uniqueArray(field, { maxLength: 3, selector: ({ key }) => key }),
  body: fc.option(fc.array(statement, { maxLength: 3 })),
  property: fc.boolean(),
  hook: fc.option(
    fc.tuple(name, fc.constantFrom('return this.KEY;', 'this.KEY = 7;', 'return `${this.KEY}`;')),
  ),
  view: fc.option(name),
  isMixin: fc.boolean(),
});
const program = fc.array(layer, { minLength: 1, maxLength: 4 }).map((layers) => {
  const classes = layers.map(({ fields, body, property, hook, view, isMixin }, at) => {
    const modifier = property ? 'public ' : '';
    const members = [
      ...fields.map(({ code }) => code),
      // In a root class, the recorder logs a bare field only after the default arguments.
      body &&
        `constructor(${at ? `flag: boolean, ${modifier}given${at} = look(${at})` : `${modifier}flag: boolean`}) {\n${at ? 'super(flag);\n' : ''}${body.join('\n')}\n}`,
      (hook || at === 0) && `hook() { ${hook ? hook[1].replace('KEY', hook[0]) : ''} }`,
      view && `get view() { return this.${view}; }\nset view(next) { this.${view} = next; }`,
    ];
    const text = `{\n${members.filter(Boolean).join('\n')}\n}`;
    if (at === 0) return `class C0 ${text}`;
    return isMixin && at < layers.length - 1
      ? `const mix${at} = (Base) => class extends Base ${text};\nconst C${at} = mix${at}(C${at - 1});`
      : `class C${at} extends C${at - 1} ${text}`;
  });
  const helpers = `function look(object) { return object; }
class Part { constructor(owner) { this.seen = owner.a; } }`;
  return { text: [helpers, ...classes].join('\n'), last: `C${layers.length - 1}` };
});

const settings = fc.record({
  fields: fc.constantFrom('define' as const, 'assign' as const),
  lowersFields: fc.boolean(),
});
const run = (text: string, { fields, lowersFields }: { fields: string; lowersFields: boolean }) =>
  runFiles(
    { 'main.ts': text },
    {
      useDefineForClassFields: fields === 'define',
      target: lowersFields ? ts.ScriptTarget.ES2020 : ts.ScriptTarget.ES2022,
    },
  );

/** The steps of a construction and of those in it, with each member's state and each lane. */
function orderOf(trace: Trace, index: number): string[] {
  const { steps, outcome } = trace.constructions[index];
  const lines = steps.flatMap((step) => {
    if (step.op === 'construct') return orderOf(trace, step.construction);
    if (!('site' in step) || step.op === 'escape') return [];
    const { kind, line, column } = trace.sites[step.site];
    // A function has a span only if the recorder had a reason to hook it.
    if (kind === 'function') return [];
    const { member = '', state = '', lane = '' } = step as Record<string, unknown>;
    return `${step.op} ${kind} ${line}:${column} ${member} ${state} ${lane}`;
  });
  // Bare fields, functions and parameter properties have no hook, so the recorder cannot order them among themselves.
  const sorted = lines
    .join('\n')
    .replace(/(^define .*\n?)+/gm, (run) => `${run.trim().split('\n').sort().join('\n')}\n`);
  return [...sorted.trim().split('\n'), outcome];
}

const placeOf = ({ kind, field, at }: Finding) => `${kind} ${field} at ${at.line}:${at.column}`;

test('with known arguments, the predicted order is the recorded one', async () => {
  await fc.assert(
    fc.asyncProperty(program, settings, fc.boolean(), async ({ text, last }, setting, flag) => {
      const source = `${text}\ntry { new ${last}(${flag}); } catch {}`;
      const [recorded, predicted] = [await run(source, setting), predict(source, setting)];
      expect(orderOf(predicted.trace, 0)).toEqual(orderOf(recorded.trace, 0));
    }),
    { seed: 23, numRuns: 150 },
  );
});

test('with unknown arguments, a predicted error is one that a run finds', async () => {
  let errors = 0;
  await fc.assert(
    fc.asyncProperty(program, settings, async ({ text, last }, setting) => {
      const { findings } = predict(text, setting);
      const predicted = findings.filter(
        ({ severity, className }) => severity === 'error' && className === last,
      );
      if (predicted.length === 0) return;
      errors += predicted.length;
      const uses = [true, false].map((flag) => `try { new ${last}(${flag}, 9); } catch {}`);
      const recorded = await run([text, ...uses].join('\n'), setting);
      expect(recorded.findings.map(placeOf)).toEqual(
        expect.arrayContaining(predicted.map(placeOf)),
      );
    }),
    { seed: 23, numRuns: 150 },
  );
  expect(errors).toBeGreaterThan(15);
});

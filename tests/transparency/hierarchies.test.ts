/** Random class hierarchies behave the same traced, and are recorded in the order that they log. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Trace } from '../../tracer/index.ts';
import { runPlain, runTraced, type Setting } from '../support/sandbox.ts';

const name = fc.constantFrom('a', 'b', 'c', 'd');
const value = fc.oneof(
  fc.constantFrom('1', "'text'", '[]', 'undefined'),
  name.map((key) => `this.${key}`),
  fc.constantFrom('this.hook()', 'this.view', 'inspect(this)', 'new Part(this)', 'maybeThrow()'),
);
const field = fc.record({
  key: name,
  form: fc.constantFrom(
    'plain',
    'plain',
    'literal',
    'bare',
    'private',
    'arrow',
    'computed',
    'accessor',
    'static',
    'block',
  ),
  value,
});
const statement = fc.oneof(
  fc.tuple(name, value).map(([key, right]) => `this.${key} = ${right};`),
  name.map((key) => `this.${key} ??= 5;`),
  name.map((key) => `log(show(this.${key}));`),
  name.map((key) => `{ const { ${key} } = this; log(show(${key})); }`),
  fc.constantFrom(
    'this.hook();',
    'Object.assign(this, { c: 9 });',
    'try { maybeThrow(); } catch { log("caught"); }',
  ),
);
const layer = fc.record({
  fields: fc.uniqueArray(field, { maxLength: 4, selector: ({ key }) => key }),
  constructor: fc.option(
    fc.record({
      property: fc.boolean(),
      fallback: fc.boolean(),
      branch: fc.boolean(),
      body: fc.array(statement, { maxLength: 3 }),
    }),
  ),
  reads: fc.option(name),
  mixin: fc.boolean(),
});
type Layer = typeof layer extends fc.Arbitrary<infer Value> ? Value : never;

function fieldText({ key, form, value }: Layer['fields'][number], owner: string) {
  const logged = (member: string, result = value) =>
    `(log('@field ${owner}.${member}'), ${result})`;
  if (form === 'literal') return `${key} = 7;`;
  if (form === 'bare') return `${key}: unknown;`;
  if (form === 'arrow') return `${key} = () => 1;`;
  if (form === 'private') return `#${key} = ${logged(`#${key}`)};`;
  if (form === 'computed') return `['${key}'] = ${logged(key)};`;
  if (form === 'accessor') return `accessor auto${key} = ${logged(`auto${key}`)};`;
  if (form === 'static') return `static ${key} = ${logged(key, '2')};`;
  if (form === 'block') return `static { log('@static-block ${owner}'); }`;
  return `${key} = ${logged(key)};`;
}

function constructorText({ constructor, fields }: Layer, owner: string, derived: boolean) {
  if (!constructor) return '';
  const { property, fallback, branch, body } = constructor;
  const parameter = `${property ? 'public ' : ''}p${fallback ? ` = (log('@default-argument ${owner}.p'), 3)` : '?'}`;
  // TypeScript allows super() in a branch only where nothing is initialized after it.
  const call =
    branch && !property && fields.length === 0
      ? 'if (p) super(); else super(p);'
      : 'super(p && undefined);';
  return `constructor(${parameter}) { ${derived ? call : ''} log('@body ${owner}'); ${body.join(' ')} }`;
}

function program(layers: Layer[], failAt: number, withAccessors: boolean) {
  const classes = layers.map((spec, index) => {
    const owner = `C${index}`;
    const fields = spec.fields.filter(({ form }) => withAccessors || form !== 'accessor');
    const hook =
      spec.reads || index === 0
        ? `hook() { log('@method ${owner}.hook'); return this.${spec.reads ?? 'a'}; }`
        : '';
    const view = index === 0 ? `get view() { log('@getter ${owner}.view'); return this.b; }` : '';
    const body = [
      ...fields.map((each) => fieldText(each, owner)),
      constructorText(spec, owner, index > 0),
      hook,
      view,
    ].join('\n  ');
    if (index === 0) return `class ${owner} {\n  ${body}\n}`;
    return spec.mixin
      ? `const ${owner} = ((Base) => class ${owner} extends Base {\n  ${body}\n})(C${index - 1});`
      : `class ${owner} extends C${index - 1} {\n  ${body}\n}`;
  });
  return `
let calls = 0;
function maybeThrow() { if (++calls === ${failAt}) throw new Error('failed'); return calls; }
const show = (value) => (typeof value === 'function' ? 'function ' + value.name : typeof value === 'object' ? 'object' : value);
function inspect(object) { return object.d; }
class Part { constructor(owner) { this.seen = owner.a; } }
${classes.join('\n')}
try {
  const made = new C${layers.length - 1}();
  log(Reflect.ownKeys(made).map((key) => String(key) + '=' + show(made[key])));
} catch (error) {
  log(error);
}
log([${layers.map((_, index) => `C${index}`)}].map((type) => [type.length, Object.keys(type), Reflect.ownKeys(type.prototype).filter((key) => typeof key === 'string')]));`;
}

/** The spans of the trace that announce themselves in the program's log, in the same words. */
function recordedOrder(trace: Trace) {
  const walk = (index: number): string[] =>
    trace.constructions[index]!.steps.flatMap((step) => {
      if (step.op === 'construct') return walk(step.construction);
      if (step.op !== 'enter') return [];
      const { kind, name, owner, file, line } = trace.sites[step.site]!;
      const label = `@${kind} ${trace.sites[owner ?? -1]?.name}${name ? `.${name}` : ''}`;
      return trace.files[file]!.text.split('\n')[line - 1]!.includes(`'${label}'`) ? [label] : [];
    });
  return trace.constructions.flatMap(({ parent }, index) =>
    parent === undefined ? walk(index) : [],
  );
}

const settings: Setting[] = (['define', 'assign'] as const).flatMap((fields) => [
  { compiler: 'tsc', fields, told: true },
  { compiler: 'tsc', fields, target: 'es2020' },
  { compiler: 'esbuild', fields },
  { compiler: 'esbuild', fields, target: 'es2020', told: true },
  { compiler: 'oxc', fields },
]);

test.each(settings)('lowered by $compiler to $target with $fields semantics', async (setting) => {
  const holds = fc.asyncProperty(
    fc.array(layer, { minLength: 1, maxLength: 4 }),
    fc.integer({ min: 0, max: 3 }),
    async (layers, failAt) => {
      // oxc leaves `accessor` as it is, and Node cannot run it.
      const source = program(layers, failAt, setting.compiler !== 'oxc');
      const plain = await runPlain(source, setting);
      const { output, trace } = await runTraced(source, setting);
      expect(output, source).toEqual(plain);
      expect(recordedOrder(trace), source).toEqual(plain.filter((line) => line.startsWith('@')));
    },
  );
  await fc.assert(holds, { seed: 20_261_221, numRuns: Number(process.env.PROPERTY_RUNS ?? 40) });
});

test('a construction that follows many others is judged as if it were the first', async () => {
  const summary = async (source: string) => {
    const { output, findings, trace } = await runTraced(source, { told: true });
    const found = findings.map(({ kind, field, at, count }) => ({
      kind,
      field,
      line: at.line,
      count,
    }));
    const made = trace.constructions
      .filter(({ kind }) => kind === 'instance')
      .reduce((sum, { count }) => sum + count, 0);
    return { output, found, made };
  };
  const holds = fc.asyncProperty(
    fc.array(layer, { minLength: 1, maxLength: 3 }),
    fc.integer({ min: 0, max: 2 }),
    async (layers, failAt) => {
      const source = (times: number) =>
        program(layers, failAt, true).replace(
          'try {\n',
          `for (let run = 0; run < ${times}; run++) try { calls = 0;\n`,
        );
      const once = await summary(source(1));
      const often = await summary(source(50));
      expect(often.output, source(50)).toEqual(await runPlain(source(50)));
      expect(often.made, source(50)).toBe(once.made * 50);
      expect(often.found, source(50)).toEqual(
        once.found.map((each) => ({ ...each, count: each.count * 50 })),
      );
    },
  );
  await fc.assert(holds, { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { buildStory } from '../../tracer/story/build.ts';
import { renderDiff } from '../../tracer/report/diff.ts';
import { renderJson } from '../../tracer/report/json.ts';
import { renderMermaid } from '../../tracer/report/mermaid.ts';
import { renderPerfetto } from '../../tracer/report/perfetto.ts';
import { renderSarif } from '../../tracer/report/sarif.ts';
import { renderText } from '../../tracer/report/text.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { traceSource, VIRTUAL_CALL } from '../support/trace-source.ts';

const SOURCE = `${VIRTUAL_CALL}
class Tab extends Set { static n = Tab.m; static m = 1; c: string; constructor(o = 1) { super([o]); this.c = o.p.q; } add() { return this.c; } }
class Browser { t = new Tab(this); p = 1; }
try { new Browser(); } catch {}
try { new (class extends Report { constructor() { super(this.x); } })(); } catch {}`;

function leaves(value: object): [object, string][] {
  return Object.entries(value).flatMap(([key, child]) =>
    typeof child === 'object' ? leaves(child) : [[value, key]],
  );
}

const TEXTS = [
  '',
  '\x1b[2J\x9b',
  '\ud800',
  'constructor',
  '__proto__',
  'super',
  'body',
  'field',
  'threw',
  'unfinished',
  'static',
  'absent',
];

test('any trace that parses can be shown in every form, and cannot drive the terminal', () => {
  const { trace: original } = traceSource(SOURCE);
  const mutation = fc.tuple(
    fc.nat(),
    fc.oneof(fc.nat(2), fc.nat(40), fc.constant(2 ** 31)),
    fc.constantFrom(...TEXTS),
    fc.nat(4),
  );
  let shown = 0;
  const property = fc.property(fc.array(mutation, { minLength: 1, maxLength: 4 }), (mutations) => {
    const mutated = structuredClone(original);
    const places = leaves(mutated);
    for (const [place, number, text, action] of mutations) {
      const [holder, key] = places[place % places.length]!;
      if (action === 0) delete holder[key];
      else holder[key] = typeof holder[key] === 'number' ? number : text;
    }
    let trace;
    try {
      trace = parseTrace(JSON.stringify(mutated));
    } catch (error) {
      return void expect(error).toBeInstanceOf(InputError);
    }
    const analysis = analyze(trace);
    const stories = trace.constructions.map((_, index) => buildStory(trace, analysis, index));
    const outputs = [
      renderText(trace, analysis, { color: false, steps: true, width: 60 }),
      renderJson(trace, analysis),
      renderSarif(trace, analysis),
      renderDiff(original, trace, { color: false, labels: ['a', 'b'] }),
      ...stories.flatMap((story) => [
        renderMermaid(story, analysis),
        renderPerfetto(story, analysis),
      ]),
    ];
    expect(outputs.join('')).not.toMatch(/(?!\n)\p{Cc}/u);
    shown++;
  });
  fc.assert(property, { seed: 7, numRuns: 600 });
  expect(shown).toBeGreaterThan(100);
});

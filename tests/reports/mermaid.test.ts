import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { renderMermaid } from '../../tracer/report/mermaid.ts';
import { launchBrowser } from '../support/browser.ts';
import { root } from '../support/project.ts';
import { traceSource, VIRTUAL_CALL } from '../support/trace-source.ts';

let browser, page;
beforeAll(async () => {
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.addScriptTag({ path: join(root, 'node_modules/mermaid/dist/mermaid.min.js') });
});
afterAll(() => browser.close());

/** Has Mermaid parse and draw a diagram, and returns the texts in the picture. */
const draw = (diagram: string): Promise<string[]> =>
  page.evaluate(async (text) => {
    await mermaid.parse(text);
    document.body.innerHTML = (await mermaid.render('diagram', text)).svg;
    return [...document.querySelectorAll('text')].map((node) => node.textContent);
  }, diagram);

function diagramOf(source: string) {
  const { story, analysis } = traceSource(source);
  return renderMermaid(story(), analysis);
}

test('draws the calls, the early read and the finding', async () => {
  const diagram = diagramOf(VIRTUAL_CALL);
  const texts = await draw(diagram);
  expect(texts).toEqual(
    expect.arrayContaining([
      'Report',
      'SalesReport',
      'call title()',
      'read region → undefined',
      'region = "north"',
    ]),
  );
  expect(texts.join(' ')).toContain('error read-before-init');
  expect(diagramOf(VIRTUAL_CALL)).toBe(diagram);
});

test('the parser does refuse unescaped text', async () => {
  await expect(draw('sequenceDiagram\n  A->>B: a; b')).rejects.toThrow(/Parse error/);
});

test.each([
  '</script>',
  '<img onerror=x>',
  'a;b %% c',
  '%%{init: {}}%%',
  '#35; &lt;',
  '$$x$$',
  'wrap: a',
  'style a:#f;',
  'end',
  'a<br>b',
  "it's `x`",
  'A->>B: @{x}',
])('%s stays text as a class name, a field and a value', async (text) => {
  const literal = JSON.stringify(text);
  const { story, analysis } = traceSource(
    `class A { a = this[${literal}]; ${literal} = ${literal}; } new A();`,
  );
  const told = story();
  told.lanes[0]!.name = told.className = told.title = text;
  const texts = await draw(renderMermaid(told, analysis));
  expect(texts).toEqual(expect.arrayContaining([text, `${text} = ${literal}`]));
});

test('a long story fits Mermaid’s size limit and keeps its finding', async () => {
  const fields = Array.from(
    { length: 200 },
    (_, index) => `${'long'.repeat(50)}${index} = 0;`,
  ).join('\n');
  const textOf = async (rest: string) =>
    (await draw(diagramOf(`class A { ${fields} ${rest} } new A();`))).join(' ');
  const texts = await textOf('a = this.b; b = 1;');
  const parts = ['200 steps', 'read-before-init', 'b = 1'];
  expect(parts.filter((part) => texts.includes(part))).toEqual(parts);
  expect(await textOf('')).toContain('200 steps');
  // Few enough steps to show one by one, and too long all the same.
  const wide = Array.from({ length: 110 }, (_, index) => `${'$'.repeat(99)}${index} = 0;`).join(
    '\n',
  );
  expect((await draw(diagramOf(`class A { ${wide} } new A();`))).join(' ')).toContain('Left out');
});

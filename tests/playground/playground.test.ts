import { describe, expect, it } from 'vitest';
import { readSamples } from '../../scripts/samples.ts';
import {
  accessibilityViolations,
  editor,
  lifeline,
  linkTo,
  printed,
  problems,
  replaceText,
  runProgram,
  status,
  useSite,
} from './page.ts';

const site = useSite();
const samples = readSamples();
const button = (page, name) => page.getByRole('button', { name, exact: true });
const isCompiler = (url) => url.endsWith('/compiler.js');

describe('the gallery', () => {
  it('lists the samples without loading the compiler, and opens one', async () => {
    const { page, requests } = await site.open('#samples');
    await page.getByRole('heading', { name: 'Samples' }).waitFor();
    expect(await page.locator('.sample-card h3').allTextContents()).toEqual(
      samples.map(({ title }) => title),
    );
    expect(requests.some(isCompiler)).toBe(false);

    await page.getByRole('link', { name: 'See the fix: An import cycle' }).click();
    await status(page, 'Finished · 0 findings');
    expect(await printed(page)).toEqual(['0 corners']);
    expect(requests.some(isCompiler)).toBe(true);
  });

  it('says so when the samples cannot be loaded', async () => {
    const { page } = await site.open('');
    await page.route('**/samples.json', (route) => route.fulfill({ status: 500 }));
    await page.goto(`${site.url}/#samples`);
    await page.getByRole('heading', { name: 'Cannot load the samples' }).waitFor();
    expect(await page.getByRole('alert').textContent()).toContain('status 500');
  });
});

describe('the playground', () => {
  it('gives every sample and twin the output and findings that Node gives', async () => {
    const { page } = await site.open('#playground');
    for (const sample of samples) {
      await page.getByLabel('Sample', { exact: true }).selectOption(sample.name);
      await status(
        page,
        `${sample.throws ? 'Threw' : 'Finished'} · ${sample.findings.length} finding`,
      );
      expect(await printed(page), sample.name).toEqual(sample.prints);
      for (const { kind } of sample.findings) {
        expect(await page.locator('.result').textContent(), sample.name).toContain(kind);
      }
      if (sample.throws) expect((await problems(page))[0]).toContain(`Uncaught ${sample.throws}`);
      if (!sample.fix) continue;
      await button(page, 'Fixed').click();
      await status(page, 'Finished · 0 findings');
      expect(await printed(page), sample.name).toEqual(sample.fixedPrints);
    }
  });

  it('switches between define and assign, and goes to a finding that appears', async () => {
    const { page } = await site.open('#playground&sample=bare-declaration');
    await status(page, '1 finding');
    expect(await printed(page)).toEqual(['undefined']);
    await button(page, 'assign').click();
    await status(page, '0 findings');
    expect(await printed(page)).toEqual(['Teapot']);
    await page.waitForURL(/fields=assign/);

    await page.keyboard.press('Home');
    await button(page, 'define').click();
    await page.locator('.cm-step-line', { hasText: 'name!: string' }).waitFor();
  });

  it('follows the typing, and keeps the last timeline while the code does not compile', async () => {
    const { page } = await site.open('#playground&sample=base-before-derived');
    await status(page, '0 findings');
    await replaceText(
      page,
      'class Kettle {\n  a = this.read();\n  litres = 2;\n  read() { return this.litres; }\n}\nnew Kettle();',
    );
    await status(page, '1 finding');
    await lifeline(page, 'litres').waitFor();
    expect((await page.locator('.cm-lintRange-error').allTextContents()).join('')).toContain(
      'litres',
    );

    await page.keyboard.type('\nlet = = ;');
    await status(page, 'Does not compile');
    expect((await problems(page))[0]).toMatch(/main\.ts:7:\d+$/);
    await page.getByText('This is the last version that did.').waitFor();
    expect(await page.locator('.cm-step-line').count()).toBe(0);
    expect(await lifeline(page, 'litres').isVisible()).toBe(true);
  });

  it.each([
    [
      'an exception',
      'class A {\n  x = (null as any).y;\n}\nnew A();',
      /^Uncaught TypeError.* main\.ts:2:\d+$/,
    ],
    [
      'an exception in a timer',
      'setTimeout(() => {\n  throw new Error("late");\n});',
      /late main\.ts:2:\d+$/,
    ],
    ['a rejection', '\nPromise.reject(new Error("no"));', /Uncaught Error: no main\.ts:2:\d+$/],
    [
      'an error that only the engine sees',
      'type T = 1;\nlet a;\nlet a;',
      /already been declared main\.ts:3:5$/,
    ],
    ['a missing file', '\nimport "./gone.js";', /^There is no file \.\/gone\.js\. main\.ts:2:8$/],
    ['a package', 'import "three";', /cannot import packages such as three.* main\.ts:1:8$/],
  ])('shows %s in place', async (_name, code, expected) => {
    const { page } = await runProgram(site, code);
    expect(await problems(page)).toEqual([expect.stringMatching(expected)]);
    await page.locator('.cm-lintRange-error').first().waitFor();
  });

  it('opens the file of an error from the console', async () => {
    const { page } = await runProgram(site, {
      'main.ts': 'import "./b.js";',
      'b.ts': 'throw new Error("in b");',
    });
    await page.getByRole('button', { name: /^b\.ts:1:/ }).click();
    expect(await editor(page).getAttribute('aria-label')).toBe('Source of b.ts');
  });

  it('highlights the current step in the editor, and selects a step on a click there', async () => {
    const { page } = await site.open('#playground&sample=virtual-call');
    const stepLine = (text) => page.locator('.cm-step-line', { hasText: text }).waitFor();
    await stepLine('this.region');
    await page.locator('.cm-line').getByText("'north'").click();
    await stepLine("region = 'north'");
    await editor(page).blur();
    await page.keyboard.press('n');
    await stepLine('this.region');
  });

  it('adds and removes files by keyboard, and Back brings a removed one back', async () => {
    const { page } = await runProgram(
      site,
      'import { word } from "./extra.js";\nconsole.log(word);',
    );
    await button(page, '+ New file').press('Enter');
    await page.keyboard.type('extra\n');
    await page.keyboard.insertText('export const word = "found";');
    await status(page, 'Finished');
    expect(await printed(page)).toEqual(['found']);

    await page.keyboard.press('Tab');
    expect(await page.locator('.editor').evaluate((node) => node.matches(':focus-within'))).toBe(
      false,
    );
    await button(page, 'Remove extra.ts').press('Enter');
    await status(page, 'Does not compile');
    await page.goBack();
    await button(page, 'extra.ts').click();
    expect(await editor(page).textContent()).toBe('export const word = "found";');
  });

  it('says so when the compiler cannot be loaded, and tries again', async () => {
    const { page } = await site.open(linkTo('console.log(1);'));
    await page.context().route('**/compiler.js', (route) => route.abort(), { times: 1 });
    await button(page, 'Run').click();
    await page.getByText('The compiler could not be loaded.').waitFor();
    await button(page, 'Run').click();
    await status(page, 'Finished');
    expect(await printed(page)).toEqual(['1']);
  });
});

describe('a learner’s work', () => {
  const code = 'class Mine { a = 1; }\nconsole.log(new Mine().a);';

  it('outlasts a sample, the header’s link and a reload, and has no lesson above it', async () => {
    const { page } = await site.open('#playground&sample=virtual-call');
    const isMine = async () => {
      await page.locator('.cm-line', { hasText: 'class Mine' }).waitFor();
      await page.locator('.output-line', { hasText: /^1$/ }).waitFor();
      expect(await page.locator('.lesson').innerText()).toMatch(/^Your own code[^]*list\.$/);
    };
    const picker = page.getByLabel('Sample', { exact: true });
    await replaceText(page, code);
    await isMine();
    await picker.selectOption('mixins');
    await button(page, 'Bring it back').click();
    await isMine();
    await page.reload();
    await isMine();

    await picker.selectOption('virtual-call');
    await replaceText(page, 'class Second {}');
    await page.getByRole('link', { name: 'Samples' }).click();
    await page.getByRole('link', { name: 'Playground', exact: true }).click();
    await page.locator('.cm-line', { hasText: 'class Second' }).waitFor();
    await picker.selectOption({ index: 2 });
    await isMine();
  });

  it('does not make code from a link trusted', async () => {
    const { page } = await site.open(linkTo(code));
    await editor(page).press('End');
    await page.keyboard.type(' // read');
    await page.reload();
    await button(page, 'Run this code').waitFor();
    expect(await editor(page).textContent()).toContain('// read');
  });

  it('is printed as Node prints it', async () => {
    const { page } = await runProgram(
      site,
      `console.assert(true, 'kept');
console.group('%s has %d %o, 100%%', 'Ann', '2', 'cats', { a: 1 });
console.assert(false, 'no %s', 'name');
console.count();
console.groupEnd();
console.log('%s and %s', 1);
console.assert(0);`,
    );
    expect(await printed(page)).toEqual([
      "Ann has 2 'cats', 100% { a: 1 }",
      '  Assertion failed: no name',
      '  default: 1',
      '1 and %s',
      'Assertion failed',
    ]);
  });
});

describe('a link', () => {
  it('holds the code and the semantics, and runs nothing until a click', async () => {
    const author = await site.open('#playground&fields=assign', {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await replaceText(author.page, 'class A { x?: 1 }\nconsole.log("größe", "x" in new A());');
    await button(author.page, 'Copy link').click();
    await author.page.getByText('Copied.').waitFor();
    const link = await author.page.evaluate(() => navigator.clipboard.readText());

    const { page, requests } = await site.open(new URL(link).hash);
    await button(page, 'Run this code').waitFor();
    await button(page, 'assign').click();
    await editor(page).press('ControlOrMeta+End');
    await page.clock.install();
    await page.keyboard.type(' // read');
    await page.clock.runFor(5000);
    expect(await page.locator('.output [role=status]').textContent()).toBe('');
    expect(requests.some(isCompiler)).toBe(false);

    await button(page, 'Run this code').click();
    await status(page, 'Finished');
    expect(await printed(page)).toEqual(['größe false']);
    expect(new URLSearchParams(new URL(link).hash).get('fields')).toBe('assign');
  });

  it('that was cut short says so', async () => {
    const { page } = await site.open(linkTo('console.log("a longer line of code");').slice(0, -12));
    expect(await page.getByRole('alert').textContent()).toContain('cut short');
  });
});

describe.each([
  ['light', 1400],
  ['dark', 400],
])('in %s at %i px', (colorScheme, width) => {
  it('nothing overflows, and axe finds nothing serious', async () => {
    const { page } = await site.open('#samples', { colorScheme, viewport: { width, height: 900 } });
    const check = async () => {
      expect(await accessibilityViolations(page)).toEqual([]);
      expect(await page.locator('main').evaluate((main) => main.scrollWidth)).toBeLessThanOrEqual(
        width,
      );
    };
    await page.locator('.sample-card').first().waitFor();
    await check();
    await page.getByRole('link', { name: 'An import cycle', exact: true }).click();
    await status(page, '1 finding');
    await check();
    await page.getByLabel('Sample', { exact: true }).selectOption('virtual-call');
    await status(page, 'Finished');
    await check();
  });
});

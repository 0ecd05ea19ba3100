import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findBrowser } from '../../scripts/find-browser.ts';
import { cleanEnv, readRun } from '../bundlers/support.ts';
import { cli, execute } from '../support/project.ts';
import { angularProject } from './angular-project.ts';

const spec = `/// <reference types="vitest/globals" />
import { TestBed } from '@angular/core/testing';
import { App } from './app';

describe('App', () => {
  it('renders', async () => {
    const fixture = TestBed.createComponent(App);
    fixture.componentInstance.clicks.set(2);
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('hello undefined2');
  });
});
`;

test('ng test is traced at its original lines, also from its cache', async () => {
  const { folder, ng, node } = angularProject({
    'src/app.spec.ts': spec,
    // With two specs, the component goes into a chunk that is not on disk.
    'src/again.spec.ts': spec,
  });
  for (const cache of ['cold', 'warm']) {
    const { stdout, stderr, exitCode } = await execute(
      node,
      [cli, 'run', '--out', 'run.json', '--', node, ng, 'test', '--watch=false'],
      { cwd: folder, env: { ...cleanEnv, CI: undefined } },
    );
    expect(exitCode, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/Tests +2 passed/);

    const { trace, findings } = readRun(join(folder, 'run.json'));
    expect(findings, cache).toMatchObject([
      {
        kind: 'read-before-init',
        className: 'App',
        field: 'name',
        at: { file: 'src/app.ts', line: 12 },
        test: expect.stringMatching(/^src\/a\w+\.spec\.ts > App > renders$/),
        count: 2,
      },
    ]);
    expect(trace.run.gaps ?? []).toEqual([]);
  }
});

test('ng test is traced with Karma too, which gets packages in its bundles', async () => {
  const flags = ['--disable-quic', '--disable-component-update'];
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  const { folder, ng, node } = angularProject({
    'src/app.spec.ts': spec,
    'karma.conf.cjs': `module.exports = (config) => config.set({
      frameworks: ['jasmine'], reporters: ['dots'], browsers: ['Headless'],
      plugins: [require('karma-jasmine'), require('karma-chrome-launcher')],
      listenAddress: '127.0.0.1', hostname: '127.0.0.1', captureTimeout: 300000, browserNoActivityTimeout: 300000,
      customLaunchers: { Headless: { base: 'ChromeHeadless', flags: ${JSON.stringify(flags)} } },
    });`,
  });
  const command = [ng, 'test', '--watch=false', '--runner=karma', '--runner-config=karma.conf.cjs'];
  const { stdout, stderr, exitCode } = await execute(
    node,
    [cli, 'run', '--out', 'run.json', '--', node, ...command],
    { cwd: folder, env: { ...cleanEnv, CHROME_BIN: findBrowser() } },
  );
  expect(exitCode, stdout + stderr).toBe(0);
  expect(stdout).toContain('Executed 1 of 1');

  const { trace, findings } = readRun(join(folder, 'run.json'));
  expect(findings).toMatchObject([
    { field: 'name', at: { file: 'src/app.ts', line: 12 }, test: 'App renders' },
  ]);
  expect(trace.files.map(({ path }) => path).join()).not.toContain('node_modules');
});

/** Angular sets inputs in the template's order, so `price` comes before `currency`. */
const price = (body: string) => `import { Component, Input } from '@angular/core';

@Component({ selector: 'app-price', template: '{{ text }}' })
export class Price {
  text = '';
  @Input() currency!: string;
${body}
}

@Component({ imports: [Price], template: '<app-price [price]="5" [currency]="euro" />' })
export class Shop {
  euro = 'EUR';
}
`;

const priceSpec = (file: string, text: string) => `/// <reference types="vitest/globals" />
import { TestBed } from '@angular/core/testing';
import { Shop } from './${file}';

it('shows a price', async () => {
  const fixture = TestBed.createComponent(Shop);
  await fixture.whenStable();
  expect(fixture.nativeElement.textContent).toBe('${text}');
});
`;

test('an input setter that reads another input is found, and its fixed twin is not', async () => {
  const { folder, ng, node } = angularProject({
    'src/early.ts': price(`  @Input() set price(value: number) {
    this.text = value + ' ' + this.currency;
  }`),
    'src/fixed.ts': price(`  @Input() price = 0;
  ngOnChanges() {
    this.text = this.price + ' ' + this.currency;
  }`),
    'src/early.spec.ts': priceSpec('early', '5 undefined'),
    'src/fixed.spec.ts': priceSpec('fixed', '5 EUR'),
  });
  const { stdout, stderr, exitCode } = await execute(
    node,
    [cli, 'run', '--out', 'run.json', '--', node, ng, 'test', '--watch=false'],
    { cwd: folder, env: cleanEnv },
  );
  expect(exitCode, stdout + stderr).toBe(0);
  expect(readRun(join(folder, 'run.json')).findings).toMatchObject([
    {
      kind: 'read-before-ready',
      className: 'Price',
      field: 'currency',
      at: { file: 'src/early.ts', line: 8 },
      test: 'src/early.spec.ts > shows a price',
    },
  ]);
});

/** Members that a container, an ORM or the browser leaves unset, each beside its fixed twin. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { eventually, onlyRun, openPage } from '../bundlers/support.ts';
import { traced } from '../node/support.ts';
import { startProxy } from '../proxy/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { makeProject } from '../support/project.ts';

function projectWith(files: Record<string, unknown>) {
  const folder = makeProject({ 'package.json': { type: 'module' }, ...files });
  const modules = installedTogether('inversify@8.3.0', 'reflect-metadata@0.2.2', 'mongoose@9.13.6');
  symlinkSync(modules, join(folder, 'node_modules'), 'junction');
  return folder;
}

test('Inversify: a class made with `new` lacks what the container would inject', async () => {
  const services = `import 'reflect-metadata';
import { Container, inject, injectable } from 'inversify';

@injectable()
export class Mailer {
  send(text: string) { return 'sent ' + text; }
}
@injectable()
export class Signup {
  @inject(Mailer) private mailer!: Mailer;
  run() { return this.mailer.send('welcome'); }
}
export const container = new Container();
container.bind(Mailer).toSelf();
container.bind(Signup).toSelf();
`;
  const main = (make: string) =>
    `import { container, Signup } from './services.ts';\nconsole.log(${make}.run());`;
  const folder = projectWith({
    'tsconfig.json': {
      compilerOptions: {
        target: 'ES2022',
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      },
    },
    'services.ts': services,
    'bug.ts': main('new Signup()'),
    'fixed.ts': main('container.get(Signup)'),
  });
  const bug = await traced(folder, 'bug.ts');
  expect(bug).toMatchObject({ exitCode: 1, findings: ['read-before-ready mailer services.ts:11'] });
  expect(analyze(bug.trace).findings[0].fix).toMatch(/container/);
  expect(await traced(folder, '--fail-on', 'warning', 'fixed.ts')).toMatchObject({
    stdout: 'sent welcome\n',
    exitCode: 0,
  });
});

test('Mongoose: a hydrated document has the methods of a loaded class, but not its fields', async () => {
  const program = (field: string, path: string) => `import mongoose from 'mongoose';

class Order {
  ${field}
  tag(name) { this.tags.push(name); return this.tags.length; }
}
const schema = new mongoose.Schema({ total: Number, ${path} });
schema.loadClass(Order);
console.log(mongoose.model('Order', schema).hydrate({ total: 5 }).tag('paid'));
`;
  const folder = projectWith({
    'bug.js': program('tags = [];', ''),
    'fixed.js': program('', 'tags: [String]'),
  });
  expect(await traced(folder, 'bug.js')).toMatchObject({
    exitCode: 1,
    findings: ['constructor-bypassed tags bug.js:5'],
  });
  expect(await traced(folder, 'fixed.js')).toMatchObject({ stdout: '1\n', findings: [] });
});

test('custom elements: attributeChangedCallback comes before connectedCallback', async () => {
  const element = (
    name: string,
    hook: string,
  ) => `customElements.define('${name}', class Badge extends HTMLElement {
  static observedAttributes = ['count'];
  ${hook} this.label = document.createElement('b'); this.attachShadow({ mode: 'open' }).append(this.label); }
  attributeChangedCallback(name, old, count) { this.label.textContent = count; }
});
`;
  const folder = makeProject({
    'index.html': `<script src="fixed.js"></script><script src="bug.js"></script><good-badge count="3"></good-badge><bad-badge count="4"></bad-badge>`,
    'bug.js': element('bad-badge', 'connectedCallback() {'),
    'fixed.js': element('good-badge', 'constructor() { super();'),
  });
  const { url } = await startProxy(folder, '.');
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, logged } = await openPage(browser, url);
  expect(await page.locator('good-badge b').innerText()).toBe('3');
  await logged('read-before-ready');
  await eventually(() =>
    expect(onlyRun(folder).findings).toMatchObject([
      {
        kind: 'read-before-ready',
        field: 'label',
        at: { file: 'bug.js', line: 4 },
        related: expect.arrayContaining([
          expect.objectContaining({ at: expect.objectContaining({ line: 3 }) }),
        ]),
      },
    ]),
  );
});

import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { execute, makeProject } from '../support/project.ts';
import {
  bin,
  cleanEnv,
  collectedRuns,
  cycle,
  deadCollector,
  earlyRead,
  eventually,
  library,
  onlyRun,
  openPage,
  reports,
  serveBundle,
  startCollector,
  startNode,
  tsconfig,
} from './support.ts';

const vite = bin('vite/bin/vite.js');

const badge = `export class BaseBadge extends HTMLElement {
  constructor() {
    super();
    this.attachShadow({ mode: 'open' }).textContent = this.render();
  }
  render(): string { return ''; }
}
export class UserBadge extends BaseBadge {
  label = 'guest';
  render(): string { return 'hello ' + this.label; }
}
customElements.define('user-badge', UserBadge);
`;

function project(options: object, files = {}, config = '') {
  return makeProject(
    {
      ...reports,
      ...tsconfig(true),
      'index.html': `<!doctype html><title>App</title><user-badge></user-badge><button>More</button>
        <script type="module" src="/src/main.ts"></script>`,
      'src/badge.ts': badge,
      'src/main.ts': `import './badge';
        import { SalesReport } from './sales';
        document.querySelector('button')?.addEventListener('click', () => new SalesReport());`,
      'vite.config.mjs': `import initrace from 'initrace/vite';
        export default { plugins: [initrace(${JSON.stringify(options)})], ${config} };`,
      ...files,
    },
    ['initrace'],
  );
}

const startVite = (folder: string) => startNode(folder, vite, '--port', '0', '--host', '127.0.0.1');
const linkIn = (message: string) => /http:\S+#run=\S+/.exec(message)![0];

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

test('a custom element’s finding shows in the console and the terminal, with a timeline', async () => {
  const folder = project({});
  const dev = startVite(folder);
  const { page, logged, messages, errors } = await openPage(browser, await dev.url());

  const message = await logged('src/badge.ts:10');
  expect(message).toContain('read-before-init');
  expect(await page.locator('user-badge').evaluate((node) => node.shadowRoot.textContent)).toBe(
    'hello undefined',
  );
  await eventually(() => expect(dev.output()).toContain(linkIn(message)));

  await page.click('button');
  await logged('src/sales.ts:8');
  await eventually(() => expect(dev.output()).toContain('src/sales.ts:8'));
  expect(messages.filter((line) => line.includes('read-before-init'))).toHaveLength(2);
  expect(onlyRun(folder).findings).toMatchObject([{ className: 'UserBadge' }, earlyRead]);
  expect(errors).toEqual([]);

  const timeline = await openPage(browser, linkIn(message));
  await timeline.page.locator('svg text', { hasText: 'BaseBadge' }).first().waitFor();

  // An edit reloads the page, which starts a new run.
  writeFileSync(join(folder, 'src/badge.ts'), badge.replace('this.label', "'you'"));
  await eventually(async () => {
    const runs = await collectedRuns(linkIn(message));
    expect(runs.map((run) => run.findings.length).sort()).toEqual([0, 2]);
  });
});

test('with a base, a collector of one’s own, a package, a worker and a classic script', async () => {
  const server = await startCollector(makeProject({}), '--token', 'sesame');
  const folder = project(
    { server, include: ['widgets'] },
    {
      ...library,
      'index.html': `<script src="/classic.js"></script><script type="module" src="/src/main.ts"></script>`,
      'classic.js': 'class Classic { a = this.b; b = 1; }\nnew Classic();',
      'src/worker.ts': 'class InWorker { a = this.b; b = 1; }\nnew InWorker();',
      'src/main.ts': `import { Widget } from 'widgets';
        import text from './sales.ts?raw';
        class Panel extends Widget { size: number; }
        new Panel();
        new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
        console.log('raw', text.length);`,
    },
    "base: '/app/'",
  );
  const dev = startVite(folder);
  const { logged, errors } = await openPage(browser, await dev.url());

  await logged(`raw ${reports['src/sales.ts'].length}`);
  await logged('classic.js:1');
  await logged('src/worker.ts:1');
  const message = await logged('write-clobbered');
  expect(message).toContain('node_modules/widgets/index.js:2');
  expect(linkIn(message)).toContain(new URL(server).host);
  expect(errors).toEqual([]);
});

test('when the collector is down, the page carries on and the trace is kept', async () => {
  const folder = project(
    { server: await deadCollector() },
    { ...cycle, 'src/main.ts': "import './shape';" },
  );
  const dev = startVite(folder);
  const { logged } = await openPage(browser, await dev.url());

  expect(await logged('class-before-init')).toMatch(/shape\.js.*circle\.js/);
  await eventually(() => expect(dev.output()).toMatch(/did not take.*The trace is in \.initrace/));
  expect(onlyRun(folder).trace.imports).toContainEqual({
    from: 'src/shape.js',
    to: 'src/circle.js',
  });
});

test('the dev server takes only traces, and only from pages that Vite trusts', async () => {
  const folder = project({});
  const relay = new URL('/@initrace/api/runs', await startVite(folder).url());
  const post = (type: string) =>
    fetch(relay, { method: 'POST', headers: { 'content-type': type }, body: '{}' });

  expect((await post('text/plain')).status).toBe(415);
  expect((await post('application/json')).status).toBe(400);
  const preflight = await fetch(relay, {
    method: 'OPTIONS',
    headers: { origin: 'https://example.com', 'access-control-request-method': 'POST' },
  });
  expect(preflight.headers.get('access-control-allow-origin')).toBeNull();
});

test('a build is instrumented only on request', async () => {
  async function build(options: object) {
    const folder = project(options);
    const built = await execute(process.execPath, [vite, 'build'], { cwd: folder, env: cleanEnv });
    expect(built.exitCode, built.stderr).toBe(0);
    const [script] = readdirSync(join(folder, 'dist/assets'));
    return { folder, path: `dist/assets/${script}` };
  }
  const plain = await build({});
  expect(readFileSync(join(plain.folder, plain.path), 'utf8')).not.toContain('initrace');

  const { folder, path } = await build({ production: true, server: await deadCollector() });
  const { page, logged } = await openPage(browser, await serveBundle(folder, path));
  await page.evaluate(() => void document.createElement('user-badge'));
  expect(await logged('src/badge.ts:10')).toContain('UserBadge');
});

test('server-side modules are traced, and closing the server lets the process end', async () => {
  const folder = project(
    {},
    {
      'src/render.ts':
        "import { SalesReport } from './sales';\nconsole.log(new SalesReport().heading);",
      'server.mjs': `import { createServer } from '${pathToFileURL(bin('vite/dist/node/index.js'))}';
        const server = await createServer({ server: { port: 0, host: '127.0.0.1' } });
        await server.listen();
        await server.ssrLoadModule('/src/render.ts');
        // A page's trace starts the plugin's collector.
        await fetch(server.resolvedUrls.local[0] + '@initrace/api/runs', {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify(__initrace.snapshot()),
        });
        await server.close();`,
    },
  );
  const run = await execute(process.execPath, ['server.mjs'], { cwd: folder, env: cleanEnv });

  expect(run).toMatchObject({ stdout: expect.stringContaining('sales undefined'), exitCode: 0 });
  expect(run.stderr).toMatch(/Timeline: http:.*1 error in 1 construction/s);
});

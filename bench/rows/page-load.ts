/** A page of 200 modules from Vite's dev server: with the plugin, and behind the proxy. */
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser } from 'playwright-core';
import { findBrowser } from '../../scripts/find-browser.ts';
import { library, writeProject } from '../generate.ts';
import { cli, interleave, root, type Row } from '../measure.ts';

/** For the trace to reach the server, and be analysed there. */
const SETTLE_MS = 2000;
const TELL_CPU = `data:text/javascript,process.on('message', () => process.send(process.cpuUsage()))`;

const plugin = pathToFileURL(join(root, 'dist/tracer/hosts/vite/vite.js')).href;
const FILES = {
  ...library(200, 'module'),
  'index.html': '<!doctype html><script type="module" src="/main.js"></script>',
  'main.js': `import models from './src/index.js';\ndocument.title = models.map((Model) => new Model(1)).length;`,
  'traced.config.js': `import { initrace } from '${plugin}';\nexport default { plugins: [initrace()] };`,
};

async function cpuOf(servers: ChildProcess[]): Promise<number> {
  let total = 0;
  for (const server of servers) {
    server.send('cpu');
    const [{ user, system }] = (await once(server, 'message')) as [NodeJS.CpuUsage];
    total += (user + system) / 1000;
  }
  return total;
}

/** The CPU time of the page's main thread and of the servers. */
async function load(
  browser: Browser,
  url: string,
  servers: ChildProcess[],
  isTraced: boolean,
): Promise<number> {
  const tab = await browser.newPage();
  try {
    const devTools = await tab.context().newCDPSession(tab);
    await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
    const before = await cpuOf(servers);
    const errors: string[] = [];
    tab.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await tab.goto(url, { timeout: 0 });
    const found = await tab.evaluate(`document.title + ' ' + ('__initrace' in window)`);
    if (found !== `200 ${isTraced}`)
      throw new Error(`The page gave "${found}". ${errors.join(' ')}`);
    await tab.waitForTimeout(SETTLE_MS);
    const { metrics } = await devTools.send('Performance.getMetrics');
    const inPage = metrics.find(({ name }) => name === 'TaskDuration')!.value * 1000;
    return inPage + (await cpuOf(servers)) - before;
  } finally {
    await tab.close();
  }
}

export const pageLoad: Row = async ({ repeats, scratch }) => {
  const cwd = writeProject(join(scratch, 'page-load'), FILES);
  const started: ChildProcess[] = [];
  async function serve(script: string, ...args: string[]): Promise<[string, ChildProcess]> {
    const env = { ...process.env, NO_COLOR: '1', INITRACE_CACHE: join(cwd, '.cache') };
    const server = fork(script, args, { cwd, env, execArgv: ['--import', TELL_CPU], silent: true });
    started.push(server);
    server.stderr!.resume();
    for await (const chunk of server.stdout!.iterator({ destroyOnReturn: false })) {
      const url = /http:\/\/\S+/.exec(String(chunk))?.[0];
      if (url) return [url, server];
    }
    throw new Error(`${script} did not start.`);
  }
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const vite = [
      join(root, 'node_modules/vite/bin/vite.js'),
      '--host',
      '127.0.0.1',
      '--port',
      '0',
    ] as const;
    const [plainUrl, plain] = await serve(...vite);
    const [tracedUrl, traced] = await serve(
      ...vite,
      '--config',
      'traced.config.js',
      '--configLoader',
      'native',
    );
    const [proxyUrl, proxy] = await serve(cli, 'proxy', '--port', '0', plainUrl);
    const contenders = {
      beside: () => load(browser, plainUrl, [plain], false),
      plugin: () => load(browser, tracedUrl, [traced], true),
      proxy: () => load(browser, proxyUrl, [plain, proxy], true),
    };
    const first = await interleave(1, contenders);
    const later = await interleave(repeats, contenders);
    return (['plugin', 'proxy'] as const).flatMap((name) =>
      [later, first].map((times) => ({
        work: `a page with the ${name}, ${times === first ? 'first' : 'later'} load`,
        unit: 'ms' as const,
        measured: times[name],
        besideName: 'untraced',
        beside: times.beside,
        target: times === first ? 3 : 1.5,
      })),
    );
  } finally {
    for (const server of started) server.kill();
    await browser.close();
  }
};

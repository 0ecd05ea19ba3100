import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { serve } from '../store/serve.ts';
import { launchBrowser } from '../support/browser.ts';
import { makeProject, root } from '../support/project.ts';
import { manifest, PROGRAM, succeed, usePackage } from './support.ts';

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });
const { sources, tarball } = usePackage();

async function install(spec: string) {
  const project = makeProject({ 'package.json': { type: 'module' }, 'app.ts': PROGRAM });
  await succeed(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', spec);
  return project;
}

async function tracesServesAndExports(project: string) {
  const bin = join(project, 'node_modules/.bin/initrace');
  expect(await succeed(project, bin, 'run', 'app.ts')).toBe('sales undefined\n');
  const [trace] = readdirSync(join(project, '.initrace')).filter((name) => name.endsWith('.json'));
  await succeed(project, bin, 'export', `.initrace/${trace}`, '--format=html', '--out=run.html');
  const server = await serve(project, [], { command: [bin] });
  expect((await server.get('/api/runs')).json.runs).toMatchObject([{ errors: 1 }]);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const served = `${server.origin}/#run=${basename(trace, '.json')}`;
  const playground = `${server.origin}/#playground`;
  for (const url of [served, playground, pathToFileURL(join(project, 'run.html')).href]) {
    const page = await browser.newPage();
    await page.goto(url);
    await page
      .locator('svg text', { hasText: 'SalesReport' })
      .first()
      .waitFor({ timeout: 120_000 });
  }
}

/** What the shipped modules import, lazily or not. A relative import that is not shipped throws. */
async function importedPackages(folder: string) {
  const { metafile } = await build({
    absWorkingDir: folder,
    entryPoints: ['cli', 'server', 'tracer', 'web'].map((part) => `dist/${part}/**/*.js`),
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    outdir: 'unused',
    write: false,
    metafile: true,
  });
  const required = Object.keys(metafile.inputs).flatMap((file) => {
    const text = readFileSync(join(folder, file), 'utf8');
    const calls = text.matchAll(/createRequire\(import\.meta\.url\)\("([^"]+)"\)/g);
    return Array.from(calls, ([, path]) => ({ path }));
  });
  const names = Object.values(metafile.inputs)
    .flatMap(({ imports }) => imports.filter(({ external }) => external))
    .concat(required)
    .filter(({ path }) => !isBuiltin(path))
    .flatMap(({ path }) => path.match(/^(?:@[^/]+\/)?\w[^/]*/) ?? []);
  return [...new Set(names)].filter((name) => !(name in manifest.peerDependencies)).sort();
}

test('publint and arethetypeswrong pass', async () => {
  const tool = (name: string) => join(root, 'node_modules/.bin', name);
  await succeed(sources, tool('publint'), '--strict', tarball);
  await succeed(sources, tool('attw'), tarball);
});

test('installs from npm pack, with working exports and types, and no install script', async () => {
  const project = await install(tarball);
  await tracesServesAndExports(project);

  const lock = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
  const scripted = Object.keys(lock.packages).filter(
    (name) => lock.packages[name].hasInstallScript,
  );
  expect(scripted).toEqual([]);

  expect(await importedPackages(join(project, 'node_modules/initrace'))).toEqual(
    Object.keys(manifest.dependencies).sort(),
  );

  const specifiers = Object.keys(manifest.exports)
    .filter((path) => !path.endsWith('.json'))
    .map((path) => `initrace${path.slice(1)}`);
  for (const specifier of specifiers) {
    await succeed(project, process.execPath, '--import', specifier, '--eval', '0');
  }

  // An adapter's types import its bundler's, which this project does not have.
  const consumer = specifiers
    .filter((name) => !(basename(name) in manifest.peerDependencies))
    .map((name, index) => `export * as entry${index} from '${name}';`);
  writeFileSync(join(project, 'consumer.ts'), consumer.join('\n'));
  const tsc = join(project, 'node_modules/typescript/bin/tsc');
  const flags = ['--noEmit', '--strict', '--module', 'nodenext'];
  await succeed(project, process.execPath, tsc, ...flags, 'consumer.ts');
});

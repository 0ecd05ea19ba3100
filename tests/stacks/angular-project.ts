/** A small Angular workspace, on one install that all its tests share. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installedTogether } from '../../scripts/installed.ts';
import { nodeFolder } from '../../scripts/node-version.ts';
import { makeProject } from '../support/project.ts';

const modules = () =>
  installedTogether(
    ...['cli', 'build'].map((name) => `@angular/${name}@22.3.1`),
    ...['core', 'common', 'compiler', 'compiler-cli', 'platform-browser'].map(
      (name) => `@angular/${name}@22.3.4`,
    ),
    ...['typescript@6.0.3', 'rxjs@7.8.2', 'vitest@5.1.2', 'jsdom@26.1.0'],
    ...['karma@6.4.4', 'karma-jasmine@5.1.0', 'karma-chrome-launcher@3.2.0', 'jasmine-core@5.9.0'],
  );

const targets = {
  build: {
    builder: '@angular/build:application',
    options: { browser: 'src/main.ts', index: 'src/index.html', tsConfig: 'tsconfig.json' },
    configurations: { development: { optimization: false, sourceMap: true } },
  },
  serve: {
    builder: '@angular/build:dev-server',
    options: { buildTarget: 'app:build:development' },
  },
  test: { builder: '@angular/build:unit-test', options: { tsConfig: 'tsconfig.json' } },
};

/** `label()` reads `name` too early, on line 12 of src/app.ts. The page shows "hello undefined". */
const workspace = {
  'package.json': { name: 'app', private: true },
  'angular.json': {
    version: 1,
    cli: { analytics: false },
    projects: {
      app: { projectType: 'application', root: '', sourceRoot: 'src', architect: targets },
    },
  },
  'tsconfig.json': {
    compilerOptions: {
      strict: true,
      skipLibCheck: true,
      isolatedModules: true,
      experimentalDecorators: true,
      target: 'ES2022',
      module: 'preserve',
    },
    include: ['src/**/*.ts'],
  },
  'src/index.html': '<!doctype html><title>App</title><base href="/"><app-root></app-root>',
  'src/main.ts': `import { bootstrapApplication } from '@angular/platform-browser';
import { App } from './app';
void bootstrapApplication(App);
`,
  'src/app.ts': `import { Component, signal } from '@angular/core';

@Component({
  selector: 'app-root',
  template: '<h1>{{ heading }}</h1><button (click)="clicks.set(clicks() + 1)">{{ clicks() }}</button>',
})
export class App {
  heading = this.label();
  name = 'guest';
  clicks = signal(0);
  label(): string {
    return 'hello ' + this.name;
  }
}
`,
};

/** Run `node` with `ng` and its arguments, in `folder`. Angular needs a newer Node than we do. */
export function angularProject(files: Record<string, unknown> = {}) {
  const folder = makeProject({ ...workspace, ...files });
  symlinkSync(modules(), join(folder, 'node_modules'), 'junction');
  const ng = join(folder, 'node_modules/@angular/cli/bin/ng.js');
  return { folder, ng, node: join(nodeFolder('24'), 'node') };
}

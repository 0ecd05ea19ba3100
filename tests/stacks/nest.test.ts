import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { traced } from '../node/support.ts';
import { makeProject } from '../support/project.ts';

const modules = () =>
  installedTogether(
    ...['core', 'common', 'platform-express'].map((name) => `@nestjs/${name}@12.6.3`),
    ...['@nestjs/cli@12.0.15', 'reflect-metadata@0.2.2', 'rxjs@7.8.2', '@types/node@20.19.43'],
  );

const project = {
  'package.json': { name: 'shop', type: 'module' },
  'nest-cli.json': { sourceRoot: 'src' },
  'tsconfig.json': {
    compilerOptions: {
      module: 'nodenext',
      target: 'ES2023',
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
      skipLibCheck: true,
      sourceMap: true,
      rootDir: 'src',
      outDir: 'dist',
      types: ['node'],
    },
  },
  'src/sales.ts': `import { Controller, Get, Injectable } from '@nestjs/common';

@Injectable()
export class Settings {
  region = 'north';
}

class Report {
  heading = this.title();
  title(): string { return ''; }
}

@Controller()
export class SalesController extends Report {
  constructor(private readonly settings: Settings) { super(); }
  override title(): string { return 'sales ' + this.settings?.region; }
  @Get() show() { return [this.heading, this.title()]; }
}`,
  'src/main.ts': `import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { SalesController, Settings } from './sales.js';

@Module({ controllers: [SalesController], providers: [Settings] })
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: ['error'] });
await app.listen(0, '127.0.0.1');
console.log(await (await fetch(await app.getUrl())).text());
await app.close();`,
};

test.each([[['--', 'nest', 'start']], [['src/main.ts']]])(
  'NestJS: initrace run %j finds an injected value that is used too early',
  async (args) => {
    const folder = makeProject(project);
    symlinkSync(modules(), join(folder, 'node_modules'));
    const run = await traced(folder, ...args);
    expect(run.stdout).toContain('["sales undefined","sales north"]');
    expect(run.exitCode).toBe(0);
    expect(run.findings).toEqual(['read-before-init settings src/sales.ts:16']);
    expect(run.classes).toEqual(expect.arrayContaining(['SalesController', 'Settings']));
    expect(run.trace.files.filter(({ path }) => !path.startsWith('src/'))).toEqual([]);
  },
);

/** Starts the providers that `files` export from `./providers.js`. */
function traceProviders(files: Record<string, string>, ...command: string[]) {
  const folder = makeProject({
    ...project,
    ...files,
    'src/main.ts': `import { Module } from '@nestjs/common';
      import { NestFactory } from '@nestjs/core';
      import { providers } from './providers.js';
      @Module({ providers }) class AppModule {}
      await (await NestFactory.createApplicationContext(AppModule, { logger: false })).close();
      console.log('started');`,
  });
  symlinkSync(modules(), join(folder, 'node_modules'));
  return traced(folder, ...(command.length > 0 ? command : ['src/main.ts']));
}

const lifecycle = (hook: string) => ({
  'src/providers.ts': `import { Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
@Injectable()
class Prices {
  constructor(private readonly modules: ModuleRef) {}
  ${hook}() { console.log(this.modules.get(Database).query()); }
}
@Injectable()
class Database {
  constructor(readonly prices: Prices) {}
  pool!: { query(): string };
  async onModuleInit() { await new Promise((done) => setTimeout(done)); this.pool = { query: () => 'rows' }; }
  query() { return this.pool.query(); }
}
export const providers = [Prices, Database];`,
});

test("NestJS: a provider's onModuleInit uses another before that one's has finished", async () => {
  const broken = await traceProviders(lifecycle('onModuleInit'));
  expect(broken.exitCode).toBe(1);
  expect(broken.findings).toEqual(['read-before-ready pool src/providers.ts:13']);
  const fixed = await traceProviders(lifecycle('onApplicationBootstrap'));
  expect(fixed).toMatchObject({ stdout: 'rows\nstarted\n', findings: [] });
});

const cycle = (typeOf: (name: string) => string) => {
  const service = (
    name: string,
    other: string,
  ) => `import { forwardRef, Inject, Injectable } from '@nestjs/common';
import { ${other} } from './${other.toLowerCase()}.js';
@Injectable()
export class ${name} {
  constructor(@Inject(forwardRef(() => ${other})) readonly other: ${typeOf(other)}) {}
}
type Later<T> = T;`;
  return {
    'src/users.ts': service('Users', 'Orders'),
    'src/orders.ts': service('Orders', 'Users'),
    'src/providers.ts': `import { Users } from './users.js';
      import { Orders } from './orders.js';
      export const providers = [Users, Orders];`,
  };
};

test.each([[[]], [['--', 'nest', 'start']]])(
  'NestJS: decorator metadata uses a class of an import cycle too early %j',
  async (command) => {
    const broken = await traceProviders(
      cycle((name) => name),
      ...command,
    );
    expect(broken.stderr).toContain("Cannot access 'Users' before initialization");
    expect(broken.findings).toEqual([
      expect.stringMatching(/^class-before-init .* src\/orders\.ts:[345]$/),
    ]);
  },
);

test('NestJS: a cycle that only forwardRef closes is silent', async () => {
  const run = await traceProviders(cycle((name) => `Later<${name} & {}> | object`));
  expect(run).toMatchObject({ stdout: 'started\n', findings: [] });
  expect(run.classes).toEqual(expect.arrayContaining(['Orders', 'Users']));
});

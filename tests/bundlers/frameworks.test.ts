import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { execute } from '../support/project.ts';
import { cleanEnv, eventually, onlyRun, openPage, projectWith, startNode } from './support.ts';
import { tools } from './tools.ts';

const vite = 'node_modules/vite/bin/vite.js';

/** One early read in each kind of file, and a counter for each framework. */
const app = {
  'package.json': { type: 'module' },
  // Listed first on purpose: Svelte compiles `.svelte.ts` in a plugin that runs late.
  'vite.config.js': `import initrace from 'initrace/vite';
    import vue from '@vitejs/plugin-vue';
    import { svelte } from '@sveltejs/vite-plugin-svelte';
    export default { base: '/app/', plugins: [initrace(), vue(), svelte({ configFile: false })] };`,
  'index.html': `<!doctype html>
<title>App</title><div id="vue"></div><div id="svelte"></div>
<script>
  class Classic { text = 'size ' + this.size; size = 1; }
  console.log('classic', new Classic().text);
</script>
<script type="module">
  import './src/main.js';
  class Inline { text = 'mode ' + this.mode; mode = 'dark'; }
  console.log('inline', new Inline().text);
</script>
<script type="application/json">{ "class": "this.is data" }</script>
`,
  'src/main.js': `import { createApp } from 'vue';
import { mount } from 'svelte';
import Cart from './Cart.vue';
import Clock from './Clock.svelte';
createApp(Cart).mount('#vue');
mount(Clock, { target: document.querySelector('#svelte') });
`,
  'src/Cart.vue': `<template>
  <button id="cart" @click="cart.add()">{{ cart.label }}: {{ cart.items }}</button>
</template>

<script setup lang="ts">
import { reactive } from 'vue';
class Cart {
  label: string = this.describe();
  owner = 'guest';
  items = 0;
  describe(): string { return 'cart of ' + this.owner; }
  add(): void { this.items++; }
}
const cart = reactive(new Cart());
</script>

<style scoped>button { color: green; }</style>
`,
  'src/Clock.svelte': `<script lang="ts">
  import { Counter, Queue } from './counter.svelte';
  class Clock {
    ticks = $state(0);
    label: string = 'zone ' + this.zone;
    zone = 'UTC';
  }
  const clock = new Clock();
  const counter = new Counter();
  try { new Queue(); } catch {}
</script>

<button id="clock" onclick={() => { clock.ticks++; counter.count++; }}>{clock.ticks} {counter.double}</button>
`,
  'src/counter.svelte.ts': `export class Counter {
  count: number = $state(0);
  double = $derived(this.count * 2);
  title = this.describe();
  unit = 'clicks';
  describe(): string {
    return 'in ' + this.unit;
  }
}
export class Queue {
  first = this.head();
  items: string[] = $state([]);
  head() { return this.items[0]; }
}
`,
};

const places = [
  'index.html:4',
  'index.html:9',
  'src/Cart.vue:11',
  'src/Clock.svelte:5',
  'src/counter.svelte.ts:13',
  'src/counter.svelte.ts:7',
];
const placesOf = (findings) => findings.map(({ at }) => `${at.file}:${at.line}`).sort();

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function useApp(url: string) {
  const opened = await openPage(browser, url);
  const { page, logged, errors } = opened;
  await page.click('#cart');
  await page.click('#clock');
  await eventually(async () =>
    expect(await page.locator('button').allTextContents()).toEqual(['cart of undefined: 1', '1 2']),
  );
  for (const place of places) await logged(place);
  expect(errors).toEqual([]);
  return opened;
}

test('vite dev traces Vue, Svelte and inline scripts, which stay reactive and reload hot', async () => {
  const folder = projectWith(tools.frameworks, app);
  const dev = startNode(folder, vite, '--port', '0', '--host', '127.0.0.1');
  const { page } = await useApp(await dev.url());

  await eventually(() => expect(placesOf(onlyRun(folder).findings)).toEqual(places));
  const { files } = onlyRun(folder).trace;
  for (const path of ['index.html', 'src/Cart.vue', 'src/Clock.svelte']) {
    expect(files).toContainEqual(expect.objectContaining({ path, text: app[path] }));
  }

  writeFileSync(join(folder, 'src/Cart.vue'), app['src/Cart.vue'].replace('cart of', 'bag of'));
  await page.locator('#cart', { hasText: 'bag of' }).waitFor();
  expect(await page.textContent('#clock')).toBe('1 2');
});

test('so does a development build, which gains no source maps', async () => {
  const folder = projectWith(tools.frameworks, app);
  const args = [vite, 'build', '--mode', 'development'];
  const built = await execute(process.execPath, args, { cwd: folder, env: cleanEnv });
  expect(built.exitCode, built.stderr).toBe(0);
  expect(readdirSync(join(folder, 'dist/assets')).join()).not.toContain('.map');

  await useApp(
    await startNode(folder, vite, 'preview', '--port', '0', '--host', '127.0.0.1').url(),
  );
});

test('Vitest traces a module with runes', async () => {
  const folder = projectWith(tools.frameworks, {
    ...app,
    'counter.svelte.test.ts': `import { expect, test } from 'vitest';
      import { Counter } from './src/counter.svelte';
      test('doubles', () => {
        const counter = new Counter();
        const step = $state(2);
        counter.count += step;
        expect(counter.double).toBe(4);
      });`,
  });
  const args = ['node_modules/vitest/vitest.mjs', 'run'];
  const run = await execute(process.execPath, args, { cwd: folder, env: cleanEnv });

  expect(run.exitCode, run.stdout + run.stderr).toBe(0);
  expect(onlyRun(folder).findings).toMatchObject([
    { at: { file: 'src/counter.svelte.ts', line: 7 }, test: 'counter.svelte.test.ts > doubles' },
  ]);
});

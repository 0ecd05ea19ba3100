import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeProject, node, root } from '../support/project.ts';

test('the example in docs/api.md runs', async () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(root, 'docs/api.md'), 'utf8'))!;
  const { stdout, stderr } = await node(
    makeProject({ 'main.mjs': example }, ['initrace']),
    'main.mjs',
  );
  expect(stdout, stderr).toBe('`columns` is read before it is set, so it is `undefined`.\n');
});

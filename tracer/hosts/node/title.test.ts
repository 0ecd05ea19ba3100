import { expect, test } from 'vitest';
import { titleOf } from './title.ts';

test.each([
  [['/usr/bin/node', '/home/me/app/dist/app.js'], 'node dist/app.js'],
  [['mocha', '--config=/home/me/other/rc.json', 'test/a.js'], 'mocha --config=rc.json test/a.js'],
  [['sh', '-c', 'cd /home/me/app && node /opt/x/y.js'], 'sh -c cd . && node y.js'],
  [['node', '--import=file:///home/me/app/a.mjs'], 'node --import=a.mjs'],
  [
    ['env', 'API_TOKEN=abc', 'app', '--password', 'abc', '-v'],
    'env API_TOKEN=*** app --password *** -v',
  ],
  [['app', 'postgres://me:abc@db/shop'], 'app postgres://***@db/shop'],
])('%j can be shared as "%s"', (words, title) => {
  expect(titleOf(words, '/home/me/app')).toBe(title);
});

import { expect, test } from 'vitest';
import { titleOf } from './title.ts';

test.each([
  [['/usr/bin/node', '/home/me/app/dist/app.js'], 'node dist/app.js'],
  [['mocha', '--config=/home/me/other/rc.json', 'test/a.js'], 'mocha --config=rc.json test/a.js'],
  [['sh', '-c', 'cd /home/me/app && node /opt/x/y.js'], 'sh -c cd . && node y.js'],
  [['node', '--import=file:///home/me/app/a.mjs'], 'node --import=a.mjs'],
  [
    ['env', 'API_TOKEN=abc1', 'app', '--password', 'abc', '-v'],
    'env API_TOKEN=*** app --password *** -v',
  ],
  [['app', 'postgres://me:abc@db/shop'], 'app postgres://me:***@db/shop'],
  [['curl', '-H', 'Authorization: Bearer x1y2z3w4'], 'curl -H Authorization: Bearer ***'],
  [['sh', '-c', 'app --db-pass hunter2 -v'], 'sh -c app --db-pass *** -v'],
  [['app', '--password=two words', ['ghp', 'a1'.repeat(18)].join('_')], 'app --password=*** ***'],
  [['curl', '-u', 'ada:abc', '--user=ada:abc'], 'curl -u ada:*** --user=ada:***'],
  [['sh', '-c', 'curl -u ada:abc a.test'], 'sh -c curl -u ada:*** a.test'],
  [['docker', '-u', '1000:1000'], 'docker -u 1000:1000'],
  [['git', 'https://a1b2c3d4e5@git.test/a'], 'git https://***@git.test/a'],
  [['app', 'https://a.test/?access_token=abcdef'], 'app https://a.test/?access_token=***'],
  [['app', '--author', 'ada', '--max-tokens=4096'], 'app --author ada --max-tokens=4096'],
])('%j can be shared as "%s"', (words, title) => {
  expect(titleOf(words, '/home/me/app')).toBe(title);
});

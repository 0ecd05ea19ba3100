import { expect, test } from 'vitest';
import { runTraced } from '../../../tests/support/sandbox.ts';
import { instrument } from '../instrument.ts';
import { maskPredicted } from './mask-predicted.ts';
import { maskSource } from './mask-source.ts';

/** Made up, and with no shape that would give it away. */
const S = 'letmein';
const T = 'Zq7xW3kP9v';

test.each([
  `const password = process.env.DB ||\n  '${S}';`,
  `const password = isLive ? '${S}' : \`${S}\`;`,
  `const apiKeys = [\n  '${S}',\n  "${S}",\n];`,
  `const [user, password] = ['ada', '${S}'];`,
  `const { password = '${S}' } = options;`,
  `const value = get('JWT_SECRET', '${S}');`,
  `headers.set('Authorization', '${S}');`,
  `setPassword(user, '${S}');`,
  `setPassword('my-secret-${S}');`,
  `if (given.password === '${S}') open();`,
  `if ('${S}' !== secret) fail();`,
  `switch (password) { case '${S}': open(); }`,
  `switch (name) { case 'password': return '${S}'; }`,
  `const secret = Buffer.from('${S}' + '${S}', 'utf8');`,
  `const secret = \`${S}\${a}${S}\${b}${S}\`;`,
  `const secret = 'it\\'s \\\n${S}';`,
  `const url = base + '&password=' + '${S}';`,
  `const settings = [{ name: 'db_password', value: '${S}' }];`,
  `const settings = [{ value: '${S}', key: 'db_password' }];`,
  `spawn('mysql', ['--user', 'ada', '--password', '${S}']);`,
  `const secrets = { db: { live: '${S}' } };`,
  `class A { #password: string = '${S}'; }`,
  `class A { get password() { return '${S}'; } }`,
  `class A { constructor(private secret = '${S}') {} }`,
  `class A { @Default('${S}') password; }`,
  `class Secrets { static db = '${T}'; }`,
  `enum Keys { Secret = '${S}' }`,
  `const getPassword = () => { return '${S}'; };`,
  `const form = <Login password="${S}" />;`,
  `const form = <input name="password" value="${S}" />;`,
  `const password = read(); // was ${S}`,
  `/**\n * It was ${S}.\n */\nconst password = read();`,
  `const o = {\n  // ${S}\n  password: read(), /* ${S} */\n};`,
  `// The password of the test account:\n// ${S}\nrun();`,
  `// api key ${S}`,
  `connect('${S}'); // the password`,
  `connect(host, /* password */ '${S}');`,
  `const token = refresh(user, '${T}'); // or ${T}`,
  `const hint = 'the password is ${T}';`,
  `const isOk = /^${T}$/.test(password);`,
  `const pin = 48291377;`,
  `const pem = '${['-----BEGIN', 'PRIVATE KEY-----'].join(' ')}\\n' +\n  '${S}';`,
])('%s', (source) => {
  const { text } = maskSource('a.tsx', source);
  expect(text).not.toMatch(new RegExp(`${S}|${T}|48291377`));
  // Nothing moves.
  expect([...text].map((sign, at) => (sign === '•' ? source[at] : sign)).join('')).toBe(source);
  expect(text.split('\n')).toHaveLength(source.split('\n').length);
});

test.each([
  `import { password } from './settings.js';`,
  `const { secret } = require('./settings.js');`,
  `const type = hidden ? 'password' : 'text';`,
  `const PASSWORD = 'password', theme = 'dark';`,
  `const secret = get('JWT_SECRET') ?? process.env['OTHER'];`,
  `const options = { user: 'ada', password, credentials: 'include' };`,
  `if (typeof password === 'string') run();`,
  `if (token.type === 'keyword') fail('Unexpected keyword after a token'); // Skip the token.`,
  `run(); // Pass it on.\nconst url = 'http://a.test//b'; // a comment`,
  `run(); // first\nconst password = read();\n// last\nrun('text');`,
  `class PasswordForm {\n  // A note.\n  title = 'Sign in';\n}`,
  `// initrace-ignore read-before-init\nthis.password = this.other;`,
  `const columns = ['name', 'password', 'address2'];`,
  `// The depth pass\n// is as-of-yet slow.\nrun();`,
  `const passwordLength = size('long'), maxTokens = '4096';`,
])('%s stays', (source) => {
  expect(maskSource('a.ts', source).text).toBe(source);
});

test.each([
  [
    'a.vue',
    `<template><p>It's</p><Login password="${S}" /></template>\n<script lang="ts">const secret = a ||\n'${S}', b = 'kept';</script>`,
  ],
  [
    'a.svelte',
    `<script>let secret = ['${S}'], b = 'kept';</script>\n<input type="password" value="${S}">\n<!-- password ${S} -->`,
  ],
  ['a.astro', `---\nconst secret = f('${S}'), b = 'kept';\n---\n<p>Hello</p>`],
  ['a.html', `<p>kept</p><script type="application/json">{"a": 1, "secrets": ["${S}"]}</script>`],
])('in %s', (path, source) => {
  const { text } = maskSource(path, source);
  expect(text).not.toContain(S);
  expect(text).toContain('kept');
  expect(text).toHaveLength(source.length);
});

test('the original text in a source map is masked, with what the compiler dropped', () => {
  const original = `class A { a = 1; } // password: ${S}\ntype T = { secret: '${S}' };`;
  const inputMap = {
    version: 3,
    sources: ['a.ts'],
    sourcesContent: [original],
    names: [],
    mappings: 'AAAA',
  };
  const { table } = instrument('class A { a = 1; }', {
    filename: 'a.js',
    inputMap,
    separateTable: true,
  });
  expect(table).toContain('type T');
  expect(table).not.toContain(S);
});

test('a trace that no recorder masked', async () => {
  const source = `const NAME = a ||\n'${S}';\nvar a;\nclass A { b = NAME; c = ['${S}']; d = 'kept'; constructor(e) {} }\nnew A(NAME);`;
  const { trace } = await runTraced(source.replaceAll('NAME', 'greeting'));
  const unmasked = JSON.stringify(trace).replaceAll('greeting', 'password');
  expect(unmasked).toContain(S);
  const masked = JSON.stringify(maskPredicted(JSON.parse(unmasked)));
  expect(masked).not.toContain(S);
  expect(masked).toContain('"value":"\\"kept\\""');
});

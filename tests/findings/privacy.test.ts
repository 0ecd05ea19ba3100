/** Every secret here is made up. Those with a real token's shape are put together from pieces. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../tracer/hosts/predict/project.ts';
import { cli, execute, makeProject } from '../support/project.ts';
import { runPlain, runTraced } from '../support/sandbox.ts';

const S = 'Zq7xW3kP9v';
const LONG = `${S}Lm2Nb8Rt5Yh1Gd4Fs6Jc0Ae3Ui`;
const token = (...prefix: string[]) => prefix.join('') + LONG;
const pem = (edge: string) => ['-----', edge, ' RSA PRIVATE', ' KEY-----'].join('');
const quoted = JSON.stringify;

/** The field, and its value as code. Each value holds `S`. */
const SECRETS: [string, string][] = [
  ...`password dbPass masterKey authHeader sentryDsn clientSecret accessToken API_KEY PGPASSWORD pwd
    passphrase privateKeyPem sessionId cookie password2 secretKeyBase`
    .split(/\s+/)
    .map((name): [string, string] => [name, quoted(S)]),
  ['stripeKey', quoted(LONG)],
  ...[
    token('gh', 'p_'),
    token('github', '_pat_'),
    token('gl', 'pat-'),
    token('np', 'm_'),
    token('s', 'k-proj-'),
    token('sk', '_live_'),
    token('xo', 'xb-'),
    token('AK', 'IA'),
    token('AI', 'za'),
    `${token('S', 'G.')}.${LONG}`,
    `${['ey', 'JhbGciOiJub25lIn0'].join('')}.${S}.${S}`,
    `Bearer ${S}`,
    `Basic ${S}==`,
    `${pem('BEGIN')}\n${LONG}\n${LONG}\n${pem('END')}`,
    `pg://ada:${S}@db/shop`,
    `pg://ada:a/${S}@db/shop`,
    `pg://ada:a@${S}@db/shop`,
    `pg://ada:12/${S}@db/shop`,
    `redis://:${S}@cache:6379`,
    `https://${LONG}@errors.test/1`,
    `https://${LONG}:x@git.test/a`,
    `https://a.test/?q=1&api_key=${S}`,
    `https://a.test/?key=${S}`,
    `https://a.test/#access_token=${S}`,
    `https://a.test/?sv=1&sig=${S}`,
    ['https://hooks.slack', `.com/services/${S}/B0/x`].join(''),
    `Server=db;Password=a ${S};`,
    `AccountName=a;AccountKey=${S}==`,
    `host=db password=${S}`,
    `{"user":"ada","password":"${S}"}`,
    `mysql --password ${S}`,
    `A=1\nDB_PASS=${S}`,
    `X-Api-Key: ${S}`,
  ].map((text): [string, string] => ['value', quoted(text)]),
  ['value', quoted(`https://${S}@git.test/a`)],
  ['value', quoted(`https://a.test/?access_token=${S.slice(0, 5)}`)],
  ['value', quoted(`curl -u ada:${S} a.test`)],
  ['setting', `{ name: 'db_password', value: '${S}' }`],
  ['pair', `['db_password', '${S}']`],
  ['options', `{ user: 'ada', pass: '${S}' }`],
  ['headers', `{ 'x-api-key': '${S}' }`],
  ['args', `['--token', '${S}']`],
  ['apiKeys', `['${S}']`],
  ['seen', `{ '${token('gh', 'o_')}': 1 }`],
];

test.each(SECRETS)('%s = %s reaches neither a value nor the source text', async (name, value) => {
  const source = `class Holder { ${name} = ${value}; }\nnew Holder();`;
  const { trace } = await runTraced(source);
  expect(trace.constructions[0]!.steps).toContainEqual(expect.objectContaining({ member: name }));
  expect(JSON.stringify(trace)).not.toContain(S.slice(0, 5));
  expect(trace.files[0]!.text).toHaveLength(source.length);
});

test('secrets in source text that never runs are masked, and nothing else moves', async () => {
  const lines = [
    `const password = '${S}';`,
    `const apiKey: string = "${S}";`,
    `const config = { 'client-secret': '${S}', pass: '${S}', port: '5432' };`,
    `const secret = () => process.env.JWT_SECRET ?? '${S}';`,
    `// It's at pg://ada:${S}@db/shop`,
    'class Holder { size = 1; }',
    'new Holder();',
  ];
  const { trace } = await runTraced(lines.join('\n'));
  expect(trace.files[0]!.text).toBe(lines.join('\n').replaceAll(S, '•'.repeat(S.length)));
});

test('a literal that a site quotes is masked like the value', async () => {
  const { trace } = await runTraced(`const env = {};
class Holder {
  a = this.password ?? '${S}1';
  b = this.apiKey === '${S}2';
  d = this.secret?.trim() ?? '${S}5';
  constructor(given) {
    this.c = env.DB_PASS ?? '${S}3';
    this.secret = given || '${S}4';
    this.theme = 'dark';
  }
}
new Holder();`);
  expect(trace.sites).toContainEqual(expect.objectContaining({ literal: '"dark"' }));
  expect(trace.sites.filter((site) => JSON.stringify(site).includes(S))).toEqual([]);
});

test('a secret from the source stays masked under an innocent name', async () => {
  const { trace } = await runTraced(`const password = globalThis.x ? 'sesame' : 'opensesame';
const apiKey = globalThis.x ||
  '${S}';
class Holder { a = password; b = 'key ' + apiKey; }
new Holder();`);
  expect(JSON.stringify(trace)).not.toMatch(/sesame|Zq7/);
});

test('what a call gives for the name of a secret is masked wherever it goes', async () => {
  const library = `const vault = { get: (name) => 'sesame' + name.length };
const read = (path) => 'sesame-' + path.length;
const file = { dbPassword: 'sesame-file' };`;
  const { trace, output } = await runTraced(
    `class Setting { constructor(name, value) { this.name = name; this.value = value; } }
class Holder {
  a = vault.get('JWT_SECRET')!;
  f = file.dbPassword;
  g = vault.get('OTHER_JWT_SECRET').toString();
  constructor(b, c, d, e = vault.get('A_SECRET')) { this.e = e; this.b = b; this.c = c; this.d = d; this.port = vault.get('PORT').slice(6); }
}
(async () => {
  const password = read('file');
  log(new Holder(vault.get('db.password') ?? '', password, await vault.get('STRIPE_API_KEY')).a);
  new Setting('db_password', vault.get(''));
})();`,
    { library },
  );
  expect(output).toEqual(['sesame10']);
  expect(trace.constructions).toHaveLength(2);
  expect(JSON.stringify(trace)).not.toContain('sesame');
  expect(JSON.stringify(trace)).toContain('"\\"4\\""');
});

test.each([
  ['equal', 'sesame-1'],
  ['not equal', 'sesame-2'],
])(
  'a secret that is %s to what it is compared with gives the findings of any value',
  async (_, value) => {
    const source = `class Base { constructor() { this.open(); } }
class Door extends Base {
  NAME = '${value}';
  open() { if (this.NAME === 'sesame-1') log('open'); }
}
new Door();`;
    const [secret, plain] = await Promise.all(
      ['password', 'greeting'].map((name) => runTraced(source.replaceAll('NAME', name))),
    );
    const verdicts = ({ findings }) => findings.map(({ kind, level }) => [kind, level]);
    expect(verdicts(secret)).toEqual(verdicts(plain));
    expect(plain.findings).toHaveLength(value === 'sesame-1' ? 1 : 0);
    expect(JSON.stringify(secret.trace)).not.toContain('sesame');
  },
);

async function previews(fields: string) {
  const source = `class Holder { ${fields} }\nnew Holder();`;
  const { trace } = await runTraced(source);
  const steps = trace.constructions[0]!.steps;
  const values = steps.flatMap((step) => (step.op === 'define' ? step.value : []));
  return { values, isSourceWhole: trace.files[0]!.text === source };
}

test('ordinary values stay', async () => {
  const ordinary = Object.entries({
    maxTokens: 4096,
    bufferSize: 4096,
    inputTokens: 1_000_000,
    passwordMinLength: 128,
    renderPass: 2,
    tokenType: 'Bearer',
    tokenUrl: 'https://a.test/oauth/token',
    token: 'identifier',
    tokenizer: 'cl100k_base',
    credentials: 'same-origin',
    author: 'Ada Lovelace',
    compass: 'north-east',
    secretary: 'Grace Hopper',
    cookieName: 'connect.sid',
    cacheKey: 'user:12345:profile',
    primaryKey: 'customer_order_id',
    id: '0b9e4c1a-7d52-4f3e-9a61-2c8d5e7f1b34',
    hint: 'Basic authentication.',
    message: 'password: must be longer',
    unset: 'pg://ada:undefined@db/?token=undefined',
    module: 'http://localhost:5173/@vite/client',
    remote: 'ssh://git@git.test/a/b.git',
    search: 'https://a.test/?email=ada@b.test&page=2',
    className: 'sk-folding-cube-child-item',
    variable: 'npm_config_user_agent',
  });
  const fields = ordinary.map(([name, value]) => `${name} = ${quoted(value)};`).join('\n');
  expect(await previews(fields)).toEqual({
    values: ordinary.map(([, value]) => quoted(value)),
    isSourceWhole: true,
  });
});

test('a short secret hides no other value that happens to hold it', async () => {
  const { values } = await previews(`pin = 4096; size = 4096; password = 'test'; tag = 'latest';`);
  expect(values).toEqual(['‹masked›', '4096', '‹masked›', '"latest"']);
});

test('small arrays and objects show their contents, and no getter runs', async () => {
  const { values } = await previews(`
    a = [1, 'two', null]; b = { x: 1, y: [2], z: {} }; c = []; d = {}; e = Array(100).fill(0);
    f = { get x() { throw new Error('ran'); } }; g = { user: 'ada', password: 'hunter2' };
    h = ['x'.repeat(99)]; i = { first: 'x'.repeat(20), second: 'y'.repeat(20) }; j = [, 1];`);
  expect(values).toEqual([
    '[1, "two", null]',
    '{x: 1, y: […], z: {…}}',
    '[]',
    '{}',
    'Array(100)',
    '{x: accessor}',
    '{user: "ada", password: ‹masked›}',
    '["…"]',
    `{first: "${'x'.repeat(20)}", …}`,
    '[empty, 1]',
  ]);
});

test('masking leaves the last regular expression match alone', async () => {
  const { output } = await runTraced(`/(b)/.test('abc');
class Holder { url = 'pg://ada:${S}@db'; }
new Holder();
log(RegExp.$1);`);
  expect(output).toEqual(['b']);
});

test('what comes from the environment is masked wherever it ends up', async () => {
  const project = makeProject({
    'main.mjs': `const { env } = process;
const gone = env.GONE_TOKEN;
delete env.GONE_TOKEN;
class Early { region = env.REGION; }
new Early();
env.LATE_SECRET = ['late', '${S.slice(0, 5)}'].join('-').toUpperCase();
class Client {
  a = env.SERVICE_PASSWORD;
  b = 'x'.repeat(40) + env.SERVICE_PASSWORD;
  c = { list: 1, d: env.SERVICE_PASSWORD };
  e = encodeURIComponent(env.SERVICE_PASSWORD);
  f = new URL(env.DATABASE_URL).password;
  g = gone;
  i = env.UPSTREAM;
  j = env.PORT;
  k = env.MODE;
  h = env.LATE_SECRET;
  constructor() { throw new Error('refused ' + env.SERVICE_PASSWORD); }
}
globalThis.__initrace.test = 'logs in with ' + env.SERVICE_PASSWORD;
try { new Client(); } catch {}`,
  });
  const env = {
    SERVICE_PASSWORD: 'sesame "1/2',
    GONE_TOKEN: 'sesame-2',
    DATABASE_URL: 'pg://ada:sesame3@db/shop',
    UPSTREAM: 'sesame seeds',
    PORT: '8080',
    MODE: 'production',
    REGION: 'eu-north-1',
  };
  const args = [cli, 'run', '--out', 'trace.json', '--', 'node', 'main.mjs', env.GONE_TOKEN];
  await execute(process.execPath, args, { cwd: project, env });
  const text = readFileSync(join(project, 'trace.json'), 'utf8');
  expect(text).not.toMatch(/sesame|LATE-/);
  for (const kept of [
    'eu-north-1',
    '8080',
    'production',
    'refused ‹masked›',
    'logs in with ‹masked›',
    'main.mjs ***',
  ])
    expect(text).toContain(kept);
});

test('a prediction masks a secret from a file that it does not hold, and those of a component', () => {
  const root = makeProject({
    'config.js': "export const password = true ? 'sesame' : 'other';",
    'Login.vue': `<template><Field password="sesame-2" /></template>
<script>
import { password } from './config.js';
export class Client { a = password; b = 'kept'; } // secret: sesame-3
</script>`,
  });
  const text = JSON.stringify(openProject({ root }).predict());
  expect(text).toContain('"value":"\\"kept\\""');
  expect(text).not.toContain('sesame');
});

test('a program that handles secrets does and says the same when it is traced', async () => {
  const source = `const o = { password: 'a', secret() { return this === o; } }, get = () => undefined;
for (const attempt of [
  () => { o.password += 'b'; o.password ||= 'c'; o.password++; return o.password; },
  () => { ({ a: o.password, b: [o.pwd = 1] } = { a: 'd', b: [] }); [o.pin] = [2]; return o.password + o.pwd + o.pin; },
  () => { for (o.password of ['e']); return delete o.pin && o.password; },
  () => [o.secret(), (o.secret)(), o.secret\`\`, o?.none?.password, typeof o.password],
  () => (get('token') || get('password'))(),
  () => [...o.none.password],
  () => { const x = get('password').trim(); },
  () => new o.password(),
  (a = o.password) => a,
]) try { log(attempt()); } catch (error) { log(error.message); }`;
  const setting = { compiler: 'none' } as const;
  expect((await runTraced(source, setting)).output).toEqual(await runPlain(source, setting));
});

/** The recorder keeps none of the program's objects alive. */
import { expect, test } from 'vitest';
import { makeProject, node, root } from '../support/project.ts';

test('traced objects stay collectable', async () => {
  const project = makeProject({
    'main.mjs': `
class Part { constructor(owner) { this.owner = owner; } }
class Base extends Map { constructor(data) { super(); this.data = data; this.part = new Part(this); this.early = this.late; } }
class Sub extends Base { late = 1; }
const refs = (() => { const data = {}; const made = new Sub(data); return [data, made, made.part].map((each) => new WeakRef(each)); })();
await new Promise((done) => setTimeout(done));
gc();
console.log(refs.map((ref) => ref.deref() === undefined).join());`,
  });
  const register = `${root}dist/tracer/hosts/node/register.js`;
  expect((await node(project, '--expose-gc', '--import', register, 'main.mjs')).stdout).toBe(
    'true,true,true\n',
  );
});

test('nothing is kept alive once a construction ends, not even within its turn', async () => {
  const project = makeProject({
    'main.mjs': `
import { queryObjects } from 'node:v8';
class Cargo {}
class Crate { constructor(cargo) { this.cargo = cargo; } }
const ship = () => { const Made = class extends Crate { static cargo = new Cargo(); }; new Made(new Cargo()); new Crate(new Cargo()); };
for (let i = 0; i < 100; i++) ship();
console.log(queryObjects(Cargo, { format: 'count' }));`,
  });
  const register = `${root}dist/tracer/hosts/node/register.js`;
  expect((await node(project, '--import', register, 'main.mjs')).stdout).toBe('0\n');
});

test('an object that was used too early stays collectable', async () => {
  const project = makeProject({
    'main.mjs': `
class Radio { channel; say() { return this.channel.send(); } }
let radio = new Radio();
const reference = new WeakRef(radio);
try { radio.say(); } catch {}
radio = null;
await new Promise((done) => setTimeout(done));
gc();
console.log(reference.deref());`,
  });
  const register = `${root}dist/tracer/hosts/node/register.js`;
  const run = await node(project, '--expose-gc', '--import', register, 'main.mjs');
  expect([run.stdout, run.stderr]).toEqual([
    'undefined\n',
    expect.stringContaining('read-before-ready'),
  ]);
});

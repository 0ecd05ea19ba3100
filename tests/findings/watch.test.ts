/** After a class's first constructions the recorder only watches them. Findings must not show it. */
import { describe, expect, test } from 'vitest';
import { DETAILED_CONSTRUCTIONS } from '../../tracer/runtime/limits.ts';
import { runPlain, runTraced } from '../support/sandbox.ts';

/** Each defines `make()`, which goes wrong when `rare` is set. */
const programs = {
  'a mixin applied twice': `
const Tagged = (Base) => class extends Base { tag = this.peek(); };
class Root { peek() { return rare ? this.late + 1 : 0; } }
class Leaf extends Tagged(Tagged(Root)) { late = 1; }
const make = () => new Leaf();`,
  'a construction in the arguments of super': `
class Part { size = rare ? this.late + 1 : 0; late = 1; }
class Base { constructor(part) { this.part = part; } }
class Leaf extends Base { own = 1; constructor() { super(new Part()); } }
const make = () => new Leaf();`,
  'its own base in the arguments of super': `
class Base { constructor(inner) { this.inner = inner; if (rare && inner) this.copy = this.late + 1; } }
class Leaf extends Base { late = 1; constructor() { super(new Base()); } }
const make = () => new Leaf();`,
  'super in a closure': `
class Base { constructor() { if (rare) this.copy = this.late + 1; } }
class Leaf extends Base { late = 1; constructor() { const start = () => super(); start(); this.done = true; } }
const make = () => new Leaf();`,
  'a default argument that constructs': `
class Part { constructor(n = 1) { this.n = n; } }
class Leaf { constructor(part = new Part(), n = 2) { this.part = part; if (rare) this.copy = this.late + n; this.late = 1; } }
const make = () => new Leaf();`,
  'an exception that is caught inside': `
class Part { constructor() { this.n = 1; if (rare) throw new Error('no'); } }
class Leaf { constructor() { try { this.part = new Part(); } catch { this.copy = this.late + 1; } this.late = 1; } }
const make = () => new Leaf();`,
  'a constructor that returns another object': `
class Base { constructor() { this.copy = rare ? this.late + 1 : 0; if (rare) return {}; } }
class Leaf extends Base { late = 1; }
const make = () => new Leaf();`,
  'a callback into the outer object': `
class Part { constructor(owner) { this.owner = owner; this.size = owner.measure(); } }
class Leaf { part = new Part(this); late = 1; measure() { return rare ? this.late + 1 : 0; } }
const make = () => new Leaf();`,
  "a field over what a base's constructor always writes": `
class Base { constructor(size) { this.size = size; } }
class Leaf extends Base { size = 1; }
const make = () => new Leaf(rare ? 42 : 1);`,
  'a field over what a hook seldom writes': `
class Base { constructor() { this.init(); } }
class Leaf extends Base { size = 1; init() { if (rare) this.size = 5; } }
const make = () => new Leaf();`,
  'a field over what a built-in seldom stores': `
class Base { constructor() { this.init(); } }
class Leaf extends Base { size = 1; init() { if (rare) Object.assign(this, { size: 5 }); } }
const make = () => new Leaf();`,
  'a rare read of a default that the constructor always replaces': `
class Leaf { host = 'a'; url = rare ? this.host + '/users' : ''; constructor(host) { this.host = host; } }
const make = () => new Leaf('b');`,
  'a rare write over a default that is always read': `
class Leaf { host = 'a'; url = this.host + '/users'; constructor(host) { if (rare) this.host = host; } }
const make = () => new Leaf('b');`,
  'a rare throw after the object was handed out': `
const all = [];
class Leaf { constructor() { all.push(this); if (rare) throw new Error('no'); } }
const make = () => { try { return new Leaf(); } catch { return {}; } };`,
};

describe.each(Object.entries(programs))('%s', (_, program) => {
  const repeated = (times: number) => `let rare = false;${program}
for (let i = 0; i <= ${times}; i++) { rare = i === ${times}; log(Object.keys(make())); }`;

  async function recorded(times: number) {
    const { trace, findings, output } = await runTraced(repeated(times), { compiler: 'none' });
    const total = trace.constructions.reduce((sum, { count }) => sum + count, 0);
    const facts = findings.map(({ kind, severity, count, at, chain, related }) => ({
      kind,
      severity,
      count,
      at,
      chain,
      other: related.map((each) => each.at),
    }));
    return { total, output, findings: facts };
  }

  test('is judged alike after few constructions and after many', async () => {
    const times = DETAILED_CONSTRUCTIONS * 4;
    const [two, three, many] = await Promise.all([2, 3, times].map(recorded));
    expect(many!.findings).toEqual(two!.findings);
    expect(many!.findings).not.toEqual([]);
    expect(many!.total).toBe(two!.total + (three!.total - two!.total) * (times - 2));
    expect(many!.output).toEqual(await runPlain(repeated(times), { compiler: 'none' }));
  });
});

test('a watched class is recorded again once a rare step has shown that a finding could rest on it', async () => {
  const { findings } = await runTraced(`
const all = [];
class Job { constructor(id) { if (id % 100 === 0) all.push(this); if (id === 200) throw new Error('no'); } }
for (let id = 1; id <= 200; id++) try { new Job(id); } catch {}`);
  expect(findings).toMatchObject([{ kind: 'leaked-this', count: 1 }]);
});

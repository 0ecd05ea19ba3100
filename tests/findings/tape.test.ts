/** After a class's first constructions the recorder tapes them. The trace must not show it. */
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
};

describe.each(Object.entries(programs))('%s', (_, program) => {
  const repeated = (times: number) => `let rare = false;${program}
for (let i = 0; i <= ${times}; i++) { rare = i === ${times}; log(Object.keys(make())); }`;

  async function recorded(times: number) {
    const { trace, findings, output } = await runTraced(repeated(times), { compiler: 'none' });
    const shapes = trace.constructions.map(({ steps, parent, outcome, class: index }) => ({
      name: trace.classes[index]!.name,
      parent,
      outcome,
      steps: steps.map((step) => [
        step.op,
        'site' in step && step.site,
        'member' in step && step.member,
      ]),
    }));
    const total = trace.constructions.reduce((sum, { count }) => sum + count, 0);
    return { shapes, total, output, findings: findings.map(({ kind, count }) => [kind, count]) };
  }

  test('is recorded alike after few constructions and after many', async () => {
    const times = DETAILED_CONSTRUCTIONS * 4;
    const [two, three, many] = await Promise.all([2, 3, times].map(recorded));
    expect(many!.shapes).toEqual(two!.shapes);
    expect(many!.findings).toEqual(two!.findings);
    expect(many!.findings).not.toEqual([]);
    expect(many!.total).toBe(two!.total + (three!.total - two!.total) * (times - 2));
    expect(many!.output).toEqual(await runPlain(repeated(times), { compiler: 'none' }));
  });
});

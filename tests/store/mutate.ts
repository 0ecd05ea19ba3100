/** Seeded damage to traces. Much of it passes validation, and so reaches the code behind it. */
import fc from 'fast-check';

const ODD_VALUES = [
  ...[null, true, false, [], {}, [[]], [null]],
  ...[0, 1, -1, 0.5, 1000, 2 ** 31, Number.MAX_SAFE_INTEGER, 1e300],
  ...['', ' ', '\n', '`', '__proto__', 'constructor', 'toString', '#', '(', '$&', '%', '\ud800'],
  ...['</script>', '\u001b[2J', '../..', '😀'.repeat(40), 'long '.repeat(2000)],
];

type Pick = <T>(items: readonly T[]) => T;

/** Every object and array in a value, by its role, such as `sites` or `steps read`. */
function containersOf(value, role = '', found = new Map<string, object[]>()) {
  if (typeof value !== 'object' || value === null) return found;
  const name = Array.isArray(value) ? `${role}[]` : `${role} ${String(value.op)}`;
  if (!found.has(name)) found.set(name, []);
  found.get(name).push(value);
  for (const [key, child] of Object.entries(value)) {
    containersOf(child, Array.isArray(value) ? role : key, found);
  }
  return found;
}

function mutateList(list: unknown[], pick: Pick) {
  const place = () => pick([...list.keys(), list.length]);
  pick([
    () => list.splice(place(), 1),
    () => list.splice(place(), 0, structuredClone(pick(list))),
    () => list.splice(place(), 0, ...list.splice(place(), 1)),
    () => (list.length = place()),
  ])();
}

function mutateRecord(record: object, donor: object, pick: Pick) {
  const key = pick(Object.keys({ ...record, ...donor }));
  const alike = ODD_VALUES.filter((value) => typeof value === typeof (record[key] ?? donor[key]));
  pick([
    () => (record[key] = structuredClone(donor[key])),
    () => (record[key] = structuredClone(donor[key])),
    () => (record[key] = structuredClone(pick(alike))),
    () => (record[key] = structuredClone(pick(ODD_VALUES))),
    () => (record[key] = typeof record[key] === 'number' ? record[key] + pick([-1, 1]) : true),
    () => delete record[key],
  ])();
}

function mutateBytes(json: string, pick: Pick) {
  const bytes = [...Buffer.from(json)];
  mutateList(bytes, pick);
  bytes[pick([...bytes.keys()])] = pick([0, 0x22, 0x5b, 0x5c, 0x7d, 0x31, 0xff]);
  return Buffer.from(bytes);
}

/**
 * The bytes of `count` mutants of the given traces. Most pile up changes that `accepts` lets
 * through, as one random change nearly always hits the validator first.
 */
export function* mutants(traces: object[], seed: number, count: number, accepts) {
  const donors = traces.reduce((found, trace) => containersOf(trace, '', found), new Map());
  const numbers = fc.noBias(fc.array(fc.nat(), { minLength: 200, maxLength: 200 }));
  for (let index = 0; index < count; index++) {
    const [choices] = fc.sample(numbers, { seed: seed * 1_000_003 + index, numRuns: 1 });
    let used = 0;
    const pick: Pick = (items) => items[choices[used++ % choices.length] % items.length];
    const mutate = (trace) => {
      const copy = structuredClone(trace);
      const [role, containers] = pick([...containersOf(copy)]);
      const target = pick(containers);
      if (Array.isArray(target)) mutateList(target, pick);
      else mutateRecord(target, pick(donors.get(role) ?? containers), pick);
      return copy;
    };

    let trace = pick(traces);
    for (let changes = pick([1, 5, 15, 30]); changes > 0; changes--) {
      const changed = mutate(trace);
      if (accepts(changed)) trace = changed;
    }
    const finish = pick([
      () => Buffer.from(JSON.stringify(trace)),
      () => Buffer.from(JSON.stringify(trace)),
      () => Buffer.from(JSON.stringify(mutate(trace))),
      () => mutateBytes(JSON.stringify(trace), pick),
    ]);
    yield { original: traces[choices[0] % traces.length], bytes: finish() };
  }
}

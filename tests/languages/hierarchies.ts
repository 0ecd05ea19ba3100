/** Hierarchies in which one field, `x`, is read once, too early. Each is a list of classes, base first. */

export type Type = 'number' | 'string' | 'boolean';

export interface Field {
  /** Where its value comes from. `assigned`: the end of the constructor's body. */
  from: 'literal' | 'computed' | 'parameter' | 'assigned';
  readonly?: boolean;
}

export interface Class {
  x?: Field;
  /** What an initializer above `x` does: read it, or call the method `hook`. */
  initializer?: 'read' | 'hook';
  /** The same for the start of the constructor's body. */
  body?: 'read' | 'hook';
  /** Its `hook` reads `x`. */
  hookReads?: boolean;
  /** That read calls a method of the value, which throws if there is none. */
  dereferences?: boolean;
  /** It has another field, whose initializer uses `this` and does not read `x`. */
  holdsThis?: boolean;
}

export interface Hierarchy {
  name: string;
  type: Type;
  classes: Class[];
}

const TYPES: Type[] = ['number', 'string', 'boolean'];
const FIELDS = (['literal', 'computed', 'parameter', 'assigned'] as const).flatMap((from) => [
  { from },
  { from, readonly: true },
]);
const hasInitializer = ({ from }: Field) => from === 'literal' || from === 'computed';

const SHAPES: [string, (x: Field) => Class[] | false][] = [
  ['the base’s body calls an override', (x) => [{ body: 'hook' }, { x, hookReads: true }]],
  [
    'the base’s initializer calls an override',
    (x) => [{ initializer: 'hook' }, { x, hookReads: true }],
  ],
  ['the middle class calls an override', (x) => [{}, { body: 'hook' }, { x, hookReads: true }]],
  ['an earlier initializer reads it', (x) => [{ x, initializer: 'read' }]],
  ['an earlier initializer calls a method', (x) => [{ x, initializer: 'hook', hookReads: true }]],
  ['the body reads it first', (x) => x.from === 'assigned' && [{ x, body: 'read' }]],
  [
    'the body calls a method first',
    (x) => x.from === 'assigned' && [{ x, body: 'hook', hookReads: true }],
  ],
  [
    'the base reads what the subclass overrides',
    (x) => x.from !== 'assigned' && [{ x: { ...x, from: 'literal' }, body: 'read' }, { x }],
  ],
  [
    'an override reads what its class overrides',
    (x) =>
      hasInitializer(x) && [
        { x, body: 'hook' },
        { x, hookReads: true },
      ],
  ],
  [
    'an earlier initializer reads what a subclass overrides',
    (x) => hasInitializer(x) && [{ x, initializer: 'read' }, { x }],
  ],
  [
    'the middle class reads what the last overrides',
    (x) => hasInitializer(x) && [{ x }, { body: 'read' }, { x }],
  ],
];

const byShape: Hierarchy[] = SHAPES.flatMap(([shape, classesOf], row) =>
  FIELDS.flatMap((x, column) => {
    const classes = classesOf(x);
    const type = TYPES[(row + column) % TYPES.length];
    const name = `${shape}: ${'readonly' in x ? 'readonly ' : ''}${type}, ${x.from}`;
    return classes ? [{ name, type, classes }] : [];
  }),
);

export const hierarchies: Hierarchy[] = [
  ...byShape,
  ...(['literal', 'computed', 'assigned'] as const).flatMap((from): Hierarchy[] => [
    {
      name: `the override dereferences it: ${from}`,
      type: 'string',
      classes: [{ body: 'hook' }, { x: { from }, hookReads: true, dereferences: true }],
    },
    {
      name: `another initializer uses this: ${from}`,
      type: 'number',
      classes: [{ body: 'hook' }, { x: { from }, hookReads: true, holdsThis: true }],
    },
  ]),
];

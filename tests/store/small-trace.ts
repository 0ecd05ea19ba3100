import type { Site, Trace } from '../../tracer/trace/format.ts';

const SOURCE = `class Panel {
  button = new Button(this);
  label = 'ok';
}
class Button {
  constructor(panel) {
    panel.label;
  }
}
new Panel();
`;

function site(kind: Site['kind'], line: number, column: number, more: Partial<Site>): Site {
  return { kind, file: 0, line, column, endLine: line, endColumn: column + 5, ...more };
}

/** A Panel whose Button reads `label` too early: two constructions, one error. */
export function smallTrace(title = 'panel.js'): Trace {
  return {
    version: 3,
    run: { title, values: 'preview' },
    files: [{ path: 'panel.js', text: SOURCE }],
    sites: [
      site('class', 1, 1, { name: 'Panel', members: [2, 3] }),
      site('constructor', 1, 1, { name: 'Panel', owner: 0, implicit: true }),
      site('field', 2, 3, { name: 'button', owner: 0 }),
      site('field', 3, 3, { name: 'label', owner: 0 }),
      site('class', 5, 1, { name: 'Button', members: [] }),
      site('constructor', 6, 3, { name: 'Button', owner: 4, parameters: ['panel'] }),
      site('read', 7, 11, { name: 'label', owner: 4 }),
    ],
    classes: [
      { name: 'Panel', chain: [{ name: 'Panel', site: 0 }] },
      { name: 'Button', chain: [{ name: 'Button', site: 4 }] },
    ],
    constructions: [
      {
        kind: 'instance',
        class: 0,
        count: 1,
        outcome: 'returned',
        steps: [
          { op: 'enter', site: 1, lane: 0 },
          { op: 'enter', site: 2, lane: 0 },
          { op: 'construct', construction: 1 },
          {
            op: 'define',
            site: 2,
            object: 0,
            member: 'button',
            lane: 0,
            value: 'Button',
            before: 'absent',
          },
          { op: 'exit' },
          { op: 'enter', site: 3, lane: 0 },
          {
            op: 'define',
            site: 3,
            object: 0,
            member: 'label',
            lane: 0,
            value: '"ok"',
            before: 'absent',
          },
          { op: 'exit' },
          { op: 'exit' },
        ],
      },
      {
        kind: 'instance',
        class: 1,
        parent: 0,
        count: 1,
        outcome: 'returned',
        steps: [
          { op: 'enter', site: 5, lane: 0, args: ['Panel'], given: 1 },
          { op: 'read', site: 6, object: 0, member: 'label', state: 'absent' },
          { op: 'exit' },
        ],
      },
    ],
    faults: [],
    imports: [],
    caps: [],
  };
}

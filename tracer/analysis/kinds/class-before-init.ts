import { bindingMatch, hasOtherCause } from '../binding-text.ts';
import { type EarlyBinding, earlyBindings } from '../early-bindings.ts';
import { type Case, judge, type Kind, type Rule } from '../rule.ts';

const cases: Case<EarlyBinding>[] = [
  {
    name: 'harmless-cycle',
    level: 'ordinary',
    when: 'The name is undefined for a reason other than order, or a cycle’s empty exports are kept and used only later.',
    program: `// file: main.js
const b = require('./b.js'); exports.A = class A {}; b.make();
// file: b.js
const main = require('./main.js'); exports.make = () => new main.Misspelt();`,
    applies: hasOtherCause,
  },
  {
    name: 'tested',
    level: 'observation',
    when: 'The code tests whether the class is there.',
    program: `// file: main.js
require('./b.js'); class A {} exports.A = A;
// file: b.js
const { A } = require('./main.js'); if (A) log(A);`,
    applies: ({ effect }) => effect === 'tested' || effect === 'none',
  },
  {
    name: 'stale-exports',
    level: 'error',
    when: '`require` in a cycle gave the exports as they were then, and they are used later.',
    program: `// file: main.js
const b = require('./b.js'); class A {} module.exports = A; b.make();
// file: b.js
const A = require('./main.js'); exports.make = () => new A();`,
    applies: ({ isStale }) => isStale,
  },
  {
    name: 'import-cycle',
    level: 'error',
    when: "A cycle makes a file run before the one that defines the class: in `extends`, an initializer, a decorator's arguments or `emitDecoratorMetadata`.",
    program: `// file: main.ts
import './b'; export class A {}
// file: b.ts
import { A } from './main'; class B extends A {}`,
    applies: ({ cycle }) => cycle !== undefined,
  },
  {
    name: 'defined-below',
    level: 'error',
    when: 'The definition comes further down.',
    program: `class A { static b = new B(); } class B {}`,
    applies: () => true,
  },
];

const rule: Rule = function* (replay) {
  for (const binding of earlyBindings(replay)) {
    const verdict = binding.isClass && judge(cases, binding);
    if (verdict) yield bindingMatch(binding, verdict);
  }
};

export const classBeforeInit: Kind = {
  entry: {
    title: 'Class used before its definition',
    severity: 'error',
    meaning:
      'A class is used before its definition has run: by `extends`, an initializer, a decorator or any other code. In an import cycle, the finding names the entry point and the import that closes the cycle.',
    pointsAt: 'the use',
    example: `class Editor {
  static theme = new Theme(); // ReferenceError
}
class Theme {}`,
    fixes: [
      'Move the definition above its first use.',
      'Import the class from the file that defines it, not through a barrel file.',
      'Put off the use with a getter or a function, such as `() => Author` in a decorator.',
      'Break the import cycle: move what both modules need into a third.',
    ],
  },
  rule,
  cases,
};

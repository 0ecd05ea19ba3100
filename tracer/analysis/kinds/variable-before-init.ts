import { bindingMatch, hasOtherCause, isBeingBuilt } from '../binding-text.ts';
import { type EarlyBinding, earlyBindings } from '../early-bindings.ts';
import { lateEnvironmentCases, lateEnvironmentRule } from '../late-environment.ts';
import { unsetVariableCases, unsetVariableRule } from '../unset-variables.ts';
import { type Case, judge, type Kind, type Rule } from '../rule.ts';

const cases: Case<EarlyBinding>[] = [
  {
    name: 'harmless-cycle',
    level: 'ordinary',
    when: 'The name is undefined for a reason other than order, or a cycle’s empty exports are kept and used only later.',
    program: `// file: main.js
const b = require('./b.js'); exports.size = 1; b.show();
// file: b.js
const main = require('./main.js'); const kept = Object.create(main); exports.show = () => log(kept.size);`,
    applies: hasOtherCause,
  },
  {
    name: 'fallback-used',
    level: 'warning',
    when: 'A fallback is used in place of the value.',
    program: `// file: main.ts
import './b'; export const SIZE = 1;
// file: b.ts
import { SIZE } from './main'; log(SIZE ?? 5);`,
    applies: ({ effect, site }) =>
      effect === 'tested' &&
      (site.usage === 'fallback' || site.usage === 'spread' || site.usage === 'compare'),
  },
  {
    name: 'tested',
    level: 'observation',
    when: 'The code tests whether the value is there.',
    program: `// file: main.ts
import './b'; export const SIZE = 1;
// file: b.ts
import { SIZE } from './main'; if (SIZE) log(SIZE);`,
    applies: ({ effect }) => effect === 'tested' || effect === 'none',
  },
  {
    name: 'import-cycle',
    level: 'error',
    when: 'A cycle, often through a barrel file, makes a file run before the one that declares the variable.',
    program: `// file: main.ts
import './b'; export const SIZE = 1;
// file: b.ts
import { SIZE } from './main'; log(SIZE * 2);`,
    applies: ({ cycle }) => cycle !== undefined,
  },
  {
    name: 'being-built',
    level: 'error',
    when: 'It is read while its own value is being made, by a constructor or by a callback that runs at once.',
    program: `class A { self = only; }
const only = new A();`,
    applies: isBeingBuilt,
  },
  {
    name: 'declared-below',
    level: 'error',
    when: 'The declaration comes further down.',
    program: `class A { static size = SIZE; }
const SIZE = 1;`,
    applies: () => true,
  },
];

const rule: Rule = function* (replay) {
  for (const binding of earlyBindings(replay)) {
    const verdict = !binding.isClass && judge(cases, binding);
    if (verdict) yield bindingMatch(binding, verdict);
  }
  yield* unsetVariableRule(replay);
  yield* lateEnvironmentRule(replay);
};

export const variableBeforeInit: Kind = {
  entry: {
    title: 'Variable used before it has its value',
    severity: 'error',
    meaning:
      "A module's variable is used before its declaration has run, or before the step that fills it. Or `process.env.NAME` is read while modules load, and set only afterwards. `field` holds the name.",
    pointsAt: 'the use',
    example: `class Shelf {
  count = shop.stock.length; // ReferenceError
}
class Shop {
  stock = ['tea'];
  shelf = new Shelf();
}
const shop: Shop = new Shop();`,
    fixes: [
      'Move the declaration above the code that leads to the use.',
      'Import the name from the file that declares it, not through a barrel file.',
      'Put off the use with a getter or a function.',
      "Load the environment in the entry point's first import, or with `node --env-file`.",
    ],
  },
  rule,
  cases: [...cases, ...unsetVariableCases, ...lateEnvironmentCases],
};

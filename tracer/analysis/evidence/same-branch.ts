/** Whether a test goes the same way for the value that it got as for the member's later one. */
import type { DirectUse, Site } from '../../trace/format.ts';
import { givesTheSame, valueOfLiteral } from '../../trace/operand.ts';
import type { Read, Store } from '../history.ts';

/** A store that ran, or only the code of one that did not. */
interface Stored {
  site: Site;
  store?: Store | undefined;
}

interface Known {
  /** Undefined unless the code has it as a literal. */
  value: unknown;
  /** The literal or the name that the code has. */
  code: string | undefined;
  isConstant: boolean;
  falsy: boolean;
  nullish: boolean;
  empty: boolean;
}

function knownOf({ site, store }: Stored): Known {
  const { literal, valueName, dependsOn } = site;
  const value = valueOfLiteral(literal);
  const code = literal ?? valueName;
  return {
    value,
    code,
    isConstant: code !== undefined && dependsOn === undefined,
    falsy: store ? !!store.step.falsy : value !== undefined && !value,
    nullish: store ? !!store.step.null : value === null,
    empty: !!store?.step.empty || literal === '[]' || literal === '{}',
  };
}

/** `earlier` stored what the read found, unless it found nothing or a prototype's value. */
export function goesTheSameWay(
  use: DirectUse,
  { step, site }: Read,
  later: Stored,
  earlier?: Stored,
): boolean {
  const isUnset = step.state !== 'set' && step.state !== 'inherited';
  const nullish = isUnset || !!step.null;
  const before = earlier && knownOf(earlier);
  const after = knownOf(later);
  if (step.sameLater !== undefined && use.usage === site.usage) return step.sameLater;
  const areLiterals = after.value !== undefined && (isUnset || before?.value !== undefined);
  const same = areLiterals ? givesTheSame(use, before?.value, after.value) : undefined;
  if (same !== undefined) return same;
  const { usage, operator, operand } = use;
  const findsNothing = nullish && after.empty && !use.adds;
  switch (usage) {
    case 'condition':
      // if (this.parts) this.parts.forEach(…)
      return (
        (isUnset || !!step.falsy) === after.falsy || (use.ifUnset === 'skips-use' && findsNothing)
      );
    case 'test':
      return nullish === after.nullish || (use.ifUnset === 'skips-use' && findsNothing);
    case 'exists':
      return !isUnset;
    case 'optional':
    case 'spread':
      return nullish && (after.nullish || findsNothing);
    case 'fallback':
      if (!nullish) return false;
      if (operand === '[]' || operand === '{}') return after.nullish || findsNothing;
      return (
        (operator === '||' ? after.falsy : after.nullish) || (!!operand && operand === after.code)
      );
    case 'compare':
      // `this.mode === Mode.Dark` fails for `Mode.Light` too.
      return (
        (operator === '===' || operator === '!==') &&
        !!operand &&
        after.isConstant &&
        (isUnset || !!before?.isConstant) &&
        (operand === before?.code) === (operand === after.code)
      );
    default:
      return false;
  }
}

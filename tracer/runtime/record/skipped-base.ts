/** What an object lacks because a constructor function did not run its base. */
import {
  append,
  findLast,
  forEach,
  indexOf,
  join,
  mapList,
  slice,
  sourceOf,
  split,
} from '../builtins.ts';
import { type Link, membersOf } from '../inspect/classes.ts';
import { Found, ownValue, peek } from '../inspect/peek.ts';
import { count, isDigit, isLetter } from '../inspect/secret-names.ts';
import type { LiveSite } from '../sites.ts';
import type { ActiveConstruction } from './state.ts';

const isNamePart = (code: number): boolean =>
  isLetter(code) || isDigit(code) || code === 95 || code === 36;

function withoutComments(text: string): string {
  const cut = (code: string, start: string, end: string): string =>
    join(
      mapList(split(code, start), (part, index) =>
        index === 0 ? part : slice(part, indexOf(part, end) + 1),
      ),
      ' ',
    );
  return cut(cut(text, '/*', '*/'), '//', '\n');
}

/** For a base without a site, the `this.name =` in the text of its function. */
function assignedBy({ site, prototype }: Link): string[] {
  const names: string[] = [];
  forEach(membersOf(site), ({ facts, isPrivate, isCall }) => {
    if (!isCall && !isPrivate && !facts.bare && !facts.static && facts.name)
      append(names, facts.name);
  });
  const constructor = site ? undefined : ownValue(prototype, 'constructor');
  const text = typeof constructor === 'function' ? withoutComments(sourceOf(constructor)) : '';
  forEach(indexOf(text, 'function') === 0 ? split(text, 'this.') : [], (part, index) => {
    const sign = indexOf(part, '=');
    const name = slice(part, 0, part[sign - 1] === ' ' ? sign - 1 : sign);
    if (index > 0 && sign > 0 && part[sign + 1] !== '=' && count(name, isNamePart) === name.length)
      append(names, name);
  });
  return names;
}

export function lackedMembers({ info, object }: ActiveConstruction, classSite: LiveSite): string[] {
  const lacks: string[] = [];
  const lane = findLast(info.chain, ({ site }) => site === classSite);
  for (let index = 0; object && index < lane; index++) {
    const link = info.chain[index]!;
    forEach((link.assigns ??= assignedBy(link)), (name) => {
      const isNew = findLast(lacks, (other) => other === name) < 0;
      if (isNew && peek(object, name, info.plain) === Found.Absent) append(lacks, name);
    });
  }
  return lacks;
}

/** Objects whose base is to run on first use, in case the program fails before it has. */
import { append, apply, forEach, SafeMap, mapForEach, some } from '../builtins.ts';
import { Found, peek, takePeeked } from '../inspect/peek.ts';
import { isUnexpectedTypeError } from '../record/exceptions.ts';
import type { LiveSite } from '../sites.ts';
import { recordFault } from './faults.ts';

const Reference = WeakRef;
const { deref } = WeakRef.prototype;

const OBJECTS_FOLLOWED = 4;

interface Baseless {
  objects: WeakRef<object>[];
  count: number;
  lacks: string[];
}

/** By the constructor's site, with its latest objects. */
const followed = new SafeMap<LiveSite, Baseless>();

export function followBaseless(constructor: LiveSite, object: object, lacks: string[]): void {
  if (!followed.has(constructor)) followed.set(constructor, { objects: [], count: 0, lacks });
  const each = followed.get(constructor)!;
  if (each.count++ < OBJECTS_FOLLOWED) append(each.objects, new Reference(object));
  else each.objects[(each.count - 1) % OBJECTS_FOLLOWED] = new Reference(object);
}

export function noticeBaseless(error: unknown): void {
  if (followed.size === 0 || !isUnexpectedTypeError(error)) return;
  const failed: LiveSite[] = [];
  mapForEach(followed, ({ objects, lacks }: Baseless, constructor: LiveSite) => {
    const stillLacks = (reference: WeakRef<object>): boolean => {
      const object = apply(deref, reference, []) as object | undefined;
      return !!object && !some(lacks, (name) => peek(object, name, false) !== Found.Absent);
    };
    if (some(objects, stillLacks)) append(failed, constructor);
  });
  takePeeked();
  forEach(failed, (constructor) => recordFault(constructor, 'undefined'));
}

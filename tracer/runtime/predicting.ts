/**
 * The most frequent hooks, for a step that is the one the last tape took here; see tape.ts.
 * They repeat a few lines rather than share them: a call costs as much as all that they do.
 */
import { givenArguments } from './constructors.ts';
import { probe } from './faults.ts';
import { type Handle, Hooks } from './hooks.ts';
import { IS_FALSY, IS_UNDEFINED } from './log.ts';
import type { LiveSite } from './site.ts';
import {
  CALL,
  type Cell,
  CONSTRUCT,
  CREATING,
  LEAVE,
  LITERAL_DEFAULT,
  placeOf,
  tape,
  WRITE_MEMBER,
} from './tape.ts';

/** Whether `self` is the object that `cell` is about. A new one takes the place that the cell adds. */
function takesObject(cell: Cell, self: unknown): boolean {
  const { place } = cell;
  if (place.number <= cell.objectCount) return place.object === self;
  place.object = self as object;
  return cell.open.object !== self;
}

export class PredictingHooks extends Hooks {
  override enter(index: number, self?: unknown): Handle {
    const { cell } = tape;
    if (cell.siteId !== this.firstId + index || cell.hook !== CALL || cell.place !== placeOf(self))
      return super.enter(index, self);
    tape.cell = cell.next;
    return cell;
  }

  override construct(
    index: number,
    marker: string,
    target: unknown,
    args: IArguments,
    self: unknown,
  ): Handle {
    const { cell } = tape;
    const expected =
      cell.siteId === this.firstId + index &&
      cell.hook === CONSTRUCT &&
      cell.extra === target &&
      cell.facts === (args.length && givenArguments(args)) &&
      takesObject(cell, self);
    if (!expected) return super.construct(index, marker, target, args, self);
    cell.value = args;
    tape.cell = cell.next;
    return cell;
  }

  override exit<Value>(handle: Handle, result: Value): Value {
    const { cell } = tape;
    const expected =
      cell.hook === LEAVE &&
      cell.span === handle &&
      cell.depth > 1 &&
      (result === undefined ? cell.facts === 1 : cell.facts === 0 && result !== handle);
    if (!expected) return super.exit(handle, result);
    cell.value = result;
    tape.cell = cell.next;
    return result;
  }

  override literalDefault<Value>(
    index: number,
    value: Value,
    target: unknown,
    self: unknown,
  ): Value {
    const { cell } = tape;
    const expected =
      cell.siteId === this.firstId + index &&
      cell.hook === LITERAL_DEFAULT &&
      cell.extra === target &&
      takesObject(cell, self);
    if (!expected) return super.literalDefault(index, value, target, self);
    cell.value = value;
    tape.cell = cell.next;
    return value;
  }

  override wrote<Value>(
    index: number,
    value: Value,
    root: unknown,
    first?: unknown,
    second?: unknown,
  ): Value {
    const { cell } = tape;
    const expected =
      cell.siteId === this.firstId + index &&
      cell.hook === WRITE_MEMBER &&
      cell.place.object === root &&
      cell.facts === (value ? 0 : value === undefined ? IS_UNDEFINED | IS_FALSY : IS_FALSY);
    if (!expected) return super.wrote(index, value, root, first, second);
    cell.value = value;
    tape.cell = cell.next;
    if (typeof value === 'object' && cell.site!.escapes) this.escape(index, value, root);
    return value;
  }

  override creating(index: number): LiveSite {
    const { cell } = tape;
    if (cell.siteId !== this.firstId + index || cell.hook !== CREATING)
      return super.creating(index);
    tape.cell = cell.next;
    const site = cell.site!;
    return site.probes ? probe(site) : site;
  }
}

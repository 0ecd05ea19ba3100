/** The part of the format that follows one name through a whole run. */
import { array, object, optional, picklist, type InferOutput } from 'valibot';
import { Caller } from './late-use.ts';
import { flag, index, positive, text } from './parts.ts';

export const HistoryEvent = object({
  /** `declare`: a field, a parameter property or a variable's declaration ran. */
  op: picklist(['read', 'write', 'declare', 'delete']),
  /** Left out for a change by code that is not instrumented, which the next event brought to light. */
  site: optional(index),
  /** Left out if a getter or a Proxy kept it from view. */
  value: optional(text),
  /** `absent`: there was no such member. `uninitialized`: a variable or a private member did not exist yet. */
  empty: optional(picklist(['absent', 'uninitialized', 'undefined', 'null'])),
  /** A getter, a setter or a Proxy stood for the member. */
  accessor: flag,
  /** A write that did not take: the member is read-only, or is private and not installed. */
  failed: flag,
  /** A field has taken the place of an accessor. */
  hides: flag,
  /** How often it happened after the same write. Repeats are not listed again. */
  count: positive,
  /** The value of the last repeat, if that differs. */
  last: optional(text),
  /** Its site has had too many values of this type to tell histories apart by them. */
  varies: flag,
  /** The program gave way to the event loop, or to an `await`, since the event before. */
  later: flag,
  /** The instrumented functions that were running the first time, outermost first. */
  calls: array(Caller),
});
export interface HistoryEvent extends InferOutput<typeof HistoryEvent> {}

/** What happened to the member of one object, or to one variable. */
export const History = object({
  /** `unknown` gathers the reads whose object could not be seen. */
  kind: picklist([
    'instance',
    'static',
    'prototype',
    'object',
    'variable',
    'environment',
    'unknown',
  ]),
  /** The object's classes, its own first. For a plain object, what the code calls it. */
  owners: array(text),
  /** How many objects had this history. The values and counts shown are those of one of them. */
  count: positive,
  events: array(HistoryEvent),
  /** Index into `events` of the last change, where repeats have put it out of order. */
  lastChange: optional(index),
  test: optional(text),
});
export interface History extends InferOutput<typeof History> {}

export const Followed = object({
  /** As it was asked for, such as `Tags.cache`. */
  name: text,
  histories: array(History),
  /** The sites in the loaded files that would give the name a value, and never did. */
  unreached: array(index),
  /** Classes that have the member, but not the name that was asked for. */
  otherOwners: array(text),
  /** How many objects were left out. Each of their events is of a kind that some history shows. */
  dropped: optional(positive),
});
export interface Followed extends InferOutput<typeof Followed> {}

/** Plays a tape to the recorder, or counts it as a repeat of one that was played before. */
import { append, SafeMap } from './builtins.ts';
import { buildOf } from './builds.ts';
import { enterCall, exit } from './calls.ts';
import {
  beginDefault,
  beginSuper,
  constructorFrame,
  endDefault,
  endSuper,
  enterConstructor,
  literalDefault,
  superArgument,
} from './constructors.ts';
import { announceNew } from './creation.ts';
import { escape } from './escapes.ts';
import { beginFieldAt, endField } from './fields.ts';
import { dropped, type Shape } from './folding.ts';
import { type Key, mix, mixAgain } from './hash.ts';
import { recordRead, write } from './members.ts';
import { type Frame, state } from './state.ts';
import * as taped from './tape.ts';
import { type Cell, FIRST, stopTape, tape, tickets } from './tape.ts';

interface KnownTape {
  end: Cell;
  secondHash: number;
  /** One for each construction on it. */
  shapes: Shape[];
}

const MAX_KNOWN_TAPES = 4096;
const known = new SafeMap<number, KnownTape>();
/** The tape that ended last, if it is known. */
let latest: KnownTape | undefined;

/** `open` holds the frame for each ticket that is out; fields and defaults have none. */
function play(cell: Cell, open: (Frame | undefined)[]): void {
  const { value, extra, facts } = cell;
  const site = cell.site!;
  const self = cell.place.object;
  const innermost = open[open.length - 1]!;
  switch (cell.hook) {
    case taped.CREATING:
      return announceNew(site);
    case taped.CONSTRUCT:
      return void append(
        open,
        enterConstructor(constructorFrame(site.owner!, extra, self), value as IArguments),
      );
    case taped.CALL:
      return void append(open, enterCall(site, self));
    case taped.LEAVE:
      open.length--;
      return exit(innermost, value);
    case taped.BEGIN_DEFAULT:
      append(open, undefined);
      return beginDefault(site, extra, self);
    case taped.END_DEFAULT:
      open.length--;
      return endDefault(site, value);
    case taped.LITERAL_DEFAULT:
      return literalDefault(site, value, extra, self);
    case taped.SUPER_ARGUMENT:
      return superArgument(site, value);
    case taped.BEGIN_SUPER:
      return beginSuper(site);
    case taped.END_SUPER:
      return endSuper(site, self, innermost);
    case taped.BEGIN_FIELD:
      append(open, undefined);
      return beginFieldAt(site, self);
    case taped.END_FIELD:
      open.length--;
      return endField(site, value);
    case taped.READ_MEMBER: {
      const build = buildOf(self);
      return build && recordRead(site, build, extra as Key, facts, value);
    }
    case taped.WRITE_MEMBER:
      return write(site, self, value, extra, extra);
    case taped.HAND_OUT:
      return escape(site, self, value, extra);
  }
}

/** Brings the recorder up to date; from here on the construction is recorded step by step. */
export function playTape(): void {
  if (!tape.running) return;
  const end = stopTape();
  const open: (Frame | undefined)[] = [];
  for (let index = 0; index < tape.depth; index++) tickets[index]!.frame = undefined;
  state.playing = true;
  try {
    for (let cell = FIRST; cell !== end; cell = cell.next) play(cell, open);
  } finally {
    state.playing = false;
  }
  for (let index = 0; index < open.length; index++) tickets[index]!.frame = open[index];
}

function playAndRemember(hash: number, secondHash: number): void {
  const shapes: Shape[] = (state.countedShapes = []);
  const droppedBefore = dropped.trace;
  const end = tape.cell;
  playTape();
  state.countedShapes = undefined;
  const isWhole = !state.on && dropped.trace === droppedBefore;
  if (isWhole && known.size < MAX_KNOWN_TAPES) known.set(hash, { end, secondHash, shapes });
}

/** Sets `latest`, or else plays the tape. */
function identify(): void {
  let hash = 0;
  let secondHash = 0;
  for (let cell = FIRST; cell !== tape.cell; cell = cell.next) {
    const { site, hook, place, facts, detail } = cell;
    const step = hook | (place.number << 8);
    hash = mix(mix(mix(mix(hash, site!.hash), step), facts), detail);
    secondHash = mixAgain(
      mixAgain(mixAgain(mixAgain(secondHash, site!.hash), step), facts),
      detail,
    );
  }
  tape.differs = false;
  latest = known.get(hash);
  if (latest?.secondHash === secondHash) return;
  latest = undefined;
  playAndRemember(hash, secondHash);
}

export function finishTape(): void {
  if (tape.differs || latest?.end !== tape.cell) identify();
  if (latest === undefined) return;
  const { shapes } = latest;
  for (let index = 0; index < shapes.length; index++) shapes[index]!.count++;
  stopTape();
  state.revision++;
}

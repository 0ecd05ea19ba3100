/** Plays a tape to the recorder, or counts it as a repeat of one that was played before. */
import { SafeMap } from './builtins.ts';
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
import { state } from './state.ts';
import * as taped from './tape.ts';
import { type Cell, FIRST, stopTape, tape } from './tape.ts';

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

function play(cell: Cell): void {
  const { value, extra, facts, span } = cell;
  const site = cell.site!;
  const self = cell.place.object;
  switch (cell.hook) {
    case taped.CREATING:
      return announceNew(site);
    case taped.CONSTRUCT:
      cell.frame = enterConstructor(
        constructorFrame(site.owner!, extra, self),
        value as IArguments,
      );
      return;
    case taped.CALL:
      cell.frame = enterCall(site, self);
      return;
    case taped.LEAVE:
      return exit(span!.frame!, value);
    case taped.BEGIN_DEFAULT:
      return beginDefault(site, extra, self);
    case taped.END_DEFAULT:
      return endDefault(site, value);
    case taped.LITERAL_DEFAULT:
      return literalDefault(site, value, extra, self);
    case taped.SUPER_ARGUMENT:
      return superArgument(site, value);
    case taped.BEGIN_SUPER:
      return beginSuper(site);
    case taped.END_SUPER:
      return endSuper(site, self, span!.frame!);
    case taped.BEGIN_FIELD:
      return beginFieldAt(site, self);
    case taped.END_FIELD:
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
  for (let { span } = end; span !== undefined; span = span.span) span.frame = undefined;
  state.playing = true;
  try {
    for (let cell = FIRST; cell !== end; cell = cell.next) play(cell);
  } finally {
    state.playing = false;
  }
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

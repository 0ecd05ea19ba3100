/** The callbacks through which a host learns that there is something to save. */

export interface HostCallbacks {
  /** Called once after each turn in which something was recorded. */
  onChange?: (() => void) | undefined;
  /**
   * Called at once when there is something new, as the program may never give way: save a snapshot.
   * `isPlain`: it is only a construction in which nothing unusual happened.
   */
  onCheckpoint?: ((isPlain?: boolean) => void) | undefined;
  /** Gives the table of a file that was instrumented with `separateTable`. */
  tableOf?: ((id: string) => string | undefined) | undefined;
  /** Gives the one text of a table that comes without it, which spares a copy. */
  sourceOf?: ((id: string) => string | undefined) | undefined;
}

export const host: HostCallbacks = {
  onChange: undefined,
  onCheckpoint: undefined,
  tableOf: undefined,
  sourceOf: undefined,
};

export const run = {
  /** Rises whenever a snapshot would differ. */
  revision: 0,
  /** Counts the turns in which something was recorded. */
  turn: 0,
  test: undefined as string | undefined,
  /** Why the trace may lack something. */
  gaps: [] as string[],
};

/** Each checkpoint costs a whole snapshot, so those without a new finding come ever more rarely. */
const FREE_CHECKPOINTS = 16;
let requests = 0;
let endOfTurn: () => void;
let scheduled = false;

export function callHost<Result>(callback: (() => Result) | undefined): Result | undefined {
  try {
    return callback?.();
  } catch {
    // The host's trouble, such as a full disk or a full stack, must not reach the program.
    return undefined;
  }
}

export function checkpoint(urgent: boolean, isPlain: boolean = false): void {
  requests++;
  if (!urgent && requests > FREE_CHECKPOINTS && (requests & (requests - 1)) !== 0) return;
  run.revision++;
  callHost(() => host.onCheckpoint?.(isPlain));
}

export function atEndOfTurn(work: () => void): void {
  endOfTurn = work;
}

/** `await` needs no Promise method and no timer, either of which the program may have replaced. */
async function finishTurn(): Promise<void> {
  await undefined;
  endOfTurn();
  run.turn++;
  scheduled = false;
}

export function scheduleEndOfTurn(): void {
  if (scheduled) return;
  void finishTurn();
  scheduled = true;
}

/** The callbacks through which a host learns that there is something to save. */
import { state } from './state.ts';

export interface HostCallbacks {
  /** Called once after each turn in which something was recorded. */
  onChange?: (() => void) | undefined;
  /** Called in the middle of a construction that may never end: save a snapshot now. */
  onCheckpoint?: (() => void) | undefined;
}

export const host: HostCallbacks = { onChange: undefined, onCheckpoint: undefined };

/** Each checkpoint costs a whole snapshot, so after the first few they come ever more rarely. */
const FREE_CHECKPOINTS = 16;
let requests = 0;
let endOfTurn: () => void;
let scheduled = false;

export function callHost(callback: (() => void) | undefined): void {
  try {
    callback?.();
  } catch {
    // The host's trouble, such as a full disk or a full stack, must not reach the program.
  }
}

export function checkpoint(urgent: boolean): void {
  requests++;
  if (!urgent && requests > FREE_CHECKPOINTS && (requests & (requests - 1)) !== 0) return;
  state.revision++;
  callHost(host.onCheckpoint);
}

export function atEndOfTurn(work: () => void): void {
  endOfTurn = work;
}

/** `await` needs no Promise method and no timer, either of which the program may have replaced. */
async function finishTurn(): Promise<void> {
  await undefined;
  endOfTurn();
  scheduled = false;
}

export function scheduleEndOfTurn(): void {
  if (scheduled) return;
  void finishTurn();
  scheduled = true;
}

export type Listener<State> = (state: State) => void;

/** Holds a value and tells its subscribers about it: at once, and on every change. */
export class Store<State> {
  #state: State;
  #listeners = new Set<Listener<State>>();

  constructor(initial: State) {
    this.#state = initial;
  }

  subscribe(listener: Listener<State>): void {
    this.#listeners.add(listener);
    listener(this.#state);
  }

  protected update(change: (state: State) => State): void {
    this.#state = change(this.#state);
    for (const listener of this.#listeners) listener(this.#state);
  }
}

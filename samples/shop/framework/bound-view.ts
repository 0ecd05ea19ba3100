import type { Store } from './store.js';
import { View } from './view.js';

/** A view that draws itself again whenever its store changes. */
export abstract class BoundView<State> extends View {
  constructor(
    tag: string,
    protected readonly store: Store<State>,
  ) {
    super(tag);
    this.store.subscribe((state) => this.refresh(state));
  }

  private refresh(state: State): void {
    this.content = this.render(state);
  }

  protected abstract render(state: State): string;
}

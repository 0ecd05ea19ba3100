import { Store } from '../framework/store.js';

export interface Item {
  name: string;
  cents: number;
}

export class Cart extends Store<Item[]> {
  constructor() {
    super([]);
  }

  add(item: Item): void {
    this.update((items) => [...items, item]);
  }
}

import { BoundView } from '../framework/bound-view.js';
import type { Cart, Item } from './cart.js';

export class ItemList extends BoundView<Item[]> {
  constructor(cart: Cart) {
    super('p', cart);
  }

  protected render(items: Item[]): string {
    return items.map((item) => item.name).join(', ');
  }
}

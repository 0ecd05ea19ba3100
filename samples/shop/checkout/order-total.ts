import { BoundView } from '../framework/bound-view.js';
import type { Cart, Item } from './cart.js';

export class OrderTotal extends BoundView<Item[]> {
  private readonly currency = 'EUR';

  constructor(cart: Cart) {
    super('b', cart);
  }

  protected render(items: Item[]): string {
    const cents = items.reduce((sum, item) => sum + item.cents, 0);
    return `${(cents / 100).toFixed(2)} ${this.currency}`;
  }
}

import { View } from '../framework/view.js';
import type { Cart } from './cart.js';
import { ItemList } from './item-list.js';
import { OrderTotal } from './order-total.js';

export class CheckoutPage extends View {
  constructor(cart: Cart) {
    super('main');
    this.children.push(new ItemList(cart), new OrderTotal(cart));
  }
}

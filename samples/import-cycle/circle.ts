import { Shape } from './shape.js';

export class Circle extends Shape {
  override corners = 0;
}

import { Circle } from './circle.js';

export class Shape {
  corners = 4;

  static parse(name: string): Shape {
    return name === 'circle' ? new Circle() : new Shape();
  }

  describe(): string {
    return `${this.corners} corners`;
  }
}

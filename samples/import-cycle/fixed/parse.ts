import { Circle } from './circle.js';
import { Shape } from './shape.js';

export function parse(name: string): Shape {
  return name === 'circle' ? new Circle() : new Shape();
}

export const FIXED_VIRTUAL_CALL = `abstract class Report {
  heading: string;
  constructor() {
    this.heading = \`[\${this.title()}]\`;
  }
  abstract title(): string;
}
class SalesReport extends Report {
  get region() { return 'north'; }
  title() {
    return \`sales \${this.region}\`;
  }
}
new SalesReport();
`;

/** Two findings in two classes, a nested construction, repeats and statics, over two files. */
export const SHOP = {
  'lib/base.ts': `class Widget {
  static made = 0;
  label: string;
  constructor() {
    this.label = this.describe();
  }
  describe() { return 'widget'; }
}
class Money {
  cents = 0;
  currency = 'EUR';
}
`,
  'main.ts': `class Cart extends Widget {
  total = new Money();
  owner = 'guest';
  describe() { return 'cart of ' + this.owner; }
}
class Badge extends Widget {
  colour = 'red';
}
class Receipt {
  footer = 'by ' + this.shop;
  shop = 'corner';
}
new Cart();
for (let count = 0; count < 3; count++) new Badge();
new Receipt();
`,
};

export const MESH = `import { BoxGeometry, Mesh, MeshBasicMaterial } from 'three';

class Actor extends Mesh {
  constructor() {
    super(new BoxGeometry(), new MeshBasicMaterial());
    this.name = this.describe();
  }

  describe(): string {
    return 'actor';
  }
}

class Enemy extends Actor {
  health = 100;

  describe(): string {
    return \`enemy with \${this.health} health\`;
  }
}

console.log(new Enemy().name);
`;

export function manyClasses(count: number, fields: number) {
  const body = Array.from({ length: fields }, (_, index) => `  field${index} = ${index};\n`).join(
    '',
  );
  return Array.from(
    { length: count },
    (_, index) => `class Class${index} {\n${body}}\nnew Class${index}();\n`,
  ).join('');
}

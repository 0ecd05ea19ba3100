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

export const LIT = `import { LitElement, html } from 'lit';

class UserCard extends LitElement {
  static properties = { name: { type: String }, open: { type: Boolean } };
  name = 'Ada';
  theme = 'light';

  render() {
    return html\`<p>\${this.name}</p>\`;
  }
}
customElements.define('user-card', UserCard);
new UserCard();
`;

export const SEQUELIZE = `import { DataTypes, Model, Sequelize } from 'sequelize';

class User extends Model {
  id!: number;
  name!: string;
  email!: string;
}

const sequelize = new Sequelize({ dialect: 'postgres', dialectModule: { types: {} } });
User.init({ name: DataTypes.STRING, email: DataTypes.STRING }, { sequelize });
console.log(User.build({ name: 'Ada' }).name);
`;

/** Ten classes of six fields each, and a call from the first into the last. */
export const DEEP = `class Level0 {
  constructor() { this.label = this.describe(); }
}
${Array.from({ length: 8 }, (_, level) => {
  const fields = [...'abcdef'].map((name) => `${name}${level} = ${level};`).join(' ');
  return `class Level${level + 1} extends Level${level} { ${fields} }`;
}).join('\n')}
class Leaf extends Level8 {
  colour = 'red';
  describe() { return 'a very long sentence, which goes on and on and on until it is well past the edge of any pane, about ' + this.colour; }
}
new Leaf();
`;

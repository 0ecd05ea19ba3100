/** Every kind of finding. Reports take their titles and severities from here, and so does the reference page. */
import type { FindingKind, Severity } from './finding.ts';

export interface CatalogueEntry {
  title: string;
  severity: Severity;
  meaning: string;
  pointsAt: string;
  /** A whole program that has this finding and no other. */
  example: string;
  fixes: string[];
}

export const catalogue: Record<FindingKind, CatalogueEntry> = {
  'read-before-init': {
    title: 'Read before it is set',
    severity: 'error',
    meaning:
      'A member of an object, or a static of a class, is read while it is under construction and before it is set. An initializer, a parameter property or a constructor sets it later, or would have, had nothing thrown.',
    pointsAt: 'the read',
    example: `class View {
  constructor() {
    this.render();
  }
  render() {}
}
class Label extends View {
  text = 'Save';
  render() {
    console.log(this.text); // undefined
  }
}
new Label();`,
    fixes: [
      'If a base calls into the subclass, pass the value to the base as a constructor argument, or make the field a getter.',
      'If the reader is an initializer of the same class, move the declaration above it.',
      'If the value is a parameter property, use it in the constructor body rather than in an initializer.',
      'If the field holds a function that the base calls, make it a method.',
    ],
  },
  'stale-read': {
    title: 'Read of a value that is then replaced',
    severity: 'warning',
    meaning:
      "Construction reads the base's value of a member, and a subclass's initializer then replaces it with a different one.",
    pointsAt: 'the read',
    example: `class Page {
  size = 10;
  rows = new Array(this.size); // 10, never 50
}
class LongPage extends Page {
  size = 50;
}
new LongPage();`,
    fixes: [
      "Pass the value to the base's constructor.",
      'Make the member a getter in both classes.',
      'Compute what depends on it when that is first used.',
    ],
  },
  'read-never-set': {
    title: 'Read of a field that construction never sets',
    severity: 'warning',
    meaning:
      'Construction reads a field that is declared and not optional, and nothing in the construction sets it: the value is injected too late, or an abstract property was forgotten.',
    pointsAt: 'the read',
    example: `class Client {
  host!: string;
  url: string;
  constructor() {
    this.url = 'https://' + this.host; // https://undefined
  }
}
new Client().host = 'example.test';`,
    fixes: [
      'Take the value as a constructor argument.',
      'Read it after construction, in a getter or a method.',
      'Declare it optional if it may be missing.',
    ],
  },
  'write-clobbered': {
    title: 'Value wiped by a field declaration',
    severity: 'error',
    meaning:
      "A field declaration wipes a value that was stored earlier in the same construction. An initializer that replaces the base's default is not reported; a declaration without an initializer that wipes one is.",
    pointsAt: 'the declaration',
    example: `class Row {
  constructor(data: object) {
    Object.assign(this, data);
  }
}
class User extends Row {
  name!: string; // undefined again
}
new User({ name: 'Ada' });`,
    fixes: [
      'In TypeScript, write `declare name: string`. In JavaScript, remove the declaration.',
      'Apply a default in the constructor with `??=`, or pass it to `super()`.',
      'If an earlier initializer of the same class stores the value, move the declaration above it.',
    ],
  },
  'accessor-shadowed': {
    title: 'Accessor hidden by a field',
    severity: 'error',
    meaning: 'A field is defined over a getter or setter, which then never runs for that object.',
    pointsAt: 'the declaration',
    example: `class Slider {
  set value(next: number) {
    console.log('redraw', next);
  }
}
class Volume extends Slider {
  value = 5; // never redraws
}
new Volume();`,
    fixes: [
      'Write `declare value: number`, or remove the declaration, and assign the value in the constructor.',
      'Override the accessor with another accessor.',
    ],
  },
  'this-before-super': {
    title: '`this` before `super()`',
    severity: 'error',
    meaning:
      '`this` is used before `super()` has returned, directly or in a closure that the base calls.',
    pointsAt: 'the use',
    example: `class Task {
  constructor(start: () => void) {
    start();
  }
}
class Upload extends Task {
  constructor() {
    super(() => this.send()); // ReferenceError
  }
  send() {}
}
new Upload();`,
    fixes: [
      'Call `super()` first, with arguments made from the parameters or by a static method.',
      'Have the base keep a closure and call it after construction.',
    ],
  },
  'missing-super': {
    title: 'Base constructor never run',
    severity: 'error',
    meaning:
      'A derived constructor ends without having run its base. A class then throws. A constructor function carries on without what its base would have set, which is reported as a warning.',
    pointsAt: 'the constructor',
    example: `class Shape {}
class Circle extends Shape {
  constructor(radius: number) {
    if (radius > 0) super(); // ReferenceError otherwise
  }
}
new Circle(0);`,
    fixes: [
      'Call `super(…)` on every path.',
      'In a constructor function, start with `Base.call(this, …)`.',
    ],
  },
  'class-before-init': {
    title: 'Class used before its definition',
    severity: 'error',
    meaning:
      '`extends`, an initializer or a `new` uses a class whose definition has not run yet. The finding names the import cycle, if there is one.',
    pointsAt: 'the use',
    example: `class Editor {
  static theme = new Theme(); // ReferenceError
}
class Theme {}`,
    fixes: [
      'Move the definition above its first use.',
      'Break the import cycle: move what both modules need into a third.',
      'Put off the use with a getter or a function.',
    ],
  },
  'recursive-construction': {
    title: 'Endless construction',
    severity: 'error',
    meaning: 'Constructions nest until the stack overflows. The finding shows the cycle once.',
    pointsAt: 'a `new` in the cycle',
    example: `class Menu {
  submenu = new Menu(); // RangeError
}
new Menu();`,
    fixes: [
      'Make the inner object on first use, with a getter and `??=`.',
      'Pass it in as an argument.',
      'Store a shared instance before anything can ask for it again.',
    ],
  },
  'leaked-this': {
    title: 'Half-built object left behind',
    severity: 'warning',
    meaning:
      'The object was handed out, its construction then threw, and something that outlives it still holds it.',
    pointsAt: 'the place where it was handed out',
    example: `const players: object[] = [];
class Player {
  constructor(name: string) {
    players.push(this); // stays in the list
    if (!name) throw new Error('A player needs a name.');
  }
}
new Player('');`,
    fixes: [
      'Hand the object out after `new` has returned, for example in a static factory method.',
      'Check the arguments before handing it out.',
    ],
  },
};

/** A piece of a page. */
export abstract class View {
  protected content = '';
  protected children: View[] = [];

  constructor(readonly tag: string) {}

  /** Call once, when the view goes on the page. */
  mount(): this {
    for (const child of this.children) child.mount();
    return this;
  }

  html(): string {
    const inner = this.children.map((child) => child.html()).join('');
    return `<${this.tag}>${this.content}${inner}</${this.tag}>`;
  }
}

/**
 * The edits that follow a name are planned first, and made in among those of the other visitors. An
 * editor takes edits from the inside out, so each is made just before one to a node around it.
 */
import * as ts from 'typescript';
import { appendTo } from '../../trace/lists.ts';
import type { Editor } from '../editor.ts';

type Edit = (editor: Editor) => void;

/** A node counts as inside itself. */
function isInside(node: ts.Node, outer: ts.Node): boolean {
  if (node.end > outer.end || node.pos < outer.pos) return false;
  if (node.pos > outer.pos || node.end < outer.end) return true;
  let each = node;
  while (each && each !== outer && each.pos === node.pos) each = each.parent;
  return each === outer;
}

/** Of two nodes with the same text, as an expression and its statement, the inner one comes first. */
const insideOut = (a: ts.Node, b: ts.Node): number =>
  a.end - b.end || b.pos - a.pos || (isInside(a, b) ? -1 : 1);

export class DeferredEdits {
  readonly #edits = new Map<ts.Node, Edit[]>();
  readonly #prefixes = new Map<ts.Node, string[]>();
  /** By position, once planning is over. */
  #nodes: ts.Node[] = [];

  add(node: ts.Node, edit: Edit): void {
    appendTo(this.#edits, node, edit);
  }

  wrap(node: ts.Node, [before, after]: [string, string]): void {
    this.add(node, (editor) => editor.wrap(node, before, after));
  }

  surround(node: ts.Node, before: string, after: string): void {
    this.add(node, (editor) => editor.surround(node, before, after));
  }

  /** Runs `code` just before an expression, after what was put there earlier and inside every wrap. */
  prefix(node: ts.Node, code: string): void {
    appendTo(this.#prefixes, node, code);
    if (!this.#edits.has(node)) this.#edits.set(node, []);
  }

  /** The editor for the other visitors. */
  interleave(editor: Editor): Editor {
    this.#nodes = [...this.#edits.keys()].sort((a, b) => a.pos - b.pos);
    const enclosing =
      <Target extends ts.Node, Rest extends unknown[]>(
        edit: (node: Target, ...rest: Rest) => void,
      ) =>
      (node: Target, ...rest: Rest): void => {
        // Ours go around those to the same node, whose hooks may throw first. An arrow's body may become a block.
        this.makeInside(node, editor, ts.isExpression(node) && String(rest[0]).startsWith('{'));
        edit.call(editor, node, ...rest);
      };
    return {
      get count() {
        return editor.count;
      },
      wrap: enclosing(editor.wrap),
      replace: enclosing(editor.replace),
      surround: enclosing(editor.surround),
      spreadBefore: enclosing(editor.spreadBefore),
      prepend: editor.prepend.bind(editor),
      complete: editor.complete.bind(editor),
      decorate: editor.decorate.bind(editor),
      copy: editor.copy.bind(editor),
    };
  }

  makeInside(outer: ts.Node, editor: Editor, withItself = true): void {
    const nodes = this.#nodes;
    let start = 0;
    for (let end = nodes.length; start < end;) {
      const middle = (start + end) >> 1;
      if (nodes[middle]!.pos < outer.pos) start = middle + 1;
      else end = middle;
    }
    const due: ts.Node[] = [];
    for (let node; (node = nodes[start++]) && node.pos < outer.end;)
      if (this.#edits.has(node) && (withItself || node !== outer) && isInside(node, outer))
        due.push(node);
    for (const node of due.sort(insideOut)) {
      const prefix = this.#prefixes.get(node);
      if (prefix) editor.wrap(node, `(${prefix.join(',')},`, ')');
      for (const edit of this.#edits.get(node)!) edit(editor);
      this.#edits.delete(node);
    }
  }
}

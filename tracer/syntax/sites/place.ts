/** The facts of a site are worked out in this folder, for the transformer and the predictor alike. */
import type ts from 'typescript';
import type { Site } from '../../trace/format.ts';
import type { Bindings } from '../bindings.ts';
import { startOf } from '../nodes.ts';

export type Range = [start: number, end: number];

/** Flags may be given as booleans and anything as undefined; such entries are left out. */
export type Loose<Shape> = {
  [Key in keyof Shape]?: (true extends Shape[Key] ? boolean : Shape[Key]) | undefined;
};
export type LooseFacts = Loose<
  Omit<Site, 'kind' | 'file' | 'line' | 'column' | 'endLine' | 'endColumn'>
>;

/** Where a node stands. */
export interface Place {
  file: { source: ts.SourceFile; bindings: Bindings };
  /** The nearest function that has its own `this`. */
  host: ts.FunctionLikeDeclaration | undefined;
  /** The nearest function. `hasReturn`: a `return` of its own stands before the node. */
  fn: {
    node: ts.FunctionLikeDeclaration | ts.ClassStaticBlockDeclaration | undefined;
    hasReturn: boolean;
  };
}

export const rangeOf = (node: ts.Node, source: ts.SourceFile): Range => [
  startOf(node, source),
  Math.max(0, node.end),
];

import ts from 'typescript';
import { LOOP_HOOK } from './compilation.ts';

/** Makes every loop call a hook, so that a program which never yields can still hand in its trace. */
export const addLoopHooks: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const { factory } = context;

  const visit = (node: ts.Node): ts.Node => {
    if (!ts.isIterationStatement(node, false)) return ts.visitEachChild(node, visit, context);
    const call = factory.createCallExpression(factory.createIdentifier(LOOP_HOOK), undefined, []);
    const hook = ts.setSourceMapRange(factory.createExpressionStatement(call), node);
    const visitPart = (part: ts.Node): ts.Node =>
      part === node.statement
        ? factory.createBlock([hook, visit(part) as ts.Statement])
        : visit(part);
    return ts.visitEachChild(node, visitPart, context);
  };

  return (file) => ts.visitEachChild(file, visit, context);
};

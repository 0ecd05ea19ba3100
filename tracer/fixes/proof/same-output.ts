/** Whether two versions of a file compile to the same program under assign semantics. */
import * as ts from 'typescript';
import {
  containsNode,
  isAssignment,
  isMember,
  isSameFunction,
  isSuperCall,
  isThis,
  unwrap,
} from '../../syntax/nodes.ts';

const EMPTY_COLLECTION = /^(Weak)?(Map|Set)$/;

/** A value that runs none of the program's code and reads nothing, so that it can be made at any time. */
export function isInert(value: ts.Expression): boolean {
  const isActive = (node: ts.Node): boolean => {
    if (ts.isNewExpression(node)) {
      const isEmpty = !node.arguments?.length && ts.isIdentifier(node.expression);
      return !isEmpty || !EMPTY_COLLECTION.test(node.expression.text);
    }
    if (ts.isIdentifier(node)) {
      const { name } = node.parent as ts.NamedDeclaration;
      const isKey = name === node && !ts.isShorthandPropertyAssignment(node.parent);
      return !isKey && node.text !== 'undefined';
    }
    return isThis(node) || ts.isCallExpression(node) || ts.isClassLike(node) || isMember(node);
  };
  const enters = (node: ts.Node): boolean =>
    isSameFunction(node) && !ts.isTypeNode(node) && !ts.isNewExpression(node);
  const node = unwrap(value);
  return enters(node) ? !containsNode(node, isActive, enters) : !isActive(node);
}

function isInertStore(statement: ts.Statement): boolean {
  const store = ts.isExpressionStatement(statement) && statement.expression;
  return (
    !!store &&
    isAssignment(store) &&
    isMember(store.left) &&
    isThis(store.left.expression) &&
    isInert(store.right)
  );
}

/** `constructor(a, b) { super(a, b); … }` does what the compiler's own `super(...arguments)` does. */
function passesArgumentsOn({ parameters, body }: ts.ConstructorDeclaration): boolean {
  const first = body!.statements[0];
  const call = first && ts.isExpressionStatement(first) && first.expression;
  if (!call || !isSuperCall(call)) return false;
  const [taken, passed] = [parameters, call.arguments].map((list) =>
    list.map((each) => each.getText()).join(),
  );
  return passed === (taken || '...arguments') || (!taken && !passed);
}

/** The code as a text in which only the differences that matter remain. */
function canonical(node: ts.Node): string {
  if (ts.isConstructorDeclaration(node) && node.body) {
    const passesOn = passesArgumentsOn(node);
    const statements = node.body.statements.slice(passesOn ? 1 : 0);
    const inert = statements.filter(isInertStore).map(canonical).sort();
    const ordered = statements.filter((each) => !isInertStore(each)).map(canonical);
    return `constructor(${passesOn ? '…' : node.parameters.map(canonical)}){${[...inert, ...ordered]}}`;
  }
  const children = node.getChildren();
  if (children.length === 0) return node.getText();
  // The compiler puts a constructor of its own first.
  const parts = children.toSorted(
    (a, b) => Number(ts.isConstructorDeclaration(b)) - Number(ts.isConstructorDeclaration(a)),
  );
  return `${node.kind}(${parts.map(canonical).join(' ')})`;
}

/** `options` are the project's own for decorators, whose metadata can show an edit. */
export function hasSameOutput(
  fileName: string,
  texts: [string, string],
  options: Pick<ts.CompilerOptions, 'experimentalDecorators' | 'emitDecoratorMetadata'>,
): boolean {
  const compilerOptions: ts.CompilerOptions = {
    ...options,
    target: ts.ScriptTarget.ES2021,
    module: ts.ModuleKind.Preserve,
    jsx: ts.JsxEmit.Preserve,
    useDefineForClassFields: false,
    removeComments: true,
  };
  const [before, after] = texts.map((text) => {
    const { outputText } = ts.transpileModule(text, { fileName, compilerOptions });
    return canonical(ts.createSourceFile('output.jsx', outputText, ts.ScriptTarget.Latest, true));
  });
  return before === after;
}

/** Where V8's block coverage puts its counters in a file. */
import ts from 'typescript';

export interface Counter {
  start: number;
  /** None for a continuation, which counts how often the code after `node` was reached. */
  end?: number;
  node: ts.Node;
}

/** What V8 reports as one function: the file, a function, or all of a class's initializers. */
export interface CoveredFunction {
  node: ts.Node;
  initializer?: Initializer;
  counters: Counter[];
}

/** V8's names for the functions that hold a class's field initializers. */
export type Initializer = '<instance_members_initializer>' | '<static_initializer>';

export function initializerOf(member: ts.Node): Initializer | undefined {
  if (ts.isClassStaticBlockDeclaration(member)) return '<static_initializer>';
  if (!ts.isPropertyDeclaration(member)) return undefined;
  const flags = ts.getCombinedModifierFlags(member);
  if (flags & (ts.ModifierFlags.Ambient | ts.ModifierFlags.Abstract)) return undefined;
  return flags & ts.ModifierFlags.Static
    ? '<static_initializer>'
    : '<instance_members_initializer>';
}

export const isJump = (node: ts.Node): boolean =>
  ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node);

const hasBody = (node: ts.Node): boolean =>
  ts.isFunctionLike(node) && 'body' in node && !!node.body;

const SHORT_CIRCUITS = new Set([
  ts.SyntaxKind.AmpersandAmpersandToken,
  ts.SyntaxKind.BarBarToken,
  ts.SyntaxKind.QuestionQuestionToken,
]);

/** The parts of a node that may or may not run, as pairs of offsets. */
function branchesOf(node: ts.Node): [number, number][] {
  const from = (first: ts.Node, last = first): [number, number] => [first.getStart(), last.end];
  if (ts.isIfStatement(node)) {
    const { thenStatement, elseStatement } = node;
    return [
      from(thenStatement),
      ...(elseStatement ? [[thenStatement.end, node.end]] : []),
    ] as never;
  }
  if (ts.isConditionalExpression(node)) {
    return [from(node.questionToken, node.whenTrue), from(node.colonToken, node.whenFalse)];
  }
  if (ts.isBinaryExpression(node) && SHORT_CIRCUITS.has(node.operatorToken.kind)) {
    return [from(node.operatorToken, node.right)];
  }
  if (ts.isOptionalChain(node) && !ts.isNonNullChain(node) && node.questionDotToken) {
    return [from(node.questionDotToken, node)];
  }
  if (ts.isIterationStatement(node, false)) return [from(node.statement)];
  if (ts.isCaseClause(node) || ts.isDefaultClause(node) || ts.isCatchClause(node)) {
    return [from(node)];
  }
  if (ts.isTryStatement(node) && node.finallyBlock) {
    return [[node.finallyBlock.pos - 'finally'.length, node.end]];
  }
  return [];
}

/** Where the count of what follows a node starts, if V8 keeps one. */
export function continuationOf(node: ts.Node): number | undefined {
  if (ts.isAwaitExpression(node) || ts.isYieldExpression(node)) {
    const { text } = node.getSourceFile();
    const semicolon = /\s*;/y;
    semicolon.lastIndex = node.end;
    return semicolon.test(text) ? semicolon.lastIndex : node.end;
  }
  if (ts.isIterationStatement(node, false)) return node.statement.end;
  if (ts.isBlock(node)) return ts.isFunctionLike(node.parent) ? undefined : node.end;
  const continues =
    isJump(node) ||
    ts.isIfStatement(node) ||
    ts.isSwitchStatement(node) ||
    ts.isTryStatement(node) ||
    ts.isCatchClause(node);
  return continues ? node.end : undefined;
}

const leavesNoCode = (node: ts.Node): boolean =>
  ts.isEmptyStatement(node) ||
  ts.isFunctionDeclaration(node) ||
  ts.isInterfaceDeclaration(node) ||
  ts.isTypeAliasDeclaration(node);

const isLexical = (node: ts.Node | undefined): boolean =>
  node !== undefined &&
  ts.isVariableDeclarationList(node) &&
  (node.flags & ts.NodeFlags.BlockScoped) !== 0;

/** V8 puts such a statement in a block of its own, so that it is no longer the last of its list. */
function hasOwnScope(node: ts.Node): boolean {
  if (!ts.isSwitchStatement(node)) {
    return ts.isIterationStatement(node, false) && isLexical((node as ts.ForStatement).initializer);
  }
  return node.caseBlock.clauses
    .flatMap((clause) => [...clause.statements])
    .some(
      (statement) =>
        ts.isClassDeclaration(statement) ||
        ts.isFunctionDeclaration(statement) ||
        (ts.isVariableStatement(statement) && isLexical(statement.declarationList)),
    );
}

/** V8 drops the continuation of a list's last statement, and of a `try` block. */
export function endsItsList(node: ts.Node): boolean {
  if (hasOwnScope(node)) return false;
  while (ts.isLabeledStatement(node.parent)) node = node.parent;
  const { parent } = node;
  if (ts.isTryStatement(parent)) return parent.tryBlock === node;
  const { statements } = parent as Partial<ts.Block>;
  return statements?.findLast((statement) => !leavesNoCode(statement)) === node;
}

export function functionsOf(file: ts.SourceFile): CoveredFunction[] {
  const functions: CoveredFunction[] = [];
  const continued = new Set<number>();
  function open(node: ts.Node, initializer?: Initializer): CoveredFunction {
    const known =
      initializer && functions.findLast((f) => f.node === node && f.initializer === initializer);
    return known ?? functions[functions.push({ node, initializer, counters: [] }) - 1]!;
  }

  // A loop, since a long chain of calls or terms is deeper than the stack.
  const pending: [ts.Node, CoveredFunction][] = [[file, open(file)]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, outer] = next;
    const initializer = initializerOf(node);
    const owner = initializer ? open(node.parent, initializer) : hasBody(node) ? open(node) : outer;
    for (const [start, end] of branchesOf(node)) owner.counters.push({ start, end, node });
    const start = continuationOf(node);
    // Of nested nodes that end together, the outermost has the counter.
    if (start !== undefined && !continued.has(start)) {
      continued.add(start);
      if (!endsItsList(node)) owner.counters.push({ start, node });
    }
    const children: ts.Node[] = [];
    ts.forEachChild(node, (child) => void children.push(child));
    for (const child of children.reverse()) pending.push([child, owner]);
  }
  return functions;
}

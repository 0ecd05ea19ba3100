/** Which code a test goes on to run when the value that it tests is undefined. */
import * as ts from 'typescript';
import type { DirectUse } from '../trace/format.ts';
import { Kind } from './kind.ts';
import { MAX_STEPS, mentionsOf } from './mentions.ts';
import { isMember, isThis, lastName, outermost, unwrap } from './nodes.ts';

type Taken = Pick<DirectUse, 'ifUnset' | 'unsetCall'>;

function endsProgram(node: ts.Node): boolean {
  if (node.kind === Kind.ThrowStatement) return true;
  const callee = ts.isCallExpression(node) && unwrap(node.expression);
  if (!callee || !isMember(callee) || lastName(callee.expression) !== 'process') return false;
  return lastName(callee) === 'exit' || lastName(callee) === 'abort';
}

/** For `fail()`, `fail();` and `return fail();`. A function that is written on the spot has an empty name. */
export function callIn(code: ts.Node | undefined): Taken {
  const isStatement = code && (ts.isExpressionStatement(code) || ts.isReturnStatement(code));
  const value = isStatement ? code.expression : code;
  const call = value && unwrap(value as ts.Expression);
  return call && ts.isCallExpression(call) ? { unsetCall: lastName(call.expression) ?? '' } : {};
}

function branchOf(code: ts.Statement): Taken {
  const statements = ts.isBlock(code) ? code.statements : [code];
  const last = statements.at(-1);
  if (!last) return { ifUnset: 'skips' };
  if (endsProgram(ts.isExpressionStatement(last) ? last.expression : last))
    return { ifUnset: 'throws' };
  const call = callIn(last);
  if (!ts.isReturnStatement(last) || call.unsetCall !== undefined)
    return { ifUnset: 'acts', ...call };
  const returnsNothing = !last.expression || isThis(last.expression);
  if (statements.length === 1) return { ifUnset: returnsNothing ? 'returns' : 'acts' };
  // { this.error('No port'); return; }
  return { ifUnset: 'acts', ...callIn(statements.at(-2)) };
}

function branchOfIf(statement: ts.IfStatement, holds: boolean): Taken {
  const taken = holds ? statement.thenStatement : statement.elseStatement;
  if (taken) return branchOf(taken);
  // if (this.port) return; throw new Error();
  const { thenStatement: skipped, parent } = statement;
  const last = ts.isBlock(skipped) ? (skipped.statements.at(-1) ?? skipped) : skipped;
  if (ts.isThrowStatement(last)) return { ifUnset: 'passes' };
  if (!ts.isReturnStatement(last) || !ts.isBlock(parent)) return { ifUnset: 'skips' };
  const next = parent.statements[parent.statements.indexOf(statement) + 1];
  if (next && endsProgram(next)) return { ifUnset: 'throws' };
  // More than one statement is the function's usual work, and no answer to the test.
  return { ifUnset: 'acts', ...(next === parent.statements.at(-1) && callIn(next)) };
}

/** `const isValid = this.port > 0; if (!isValid) throw …`. Only a way to fail is followed this far. */
function failureThrough(variable: ts.VariableDeclaration, holds: boolean): Taken {
  if (!ts.isIdentifier(variable.name)) return {};
  for (const mention of mentionsOf(variable.name.text, variable)) {
    const { ifUnset, unsetCall } = branchAfter(mention, holds, false);
    if (ifUnset === 'throws') return { ifUnset };
    if (unsetCall !== undefined) return { unsetCall };
  }
  return {};
}

/** What follows from a test, given whether it `holds` for undefined. */
export function branchAfter(test: ts.Node, holds: boolean, followsVariable = true): Taken {
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const node = outermost(test);
    const { parent } = node;
    if (ts.isIfStatement(parent)) return branchOfIf(parent, holds);
    if (ts.isConditionalExpression(parent) && parent.condition === node)
      return callIn(holds ? parent.whenTrue : parent.whenFalse);
    if (ts.isVariableDeclaration(parent))
      return followsVariable ? failureThrough(parent, holds) : {};
    if (ts.isCallExpression(parent)) return callIn(parent);
    if (ts.isPrefixUnaryExpression(parent)) holds = !holds;
    else if (!ts.isBinaryExpression(parent)) break;
    else {
      const { kind } = parent.operatorToken;
      if (kind !== Kind.AmpersandAmpersandToken && kind !== Kind.BarBarToken) break;
      // this.verbose && log();
      if (ts.isExpressionStatement(parent.parent))
        return holds === (kind === Kind.AmpersandAmpersandToken)
          ? { ifUnset: 'acts', ...callIn(parent.right) }
          : { ifUnset: 'skips' };
    }
    test = parent;
  }
  return {};
}

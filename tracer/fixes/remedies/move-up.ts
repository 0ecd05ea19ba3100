/**
 *     cells = this.columns * 2;        columns = 4;
 *     columns = 4;                 →   cells = this.columns * 2;
 *
 * The same for an assignment in a constructor or a method, and for a class or a variable.
 */
import * as ts from 'typescript';
import { isStatic } from '../../syntax/class-members.ts';
import {
  isAssignment,
  isMember,
  isSuperCall,
  isThis,
  nameOfMember,
  outermost,
  unwrap,
} from '../../syntax/nodes.ts';
import { contains, runs, thisContainerOf } from '../../syntax/surroundings.ts';
import type { Finding, Location } from '../../analysis/finding.ts';
import { refuse, refuseToPass, ruleOut, type Change } from '../change.ts';
import { dependsOn, effectsOf, interfere, intersects, type Effects } from '../source/effects.ts';
import { moveAbove, requireSafeNeighbours } from '../source/layout.ts';
import type { Project } from '../source/project.ts';

/** Code that runs from top to bottom: a class's fields, or a block's statements. */
interface Sequence {
  nodes: ts.Node[];
  effects(node: ts.Node): Effects;
}

function sequenceOf(nodes: ts.Node[], project: Project, owner?: ts.ClassLikeDeclaration): Sequence {
  const known = new Map<ts.Node, Effects>();
  return {
    nodes,
    effects: (node) =>
      known.get(node) ?? known.set(node, effectsOf(node, project, owner)).get(node)!,
  };
}

/** The earlier node that led to the finding. */
function userOf(late: ts.Node, sequence: Sequence, finding: Finding, project: Project): ts.Node {
  const places = [...finding.chain, finding].flatMap(({ at }) => (at && project.nodeAt(at)) ?? []);
  const earlier = sequence.nodes.slice(0, sequence.nodes.indexOf(late));
  const { declares } = sequence.effects(late);
  const seen = earlier.filter((node) => places.some((place) => contains(node, place)));
  const uses = (node: ts.Node): boolean => intersects(sequence.effects(node).uses, declares);
  return (
    seen.find(uses) ?? seen[0] ?? earlier.find(uses) ?? refuse('nothing above it uses it directly')
  );
}

/** `new Theme().name`, for `Theme`. */
function wholeUse(node: ts.Node): ts.Node {
  const { parent } = outermost(node);
  return isMember(parent) || ts.isCallOrNewExpression(parent) ? wholeUse(parent) : node;
}

/** `Theme.dark = …` below a class is part of its definition. */
const completes = (node: ts.Node, own: Effects, other: Effects): boolean =>
  ts.isExpressionStatement(node) &&
  isAssignment(node.expression) &&
  intersects(own.changes, other.declares);

const BREAK_THE_CIRCLE =
  'put off one of the two, with a getter or a function that is called later: no order works';

/** `late` and all that has to move with it, in order. `use` is what the user then runs. */
function movingWith(late: ts.Node, user: ts.Node, sequence: Sequence, use: Effects): ts.Node[] {
  const { nodes, effects } = sequence;
  const [unset] = [...effects(late).declares].filter((binding) => typeof binding === 'string');
  const below = nodes.slice(nodes.indexOf(user) + 1);
  const needed = below.filter((node) => intersects(use.uses, effects(node).declares));
  const moving = new Set([late, ...needed]);
  const inTheWay = new Set<ts.Node>();
  for (const node of moving) {
    const own = effects(node);
    if (dependsOn(own, effects(user)))
      ruleOut('each of the two needs the other to run first', BREAK_THE_CIRCLE);
    if (interfere(own, effects(user), unset)) refuseToPass(user);
    for (const other of below) {
      const its = effects(other);
      const isNeeded =
        other.pos < node.pos
          ? own.escapes || dependsOn(own, its)
          : intersects(own.uses, its.declares) ||
            (ts.isClassDeclaration(node) && completes(other, its, own));
      // `this.load(); applyDefaults(options); this.currency = options.currency;`
      const isInTheWay = !isNeeded && other.pos < node.pos && interfere(own, its);
      if (isInTheWay && ts.isStatement(other)) inTheWay.add(other);
      else if (isNeeded || isInTheWay) moving.add(other);
    }
  }
  for (const other of inTheWay) if (!moving.has(other)) refuseToPass(other);
  return below.filter((node) => moving.has(node));
}

function moveField(field: ts.PropertyDeclaration, finding: Finding, project: Project): Change {
  const owner = field.parent;
  const initializers = owner.members.filter(
    (member) =>
      (ts.isPropertyDeclaration(member) || ts.isClassStaticBlockDeclaration(member)) &&
      isStatic(member) === isStatic(field),
  );
  const sequence = sequenceOf(initializers, project, owner);
  const user = userOf(field, sequence, finding, project);
  const use = effectsOf(wholeUse(project.nodeAt(finding.at) ?? field.name), project, owner);
  requireSafeNeighbours(owner.members);
  return { splices: moveAbove(user, movingWith(field, user, sequence, use)) };
}

const leavesOrWaits = (node: ts.Node): boolean =>
  ts.isReturnStatement(node) ||
  ts.isThrowStatement(node) ||
  ts.isBreakOrContinueStatement(node) ||
  ts.isAwaitExpression(node) ||
  ts.isYieldExpression(node) ||
  isSuperCall(node);

function moveAssignment(at: Location, finding: Finding, project: Project): Change {
  const statement = project.find(at, ts.isExpressionStatement, 'assignment');
  const { expression, parent: block } = statement;
  const target = isAssignment(expression) ? expression.left : expression;
  const name =
    isMember(target) && isThis(unwrap(target.expression)) ? nameOfMember(target) : undefined;
  const owner = thisContainerOf(statement)?.parent;
  if (name === undefined || !ts.isBlock(block) || !owner || !ts.isClassLike(owner)) {
    refuse('it is not set by an assignment of its own in a class');
  }
  const sequence = sequenceOf([...block.statements], project, owner);
  // This assignment is what brings the member into being, so an earlier read is no reason to stay.
  const own = sequence.effects(statement);
  if (own.reads.has(name))
    ruleOut('the assignment builds on the earlier value', `give \`${name}\` a first value`);
  own.declares.add(name);
  for (const bindings of [own.uses, own.assigns, own.changes]) bindings.delete(name);

  const user = userOf(statement, sequence, finding, project);
  const moving = movingWith(statement, user, sequence, own);
  const passed = block.statements.filter(({ pos }) => pos >= user.pos && pos < statement.pos);
  if (passed.some((node) => runs(node, leavesOrWaits))) {
    refuse('it would move above a check, a wait or `super()`');
  }
  if (passed.some((node) => sequence.effects(node).assigns.has(name))) {
    refuse('the code above it assigns the same member');
  }
  // The author chose the order of these statements, and a call may rely on it in ways unseen.
  if (moving.some((node) => runs(node, ts.isCallExpression))) {
    refuse('its value comes from a call, which may need the code above it');
  }
  requireSafeNeighbours(block.statements);
  return { splices: moveAbove(user, moving) };
}

export function moveUp(declaration: Location, finding: Finding, project: Project): Change {
  const isEither = (node: ts.Node): node is ts.Node =>
    ts.isPropertyDeclaration(node) || ts.isExpressionStatement(node);
  const node = project.find(declaration, isEither, 'field or assignment');
  return ts.isPropertyDeclaration(node)
    ? moveField(node, finding, project)
    : moveAssignment(declaration, finding, project);
}

export function moveDefinition(finding: Finding, project: Project): Change {
  const name = project.nameAt(finding.at);
  const declaration = project.symbolAt(name)?.valueDeclaration;
  const definition = ts.findAncestor(declaration, ts.isStatement);
  const block = definition?.parent;
  if (!definition || !block || !('statements' in block) || !contains(block, name)) {
    refuse(`\`${name.text}\` is not defined in the same file`);
  }
  if (contains(definition, name)) refuse(`\`${name.text}\` is used by its own definition`);
  const { statements } = block as ts.BlockLike;
  const sequence = sequenceOf([...statements], project);
  const user = userOf(definition, sequence, finding, project);
  const moving = movingWith(definition, user, sequence, effectsOf(wholeUse(name), project));
  // TypeScript turns an import into a `require` where it stands.
  const isImportAbove = (node: ts.Node): boolean =>
    (ts.isImportDeclaration(node) || ts.isImportEqualsDeclaration(node)) &&
    node.pos > user.pos &&
    node.pos < moving.at(-1)!.pos;
  if (statements.some(isImportAbove)) refuse('it would move above an import');
  // loadEnvironment(); const config = readConfig();
  const lastCall = moving.findLast(
    (node) => ts.isVariableStatement(node) && runs(node, ts.isCallExpression),
  );
  const passed = statements.filter(
    (node) => node.pos > user.pos && node.pos < (lastCall?.pos ?? 0),
  );
  if (passed.some((node) => ts.isExpressionStatement(node) && !moving.includes(node))) {
    refuse('a value comes from a call, which may need the code above it');
  }
  requireSafeNeighbours(statements);
  return { splices: moveAbove(user, moving) };
}

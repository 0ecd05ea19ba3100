/** Decides which initializers become statements of the constructor, and where. */
import * as ts from 'typescript';
import {
  constructorOf,
  decoratorsOf,
  heritageOf,
  isStatic,
  membersNamed,
  nameOf,
} from '../../syntax/class-members.ts';
import {
  hasModifier,
  isAssignment,
  isMember,
  isSuperCall,
  isThis,
  nameOfMember,
  unwrap,
} from '../../syntax/nodes.ts';
import { descendants, methodCalledOn, runs } from '../../syntax/surroundings.ts';
import type { Finding } from '../../analysis/finding.ts';
import { refuse, refuseToPass, ruleOut, type Change, type MovedInitializer } from '../change.ts';
import {
  dependsOn,
  effectsOf,
  interfere,
  intersects,
  type Binding,
  type Effects,
} from '../source/effects.ts';
import type { Project } from '../source/project.ts';
import { adviceToSilence, howToSilence, riskOfSilencing } from './declare.ts';

const statementsOf = (owner: ts.ClassLikeDeclaration): readonly ts.Statement[] =>
  constructorOf(owner)?.body!.statements ?? [];

/** The number of statements that run before the fields do. */
export function positionAfterFields(owner: ts.ClassLikeDeclaration): number {
  if (!heritageOf(owner) || !constructorOf(owner)) return 0;
  const index = statementsOf(owner).findIndex(
    (node) => ts.isExpressionStatement(node) && isSuperCall(node.expression),
  );
  return index < 0 ? refuse('`super()` is not a statement of its own') : index + 1;
}

/** The field and the later ones that have to stay after it, each with its effects. */
function withDependents(
  field: ts.PropertyDeclaration,
  project: Project,
  unset?: string,
): Map<ts.PropertyDeclaration, Effects> {
  if (isStatic(field)) refuse('a static field cannot be set in the constructor');
  if (!field.initializer) refuse('the field has no initializer');
  const owner = field.parent;
  const moving = new Map([[field, effectsOf(field, project, owner)]]);
  for (const later of owner.members.filter(ts.isPropertyDeclaration)) {
    if (later.pos <= field.pos || isStatic(later) || !later.initializer) continue;
    const effects = effectsOf(later, project, owner);
    const isTied =
      effects.escapes ||
      [...moving.values()].some(
        (each) => dependsOn(effects, each) || interfere(effects, each, unset),
      );
    if (isTied) moving.set(later, effects);
  }
  return moving;
}

/** In `url = host; constructor(host) {}`, the two are different things. */
export function requireSameNames(field: ts.PropertyDeclaration, project: Project): void {
  const body = constructorOf(field.parent)?.body;
  if (!body) return;
  const resolve = (name: string, at: ts.Node): ts.Symbol | undefined =>
    project.checker.resolveName(name, at, ts.SymbolFlags.Value, false);
  for (const node of descendants(field.initializer!).filter(ts.isIdentifier)) {
    const isLabel = 'name' in node.parent && node.parent.name === node;
    if (isLabel && !ts.isShorthandPropertyAssignment(node.parent)) continue;
    const local = resolve(node.text, body)?.valueDeclaration;
    const meant = project.symbolAt(node)?.valueDeclaration;
    const isHidden = local && ts.findAncestor(local, ts.isConstructorDeclaration) === body.parent;
    if (isHidden && !(meant && meant.pos >= field.pos && meant.end <= field.end)) {
      refuse(`the constructor has its own \`${node.text}\``);
    }
  }
}

/** An initializer that only has to run later. */
function postponed(
  field: ts.PropertyDeclaration,
  position: number,
  project: Project,
): MovedInitializer {
  const name = nameOf(field)!;
  if (decoratorsOf(field).length > 0 || hasModifier(field, ts.SyntaxKind.AccessorKeyword)) {
    refuse(`\`${name}\` has a decorator or \`accessor\`, which may need its initializer`);
  }
  if (project.basesOf(field.parent).some((base) => membersNamed(base, name).length > 0)) {
    if (!ts.isPrivateIdentifier(field.name)) refuse(`\`${name}\` overrides a member of a base`);
  }
  requireSameNames(field, project);
  return { field, position, operator: '=', leaves: 'field' };
}

/**
 *     prefix = this.make();                     prefix: string;
 *     constructor(private id: string) {}    →   constructor(private id: string) { this.prefix = this.make(); }
 */
export function moveIntoConstructor(
  field: ts.PropertyDeclaration,
  finding: Finding,
  project: Project,
): Change {
  const owner = field.parent;
  const needed = finding.field ?? '';
  const moving = withDependents(field, project, needed);
  const moved = [...moving.values()];
  const first = positionAfterFields(owner);
  const statements = statementsOf(owner).slice(first);
  const effects = statements.map((node) => effectsOf(node, project, owner));

  const firstUser = effects.findIndex(
    ({ uses, escapes }) => escapes || moved.some(({ declares }) => intersects(uses, declares)),
  );
  const before = firstUser < 0 ? effects : effects.slice(0, firstUser);
  const count =
    before.findLastIndex(
      ({ assigns }) => assigns.has(needed) || moved.some(({ uses }) => intersects(uses, assigns)),
    ) + 1;
  const isSetBefore = before.some(({ assigns }) => assigns.has(needed));
  if (!isSetBefore && !membersNamed(owner, needed).some(ts.isParameter)) {
    refuse(
      effects.some(({ assigns }) => assigns.has(needed))
        ? `the constructor may use \`${nameOf(field)}\` before it sets \`${needed}\``
        : `no statement of the constructor is seen to set \`${needed}\``,
    );
  }
  if (statements.slice(0, count).some((node) => runs(node, ts.isReturnStatement))) {
    refuse(`the constructor may return before it sets \`${needed}\``);
  }
  const hasValueAlready = (binding: Binding): boolean =>
    typeof binding !== 'string' ||
    (binding !== needed &&
      membersNamed(owner, binding).some(
        (each) => ts.isPropertyDeclaration(each) && each.initializer,
      ));
  statements.slice(0, count).forEach((statement, index) => {
    const its = effects[index]!;
    // A plain `this.base = base` is what the initializer is to wait for.
    const isCall = runs(statement, ts.isCallOrNewExpression);
    const changed = new Set(
      [...its.changes].filter(
        (each) => hasValueAlready(each) && (isCall || typeof each !== 'string'),
      ),
    );
    if (moved.some((own) => intersects(own.reads, changed) || interfere(own, its, needed))) {
      refuseToPass(statement);
    }
  });
  return {
    initializers: [...moving.keys()].map((each) => postponed(each, first + count, project)),
  };
}

/** `this.size = size` and `this.size = options.size`, where the parameter has no default. */
function isPassedOn(value: ts.Node, project: Project): boolean {
  const node = unwrap(value);
  if (isMember(node)) return isPassedOn(node.expression, project);
  const declaration = ts.isIdentifier(node) && project.symbolAt(node)?.valueDeclaration;
  if (!declaration || !ts.findAncestor(declaration, ts.isParameter)) return false;
  const { initializer } = declaration as ts.ParameterDeclaration;
  return !initializer || initializer.getText() === '{}';
}

/** With `??=`, a base's own default would win over the subclass's. */
function hasDefault(base: ts.ClassLikeDeclaration, name: string, project: Project): boolean {
  const isEmpty = (value: ts.Node): boolean => /^(null|undefined)$/.test(value.getText());
  const declared = membersNamed(base, name).some((member) => {
    const { initializer } = member as ts.PropertyDeclaration;
    return ts.isFunctionLike(member) || (initializer !== undefined && !isEmpty(initializer));
  });
  const own = statementsOf(base).flatMap(descendants);
  const called = own
    .filter(isThis)
    .flatMap((node) => membersNamed(base, methodCalledOn(node) ?? ''));
  const code = [...own, ...called.flatMap(descendants)];
  // Object.assign(this, DEFAULTS, data)
  const copied = code
    .filter(ts.isCallExpression)
    .filter(
      ({ expression, arguments: [target] }) =>
        expression.getText() === 'Object.assign' && target && isThis(unwrap(target)),
    )
    .flatMap((call) => call.arguments.slice(1).flatMap(descendants))
    .flatMap((node) => [
      node,
      ...(ts.isIdentifier(node) ? project.declarationsOf(node).flatMap(descendants) : []),
    ]);
  if (copied.some((node) => ts.isPropertyAssignment(node) && nameOf(node) === name)) return true;
  const assigned = code
    .filter(isAssignment)
    .filter(
      ({ left }) =>
        isMember(left) && isThis(unwrap(left.expression)) && nameOfMember(left) === name,
    );
  return declared || assigned.some(({ right }) => !isEmpty(right) && !isPassedOn(right, project));
}

/**
 *     attempts = 3;   →   declare attempts: number;
 *                         constructor(values: object) { super(values); this.attempts ??= 3; }
 *
 * With `=`, the value goes through a setter.
 */
export function assignInConstructor(
  field: ts.PropertyDeclaration,
  operator: MovedInitializer['operator'],
  finding: Finding,
  project: Project,
): Change {
  const name = nameOf(field)!;
  const bases = project.basesOf(field.parent);
  if (operator === '??=' && bases.some((base) => hasDefault(base, name, project))) {
    ruleOut(
      `a base has its own default for \`${name}\`, which \`??=\` would keep`,
      `take the initializer off \`${name}\`, and pass its default to \`super()\` together with the caller's data, so that it wins over the base's default and loses to the caller's value`,
    );
  }
  const accessors = bases.flatMap((base) => membersNamed(base, name)).filter(ts.isAccessor);
  if (accessors.length > 0 && !accessors.some(ts.isSetAccessor))
    ruleOut('the accessor has no setter', `override \`${name}\` with a getter, not with a field`);

  const [, ...dependents] = withDependents(field, project).keys();
  const position = positionAfterFields(field.parent);
  requireSameNames(field, project);
  const leaves = howToSilence(field, finding, project);
  const value = field.initializer!.getText();
  const statement = `\`this.${name} ${operator} ${value.length < 30 && !/[`\r\n]/.test(value) ? value : '…'}\``;
  return {
    initializers: [
      { field, position, operator, leaves },
      ...dependents.map((each) => postponed(each, position, project)),
    ],
    advice:
      operator === '??='
        ? `${adviceToSilence(name, leaves)}, and apply the default in the constructor: ${statement}`
        : `${adviceToSilence(name, leaves)}, and assign the value in the constructor (${statement}), which goes through the setter`,
    // `??=` leaves the object with the key, as the field did.
    unsafe: operator === '=' ? riskOfSilencing(field, leaves, finding, project) : undefined,
  };
}

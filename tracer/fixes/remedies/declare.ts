/**
 *     name!: string;   →   declare name: string;
 */
import * as ts from 'typescript';
import { decoratorsOf, isTypeScript, membersNamed, nameOf } from '../../syntax/class-members.ts';
import { hasModifier, outermost } from '../../syntax/nodes.ts';
import { callTaking, descendants, methodCalledOn } from '../../syntax/surroundings.ts';
import { insert, refuse, replace, ruleOut, type Change, type Splice } from '../change.ts';
import { deletions, requireSafeNeighbours } from '../source/layout.ts';
import type { Project } from '../source/project.ts';
import type { Finding } from '../../analysis/finding.ts';

/** A standard decorator takes a context, and needs a field that runs. */
function isStandardDecorator({ expression }: ts.Decorator, project: Project): boolean {
  const callee = ts.isCallExpression(expression) ? expression.expression : expression;
  const signs = /DecoratorContext|addInitializer|,\s*_?(context|ctx)\b/;
  return project.declarationsOf(callee).some((each) => signs.test(each.getText()));
}

/** Whether the accessor that the finding's field hides belongs to a base that is not traced. */
function hidesUntracedAccessor({ occurrences }: Finding, { trace }: Project): boolean {
  return occurrences.some(({ construction, step: ref }) => {
    const step = ref && trace.constructions[ref.construction]!.steps[ref.step];
    if (step?.op !== 'define' || step.accessorLane === undefined) return false;
    const { chain } = trace.classes[trace.constructions[construction]!.class]!;
    return chain[step.accessorLane]?.site === undefined;
  });
}

/** How a field stops running. TypeScript allows no `declare` over a base's accessor or method. */
export function howToSilence(
  field: ts.PropertyDeclaration,
  finding: Finding,
  project: Project,
): 'declare' | 'nothing' {
  if (ts.isPrivateIdentifier(field.name)) refuse('a private field has to be declared');
  if (hasModifier(field, ts.SyntaxKind.AccessorKeyword)) refuse('it is declared with `accessor`');
  const isInherited =
    (nameOf(field) === finding.field && hidesUntracedAccessor(finding, project)) ||
    project
      .basesOf(field.parent)
      .some((base) => membersNamed(base, nameOf(field)!).some(ts.isFunctionLike));
  const leaves = isTypeScript(field) && !isInherited ? 'declare' : 'nothing';
  const decorators = decoratorsOf(field);
  if (decorators.some((each) => leaves === 'nothing' || isStandardDecorator(each, project))) {
    ruleOut(
      'its decorator needs a field that runs',
      `keep the field, which its decorator needs, and give \`${nameOf(field)}\` its value in the constructor, after \`super()\``,
    );
  }
  if (leaves === 'nothing') requireSafeNeighbours(field.parent.members);
  return leaves;
}

export const adviceToSilence = (name: string, leaves: 'declare' | 'nothing'): string =>
  leaves === 'declare'
    ? `write \`declare ${name}: …\`, which gives it a type and emits no code`
    : 'remove the declaration';

/** `key in this`, `for (const key in this)`, `Object.keys(this)` and `this.hasOwnProperty(key)`. */
function listsOwnKeys(use: ts.Node): boolean {
  const { parent } = outermost(use);
  return (
    (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword) ||
    ts.isForInStatement(parent) ||
    methodCalledOn(use) === 'hasOwnProperty' ||
    /^(Object\.(keys|entries|hasOwn|getOwn\w+|seal|preventExtensions)|Reflect\.(has|ownKeys)|.*\.hasOwnProperty\.call)$/.test(
      callTaking(use)?.expression.getText() ?? '',
    )
  );
}

/** The risk of a field that no longer runs. `declare` has none, unless the class is seen to go by its keys. */
export function riskOfSilencing(
  field: ts.PropertyDeclaration,
  leaves: 'declare' | 'nothing',
  { kind }: Finding,
  project: Project,
): string | undefined {
  const name = nameOf(field);
  if (kind === 'accessor-shadowed' && decoratorsOf(field).length === 0) {
    return `Behind the accessor, \`${name}\` is not among the object's own keys: JSON and copies leave it out.`;
  }
  const risk = `Without the field, the object has no key \`${name}\` until something assigns it`;
  if (leaves === 'nothing') return `${risk}: \`in\` and \`Object.keys()\` miss it.`;
  const code = [...project.familyOf(field.parent)].flatMap(descendants);
  const test = code.find((node) => node.kind === ts.SyntaxKind.ThisKeyword && listsOwnKeys(node));
  return test && `${risk}, and ${project.placeOf(test)} goes by its keys.`;
}

/** Deletes a modifier and the spaces after it. */
export function withoutModifier(field: ts.PropertyDeclaration, kind: ts.SyntaxKind): Splice[] {
  const modifier = field.modifiers?.find((each) => each.kind === kind);
  if (!modifier) return [];
  const spaces = /^[ \t]*/.exec(field.getSourceFile().text.slice(modifier.end))![0];
  return [{ ...replace(modifier, ''), end: modifier.end + spaces.length }];
}

/** `declare` goes with neither `!` nor `override`. */
export function addDeclare(field: ts.PropertyDeclaration): Splice[] {
  const first = ts.getModifiers(field)?.[0] ?? field.name;
  return [
    insert(field.getSourceFile(), first.getStart(), 'declare '),
    ...withoutModifier(field, ts.SyntaxKind.OverrideKeyword),
    ...(field.exclamationToken ? [replace(field.exclamationToken, '')] : []),
  ];
}

export function declareField(
  field: ts.PropertyDeclaration,
  finding: Finding,
  project: Project,
): Change {
  if (field.initializer) refuse('the field has an initializer');
  const leaves = howToSilence(field, finding, project);
  // Its comments stay.
  const range = { start: field.getStart(), end: field.end };
  const reason =
    finding.kind === 'accessor-shadowed' ? ', so that the accessor stays in charge' : '';
  return {
    splices: leaves === 'declare' ? addDeclare(field) : deletions(field.getSourceFile(), [range]),
    advice: adviceToSilence(nameOf(field)!, leaves) + reason,
    unsafe: riskOfSilencing(field, leaves, finding, project),
  };
}

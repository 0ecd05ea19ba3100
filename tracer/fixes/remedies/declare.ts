/**
 *     name!: string;   →   declare name: string;
 */
import * as ts from 'typescript';
import { insert, refuse, replace, type Change, type Splice } from '../change.ts';
import { deletions, requireSafeNeighbours } from '../source/layout.ts';
import type { Project } from '../source/project.ts';
import { decoratorsOf, isTypeScript, membersNamed, modifierOf, nameOf } from '../source/syntax.ts';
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
  if (modifierOf(field, ts.SyntaxKind.AccessorKeyword)) refuse('it is declared with `accessor`');
  const isInherited =
    (nameOf(field) === finding.field && hidesUntracedAccessor(finding, project)) ||
    project
      .basesOf(field.parent)
      .some((base) => membersNamed(base, nameOf(field)!).some(ts.isFunctionLike));
  const leaves = isTypeScript(field) && !isInherited ? 'declare' : 'nothing';
  const decorators = decoratorsOf(field);
  if (decorators.some((each) => leaves === 'nothing' || isStandardDecorator(each, project))) {
    refuse('its decorator needs a field that runs');
  }
  if (leaves === 'nothing') requireSafeNeighbours(field.parent.members);
  return leaves;
}

/** Deletes a modifier and the spaces after it. */
export function withoutModifier(field: ts.PropertyDeclaration, kind: ts.SyntaxKind): Splice[] {
  const modifier = modifierOf(field, kind);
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
  if (howToSilence(field, finding, project) === 'declare') return { splices: addDeclare(field) };
  // Its comments stay.
  const range = { start: field.getStart(), end: field.end };
  return { splices: deletions(field.getSourceFile(), [range]) };
}

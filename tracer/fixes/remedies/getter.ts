/**
 *     region = 'north';   →   get region(): string { return 'north'; }
 */
import * as ts from 'typescript';
import {
  boundName,
  decoratorsOf,
  isStatic,
  isTypeScript,
  membersNamed,
  nameOf,
} from '../../syntax/class-members.ts';
import {
  hasModifier,
  isMember,
  isThis,
  nameOfMember,
  outermost,
  unwrap,
} from '../../syntax/nodes.ts';
import {
  callTaking,
  descendants,
  methodCalledOn,
  thisContainerOf,
  writeTo,
} from '../../syntax/surroundings.ts';
import type { Finding } from '../../analysis/finding.ts';
import { refuse, replace, ruleOut, type Change, type Splice } from '../change.ts';
import { isConstant } from '../source/constants.ts';
import { inferredTypeOf } from '../source/field-type.ts';
import { hasOwnLines, indentOf, indentStepOf, lineBreakAt, reindented } from '../source/layout.ts';
import type { Project } from '../source/project.ts';
import { withoutModifier } from './declare.ts';

/** An array or an object of constants, which a getter would make anew for each read. */
function isFlatLiteral(expression: ts.Node, project: Project): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) {
    return node.elements.length > 0 && node.elements.every((each) => isConstant(each, project));
  }
  return (
    ts.isObjectLiteralExpression(node) &&
    node.properties.length > 0 &&
    node.properties.every(
      (each) => ts.isPropertyAssignment(each) && isConstant(each.initializer, project),
    )
  );
}

const READING_METHOD =
  /^(at|concat|every|filter|find|forEach|includes|indexOf|join|map|slice|some)$/;

/** Whether a use of an array or an object only looks inside it, so that a copy would do. */
function onlyLooksInside(use: ts.Node): boolean {
  const node = outermost(use);
  const { parent } = node;
  const method = methodCalledOn(node);
  if (method) return READING_METHOD.test(method);
  if (isMember(parent)) return parent.expression === node && !writeTo(parent);
  const reader = callTaking(node)?.expression.getText() ?? '';
  return (
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isForOfStatement(parent) ||
    ts.isTemplateSpan(parent) ||
    /^(Object\.(keys|values|entries)|JSON\.stringify)$/.test(reader)
  );
}

const SEES_OWN_PROPERTIES =
  /^(Object\.(assign|keys|values|entries|hasOwn|getOwn\w+)|JSON\.stringify|structuredClone|console\.\w+|Reflect\.(set|ownKeys)|make(Auto)?Observable)$/;

/** Whether a use of an object copies, lists or fills its own properties, which a getter is not among. */
function takesWholeObject(use: ts.Node): boolean {
  const node = outermost(use);
  const { parent } = node;
  if (ts.isElementAccessExpression(parent) && parent.expression === node) {
    return nameOfMember(parent) === undefined && writeTo(parent) !== undefined;
  }
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name)) {
    return parent.name.elements.some(({ dotDotDotToken }) => dotDotDotToken);
  }
  return (
    methodCalledOn(node) === 'hasOwnProperty' ||
    ts.isSpreadAssignment(parent) ||
    (ts.isForInStatement(parent) && parent.expression === node) ||
    SEES_OWN_PROPERTIES.test(callTaking(node)?.expression.getText() ?? '')
  );
}

/** The same, in a function that is given the object: `save(report)`. */
function handsOverWhole(use: ts.Node, project: Project): boolean {
  const call = callTaking(use);
  if (!call) return false;
  const index = call.arguments!.findIndex((argument) => argument === outermost(use));
  return project.declarationsOf(call.expression).some((declaration) => {
    const code = descendants(declaration);
    const name = code.find(ts.isFunctionLike)?.parameters[index]?.name.getText();
    return code.some(
      (node) => ts.isIdentifier(node) && node.text === name && takesWholeObject(node),
    );
  });
}

/** The fields that change: a getter under a field is hidden, and one over a field is an error. */
function fieldsToChange(
  seeds: ts.PropertyDeclaration[],
  project: Project,
): ts.PropertyDeclaration[] {
  const name = nameOf(seeds[0]!)!;
  const fields = new Set(seeds);
  for (const field of fields) {
    for (const owner of project.familyOf(field.parent)) {
      for (const member of membersNamed(owner, name)) {
        if (ts.isGetAccessor(member) || hasModifier(member, ts.SyntaxKind.AbstractKeyword))
          continue;
        if (!ts.isPropertyDeclaration(member) || !member.initializer) {
          refuse(`\`${name}\` is also declared at ${project.placeOf(member)}, without a constant`);
        }
        fields.add(member);
      }
    }
  }
  return [...fields];
}

/** Refuses if any code in sight could tell a getter from the field. */
function requireOnlyReads(
  fields: ts.PropertyDeclaration[],
  isCopied: boolean,
  project: Project,
): void {
  const name = nameOf(fields[0]!)!;
  const family = new Set<ts.Node>(fields.flatMap(({ parent }) => [...project.familyOf(parent)]));
  /** Undefined where the type does not tell. */
  const isOurs = (object: ts.Node): boolean | undefined => {
    const owner = isThis(unwrap(object)) ? thisContainerOf(object)?.parent : undefined;
    if (owner && ts.isClassLike(owner)) return family.has(owner);
    const type = project.checker.getTypeAtLocation(unwrap(object));
    const classes = project.classesOf(type);
    if (classes.length > 0) return classes.some((each) => family.has(each));
    return (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ObjectLiteral ? false : undefined;
  };
  for (const node of project.nodes) {
    const there = (): string => project.placeOf(node);
    if (isMember(node) && nameOfMember(node) === name) {
      if (writeTo(node) && isOurs(node.expression) !== false)
        ruleOut(`${there()} assigns \`${name}\``);
      if (isCopied && !onlyLooksInside(node) && isOurs(node.expression) !== false) {
        refuse(`a getter would make a new object each time, and ${there()} may keep or change it`);
      }
    } else if (isCopied && ts.isBindingElement(node) && boundName(node) === name) {
      refuse(`a getter would make a new object each time, and ${there()} may keep or change it`);
    }
    const mayBeObject =
      ts.isIdentifier(node) ||
      isMember(node) ||
      ts.isCallOrNewExpression(node) ||
      node.kind === ts.SyntaxKind.ThisKeyword;
    if (mayBeObject && (takesWholeObject(node) || handsOverWhole(node, project)) && isOurs(node)) {
      ruleOut(`${there()} works on the object's own properties, and a getter is not one`);
    }
  }
}

function asGetter(field: ts.PropertyDeclaration, project: Project): Splice[] {
  const file = field.getSourceFile();
  const initializer = field.initializer!;
  const type = field.type?.getText() ?? (isTypeScript(field) && inferredTypeOf(field, project));
  const between = file.text.slice((field.type ?? field.name).end, initializer.getStart());
  if (between.includes('/')) refuse('a comment stands between its name and its value');
  const lineBreak = lineBreakAt(field);
  const inner = indentOf(field) + indentStepOf(field);
  const value = reindented(field, { start: initializer.getStart(), end: field.end }, inner);
  const body = hasOwnLines(field)
    ? `{${lineBreak}${inner}return ${value}${lineBreak}${indentOf(field)}}`
    : `{ return ${value} }`;
  return [
    ...withoutModifier(field, ts.SyntaxKind.ReadonlyKeyword),
    {
      ...replace(field.name, `get ${field.name.getText()}()${type ? `: ${type}` : ''} ${body}`),
      end: field.end,
    },
  ];
}

/** The fields that the finding's other occurrences came too early for, as in sibling subclasses. */
function otherFields({ occurrences }: Finding, project: Project): ts.PropertyDeclaration[] {
  const { constructions, sites, files } = project.trace;
  return occurrences.flatMap(({ otherStep }) => {
    const step = otherStep && constructions[otherStep.construction]!.steps[otherStep.step];
    const site = step?.op === 'define' ? sites[step.site] : undefined;
    return site?.kind === 'field' ? project.fieldAt({ ...site, file: files[site.file]!.path }) : [];
  });
}

export function makeGetter(
  field: ts.PropertyDeclaration,
  finding: Finding,
  project: Project,
): Change {
  if (ts.isPrivateIdentifier(field.name))
    refuse('a private getter does not exist that early either');
  if (ts.isComputedPropertyName(field.name) || isStatic(field) || !field.initializer) {
    refuse('it is not a plain field with a value');
  }
  const fields = fieldsToChange([field, ...otherFields(finding, project)], project);
  for (const each of fields) {
    const isPlain =
      decoratorsOf(each).length === 0 &&
      !each.questionToken &&
      !hasModifier(each, ts.SyntaxKind.AccessorKeyword);
    if (!isPlain) refuse(`the field at ${project.placeOf(each)} is decorated or optional`);
    if (!isConstant(each.initializer!, project) && !isFlatLiteral(each.initializer!, project)) {
      refuse(`the value at ${project.placeOf(each)} is not a constant`);
    }
  }
  const isCopied = fields.some((each) => !isConstant(each.initializer!, project));
  requireOnlyReads(fields, isCopied, project);
  return {
    splices: fields.flatMap((each) => asGetter(each, project)),
    unsafe: `As a getter, \`${nameOf(field)}\` is not among the object's own keys: JSON and copies leave it out, and assigning it fails.`,
  };
}

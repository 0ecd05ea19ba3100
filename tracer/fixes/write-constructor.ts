/** Turns the initializers that one class gives up into statements, and writes a constructor if it has none. */
import * as ts from 'typescript';
import {
  constructorOf,
  decoratorsOf,
  heritageOf,
  isTypeScript,
  nameOf,
} from '../syntax/class-members.ts';
import { hasModifier } from '../syntax/nodes.ts';
import { descendants, isEntityName } from '../syntax/surroundings.ts';
import { insert, refuse, type MovedInitializer, type Splice } from './change.ts';
import { addDeclare } from './remedies/declare.ts';
import { effectsOf, intersects } from './source/effects.ts';
import { inferredTypeOf, queriedTypeOf } from './source/field-type.ts';
import {
  deletions,
  extentOf,
  hasBlankLineBelow,
  hasOwnLines,
  indentOf,
  indentStepOf,
  lineBreakAt,
  reindented,
  requireSafeNeighbours,
  startsLine,
} from './source/layout.ts';
import type { Project } from './source/project.ts';

/** `;`, or nothing in code that is written without. */
const semicolonOf = (field: ts.Node): string =>
  field.getText().endsWith(';') || !hasOwnLines(field) ? ';' : '';

/** Where ` = value` starts. */
const endOfSignature = (field: ts.PropertyDeclaration): number =>
  (field.type ?? field.questionToken ?? field.exclamationToken ?? field.name).end;

function statementOf({ field, operator, leaves }: MovedInitializer, indent: string): string {
  const { name, initializer } = field;
  const { text } = field.getSourceFile();
  if (ts.isComputedPropertyName(name) && !isEntityName(name.expression)) {
    refuse('its name is computed');
  }
  const isDotted = ts.isMemberName(name);
  const key = ts.isComputedPropertyName(name) ? name.getText() : `[${name.getText()}]`;
  const part = (start: number, end: number): string => reindented(field, { start, end }, indent);
  // `initializer.pos` is just past the `=`, so a comment after it comes along.
  const value = part(initializer!.pos, initializer!.end).replace(/^(?=\S)/, ' ');
  const gap = text.slice(endOfSignature(field), initializer!.pos - 1).trimEnd();
  if (gap.includes('//')) refuse('a comment stands before its `=`');
  const statement = `this${isDotted ? `.${name.getText()}` : key}${gap} ${operator}${value}${semicolonOf(field)}`;
  if (leaves !== 'nothing') return statement;
  const { start, end } = extentOf(field);
  return part(start, field.getStart()) + statement + text.slice(field.end, end);
}

/** What stays of a field that is still declared. */
function withoutInitializer(
  { field, operator, leaves }: MovedInitializer,
  project: Project,
): Splice[] {
  let annotation = '';
  if (isTypeScript(field) && !field.type) {
    // TypeScript infers a field's type from `=` in the constructor, but not from `??=`.
    const type =
      inferredTypeOf(field, project) ??
      (operator === '??='
        ? (queriedTypeOf(field) ?? refuse(`\`${nameOf(field)}\` needs a type annotation first`))
        : undefined);
    if (type) annotation = `: ${type}`;
  }
  // Without a semicolon, a bare `get` or `static` would modify the next member.
  const isKeyword = !annotation && !field.type && /^(get|set|static)$/.test(field.name.getText());
  return [
    ...(leaves === 'declare' ? addDeclare(field) : []),
    {
      file: field.getSourceFile(),
      start: endOfSignature(field),
      end: field.initializer!.end,
      text: annotation + (isKeyword && !semicolonOf(field) ? ';' : ''),
    },
  ];
}

interface Signature {
  /** Such as `protected constructor(values: object)`. */
  head: string;
  /** The arguments of `super()`. Left out in a class without a base. */
  passes?: string;
}

/** A constructor that takes what the implicit one took. No name in `taken` is hidden by it. */
function signatureFor(
  owner: ts.ClassLikeDeclaration,
  taken: Set<string>,
  project: Project,
): Signature {
  const heritage = heritageOf(owner);
  if (!heritage) return { head: 'constructor()' };
  let rest = 'args';
  while (taken.has(rest)) rest = `_${rest}`;
  const spread = (type: string): Signature => ({
    head: `constructor(...${rest}${type && `: ${type}`})`,
    passes: `...${rest}`,
  });
  if (!isTypeScript(owner)) return spread('');

  const baseType = project.checker.getTypeAtLocation(heritage.expression);
  // A mixin's class must have this constructor.
  if (baseType.flags & ts.TypeFlags.TypeParameter) return spread('any[]');
  const signatures = baseType.getConstructSignatures();
  const inherited = signatures[0]?.declaration;
  const parameters = (inherited?.parameters ?? []).filter(ts.isParameter);
  if (parameters.some((each) => decoratorsOf(each).length > 0)) {
    refuse("a new constructor would hide the decorators on its base's parameters");
  }
  // A base that extends a package's class seems to take nothing, since the package is not in sight.
  const isKnown =
    inherited !== undefined ||
    project.basesOf(owner).some((base) => heritageOf(base) === undefined);
  const canCopy = ({ name, type }: ts.ParameterDeclaration): boolean =>
    ts.isIdentifier(name) &&
    !taken.has(name.text) &&
    type !== undefined &&
    (!descendants(type).some((node) => ts.isTypeReferenceNode(node) || ts.isTypeQueryNode(node)) ||
      (type.getSourceFile() === owner.getSourceFile() &&
        !(inherited!.parent as ts.ClassLikeDeclaration).typeParameters));
  if (signatures.length === 1 && isKnown && parameters.every(canCopy)) {
    const names = parameters.map(
      (each) => (each.dotDotDotToken ? '...' : '') + each.name.getText(),
    );
    const list = parameters.map(({ questionToken, initializer, type }, index) => {
      return `${names[index]}${questionToken || initializer ? '?' : ''}: ${type!.getText()}`;
    });
    const isProtected = inherited && hasModifier(inherited, ts.SyntaxKind.ProtectedKeyword);
    return {
      head: `${isProtected ? 'protected ' : ''}constructor(${list.join(', ')})`,
      passes: names.join(', '),
    };
  }
  if (!isEntityName(heritage.expression)) refuse("its base's parameters cannot be named");
  if (parameters.length > 0 && decoratorsOf(owner).length > 0) {
    refuse("a new constructor would hide its base's parameters from the class's decorator");
  }
  return spread(`ConstructorParameters<typeof ${heritage.getText()}>`);
}

/** Statements with the layout between them. On one line, a line comment still ends its line. */
function joined(statements: string[], separator: string, lineBreak: string): string {
  return statements
    .map((text) => separator + text + (separator === ' ' && /\/\/.*$/.test(text) ? lineBreak : ''))
    .join('');
}

/** In the order of the fields, except that one waits for a later one that it reads. */
function inWorkingOrder(moved: MovedInitializer[], project: Project): MovedInitializer[] {
  const effects = new Map(
    moved.map((each) => [each, effectsOf(each.field, project, each.field.parent)]),
  );
  const waiting = [...moved];
  const isReady = (each: MovedInitializer): boolean =>
    waiting.every(
      (other) =>
        other === each || !intersects(effects.get(each)!.uses, effects.get(other)!.declares),
    );
  return moved.map(() => waiting.splice(Math.max(0, waiting.findIndex(isReady)), 1)[0]!);
}

function newConstructor(moved: MovedInitializer[], project: Project): Splice[] {
  const { field } = moved.at(-1)!;
  const owner = field.parent;
  const file = owner.getSourceFile();
  const following = owner.members.slice(owner.members.indexOf(field));
  const firstMethod = following.findIndex((member) => !ts.isPropertyDeclaration(member));
  const lastField = following.at(firstMethod < 0 ? -1 : firstMethod - 1)!;

  const names = moved
    .flatMap((each) => descendants(each.field.initializer!))
    .filter(ts.isIdentifier);
  const { head, passes } = signatureFor(owner, new Set(names.map(({ text }) => text)), project);
  const lineBreak = lineBreakAt(field);
  const indent = indentOf(lastField);
  const inner = indent + indentStepOf(lastField);
  const statements = [
    ...(passes === undefined ? [] : [`super(${passes})${semicolonOf(field)}`]),
    ...inWorkingOrder(moved, project).map((each) => statementOf(each, inner)),
  ];
  const isInline = !hasOwnLines(lastField);
  const body = joined(statements, isInline ? ' ' : lineBreak + inner, lineBreak);
  const text = `${head} {${body}${isInline ? ' ' : lineBreak + indent}}`;

  const removed = moved.filter(({ leaves }) => leaves === 'nothing').map((each) => each.field);
  const stays = owner.members.findLast(
    (member) => member.pos <= lastField.pos && !removed.some((each) => each === member),
  );
  const needsBlankBelow = !isInline && firstMethod >= 0 && !hasBlankLineBelow(lastField);
  const after = needsBlankBelow ? lineBreak : '';
  const tail = removed.filter(({ pos }) => pos > (stays?.pos ?? -1)).map(extentOf);
  const others = removed.filter(({ pos }) => pos < (stays?.pos ?? -1)).map(extentOf);
  const before =
    stays &&
    (isInline ? (stays.getText().match(/[;}]$/) ? ' ' : '; ') : lineBreak.repeat(2) + indent);
  if (tail.length === 0) {
    const offset = isInline ? lastField.end : extentOf(lastField).end;
    return [...deletions(file, others), insert(file, offset, before + text + after)];
  }
  // The constructor takes the place of the fields that go. Comments that stood between them stay.
  const { end } = tail.at(-1)!;
  const above = file.text.slice(0, tail[0]!.start);
  const needsBlankAbove = stays && !isInline && !/\n[ \t]*\r?\n[ \t]*$/.test(above.slice(-200));
  const kept = tail.slice(1).map((each, index) => file.text.slice(tail[index]!.end, each.start));
  const comments = kept.map((gap) => (gap.trim() ? gap.trimStart() : '')).join('');
  const from = needsBlankAbove ? tail[0]!.start - indent.length : tail[0]!.start;
  const lead = needsBlankAbove ? lineBreak + indent : '';
  return [
    ...deletions(file, others),
    { file, start: from, end, text: lead + comments + text + after },
  ];
}

function addStatements(body: ts.Block, moved: MovedInitializer[]): Splice[] {
  const file = body.getSourceFile();
  const { statements, parent: constructor } = body;
  const lineBreak = lineBreakAt(constructor);
  const last = statements.at(-1);
  const outer = indentOf(constructor);
  const isInline = last ? !startsLine(file.text, extentOf(last).start) : !hasOwnLines(constructor);
  const inner = last && !isInline ? indentOf(last) : outer + indentStepOf(constructor);
  requireSafeNeighbours(statements);

  return [...new Set(moved.map(({ position }) => position))].map((position) => {
    const own = moved.filter((each) => each.position === position);
    const texts = own.map((each) => statementOf(each, inner));
    const previous = statements[position - 1];
    if (isInline) {
      const ended = texts.map((text) => (/;\s*(\/[/*].*)?$/.test(text) ? text : `${text};`));
      const opening = previous && !/[;}]$/.test(previous.getText()) ? ';' : '';
      const text = opening + joined(ended, ' ', lineBreak) + (last ? '' : ' ');
      return insert(file, previous?.end ?? statements.pos, text);
    }
    const comment = ts.getTrailingCommentRanges(file.text, statements.pos)?.at(-1);
    const offset = previous ? extentOf(previous).end : (comment?.end ?? statements.pos);
    // constructor(private id: string) {}
    const spaces = /^[ \t]*(?=\S)/.exec(file.text.slice(offset))?.[0];
    const closing = spaces === undefined ? '' : lineBreak + (previous === last ? outer : inner);
    const text = joined(texts, lineBreak + inner, lineBreak) + closing;
    return { file, start: offset, end: offset + (spaces?.length ?? 0), text };
  });
}

/** The fields are those of one class, each once, in order. */
export function writeConstructor(moved: MovedInitializer[], project: Project): Splice[] {
  const owner = moved[0]!.field.parent;
  const body = constructorOf(owner)?.body;
  const declared = moved.filter(({ leaves }) => leaves !== 'nothing');
  const removed = moved.filter(({ leaves }) => leaves === 'nothing');
  const ranges = removed.map(({ field }) => extentOf(field));
  return [
    ...declared.flatMap((each) => withoutInitializer(each, project)),
    ...(body
      ? [
          ...deletions(owner.getSourceFile(), ranges),
          ...addStatements(body, inWorkingOrder(moved, project)),
        ]
      : newConstructor(moved, project)),
  ];
}

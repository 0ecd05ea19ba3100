/** The trace's files and sites, made from nodes as steps come to need them. */
import * as ts from 'typescript';
import { ignoredKindsByLine } from '../../syntax/ignore-comments.ts';
import { Kind } from '../../syntax/kind.ts';
import {
  containsNode,
  decoratorNames,
  isAssignment,
  isMember,
  isSameFunction,
  isStep,
  lastName,
  nameOfMember,
  nameOfProperty,
  outermost,
  privateNameOf,
  unwrap,
} from '../../syntax/nodes.ts';
import { isConstructorFunction, oldStyleBase } from '../../syntax/old-style.ts';
import {
  fieldFacts,
  fieldRange,
  headerOf,
  isParameterProperty,
  isWrittenConstructor,
  nameBehindExports,
  nameOfClass,
} from '../../syntax/sites/class.ts';
import {
  constructorFacts,
  functionFacts,
  headerRange,
  kindOfFunction,
  nameOfFunction,
} from '../../syntax/sites/function.ts';
import { escapeFacts } from '../../syntax/sites/escape.ts';
import {
  isSelf,
  memberRange,
  readFacts,
  writeFacts,
  writeRange,
} from '../../syntax/sites/member.ts';
import { nameFacts } from '../../syntax/sites/name.ts';
import { type LooseFacts, type Place, type Range, rangeOf } from '../../syntax/sites/place.ts';
import { useOf, useOfBinding, useOfExistenceTest } from '../../syntax/use.ts';
import type { Site, SiteKind, SourceFile } from '../../trace/format.ts';
import { lineStartsOf } from '../../trace/lines.ts';
import type { Source } from '../modules/source.ts';
import type { Code } from '../values.ts';
import { writesIn } from './writes-in.ts';

type FunctionNode = ts.FunctionLikeDeclaration;

const firstReturns = new WeakMap<ts.Node, number>();

function firstReturnIn(fn: ts.Node): number {
  if (!firstReturns.has(fn)) {
    let first = Infinity;
    containsNode(
      fn,
      (node) => ts.isReturnStatement(node) && (first = node.pos) >= 0,
      isSameFunction,
    );
    firstReturns.set(fn, first);
  }
  return firstReturns.get(fn)!;
}

function placeOf(node: ts.Node, { file, bindings }: Source): Place {
  const around = (isIt: (each: ts.Node) => boolean): FunctionNode | undefined => {
    const found = ts.findAncestor(node.parent, (each) => ts.isClassLike(each) || isIt(each));
    return found && !ts.isClassLike(found) ? (found as FunctionNode) : undefined;
  };
  const fn = around((each) => !isSameFunction(each));
  return {
    file: { source: file, bindings },
    host: around((each) => !isSameFunction(each) && !ts.isArrowFunction(each)),
    fn: { node: fn, hasReturn: !!fn && firstReturnIn(fn) < node.pos },
  };
}

export function classNameOf(node: Code, source: Source): string | undefined {
  const name = ts.isClassLike(node)
    ? nameOfClass(node, placeOf(node, source))
    : nameOfFunction(node);
  return name === 'exports' ? nameBehindExports(node, source.path) : name;
}

export const classRange = (node: Code, source: Source): Range =>
  ts.isClassLike(node)
    ? headerOf(node, placeOf(node, source))
    : headerRange(node, placeOf(node, source));

/** The class in whose text a node lies; for a private name, the one that declares it. */
function ownerOf(node: ts.Node, { bindings }: Source): Code | undefined {
  const name = privateNameOf(node);
  return ts.findAncestor(node, (each): each is Code =>
    ts.isClassLike(each)
      ? !name || each.members.some((member) => nameOfProperty(member.name) === name)
      : !name &&
        ts.isFunctionLike(each) &&
        !!(each as FunctionNode).body &&
        isConstructorFunction(each as FunctionNode, bindings),
  );
}

function describeRead(node: ts.Node, place: Place): [Range | undefined, ...LooseFacts[]] {
  if (isMember(node)) {
    const { parent } = outermost(node);
    const isTarget =
      isAssignment(parent) &&
      parent.operatorToken.kind === Kind.EqualsToken &&
      parent.left === outermost(node);
    const use = isTarget ? ({ usage: 'assign' } as const) : useOf(node);
    return [
      memberRange(node, place),
      { name: nameOfMember(node) },
      readFacts(node, use, place),
      use,
    ];
  }
  if (ts.isBindingElement(node) || ts.isObjectLiteralElement(node)) {
    const name = nameOfProperty((node as ts.BindingElement).propertyName ?? node.name);
    return [undefined, { name }, useOfBinding(node as ts.BindingElement)];
  }
  const isGet = ts.isCallExpression(node) && lastName(node.expression) === 'get';
  return [undefined, isGet ? useOf(node) : useOfExistenceTest(node)];
}

function describeName(node: ts.Node, source: Source, place: Place): [ts.Node, LooseFacts] {
  const name = (isMember(node) ? unwrap(node.expression) : node) as ts.Identifier;
  const binding = source.bindings.resolve(name);
  if (!binding) return [node, { name: lastName(node as ts.Expression), ...useOf(node) }];
  const { parent } = name;
  const takesMember = binding.kind === 'namespace' || binding.kind === 'required';
  const access = takesMember && ts.isPropertyAccessExpression(parent) ? parent : undefined;
  const facts = nameFacts(name, access?.name.text, binding, place);
  if (binding.from === undefined) {
    const at = (binding.declaration as ts.NamedDeclaration).name ?? binding.declaration;
    facts.declaredAt = source.file.getLineAndCharacterOfPosition(at.getStart(source.file)).line + 1;
  }
  if (ts.isTypeReferenceNode(parent)) return [name, { ...facts, context: 'metadata' }];
  const around = ts.findAncestor(name, (each) => ts.isDecorator(each) || !isSameFunction(each));
  if (around && ts.isDecorator(around)) facts.context = 'decorator';
  return [access ?? name, { ...facts, ...useOf(access ?? name) }];
}

interface TracedFile {
  index: number;
  source: Source;
  lineStarts: readonly number[];
  ignored: Map<number, string[]>;
}

export class Sites {
  readonly files: SourceFile[] = [];
  readonly sites: Site[] = [];
  readonly #files = new Map<Source, TracedFile>();
  readonly #indices = new Map<SiteKind, Map<ts.Node, number>>();

  constructor(readonly sourceOf: (node: ts.Node) => Source) {}

  file(source: Source): TracedFile {
    let file = this.#files.get(source);
    if (!file) {
      const { path, text, bindings } = source;
      const imports = bindings.imports.map((specifier) => specifier.text);
      const index = this.files.push({ path, text, ...(imports.length > 0 && { imports }) }) - 1;
      file = { index, source, lineStarts: lineStartsOf(text), ignored: ignoredKindsByLine(text) };
      this.#files.set(source, file);
    }
    return file;
  }

  /** `name` is for a site whose node does not tell it. */
  index(kind: SiteKind, node: ts.Node, name?: string): number {
    let indices = this.#indices.get(kind);
    if (!indices) this.#indices.set(kind, (indices = new Map()));
    const known = indices.get(node);
    if (known !== undefined) return known;
    const source = this.sourceOf(node);
    const file = this.file(source);
    // Listed first and filled afterwards, because a class and its members refer to each other.
    const site = { kind, file: file.index } as Site;
    const index = this.sites.push(site) - 1;
    indices.set(node, index);
    const [range = rangeOf(node, source.file), ...parts] = this.#describe(kind, node, source);
    [site.line, site.column] = positionIn(file.lineStarts, range[0]);
    [site.endLine, site.endColumn] = positionIn(file.lineStarts, range[1]);
    const owner = kind === 'class' ? undefined : ownerOf(node, source);
    parts.push({
      name,
      owner: owner && this.index('class', owner),
      ignore: file.ignored.get(site.line),
    });
    for (const facts of parts) addFacts(site, facts);
    return index;
  }

  /** A class's site lists the writes of its constructor. Any other matters once its member is found unset. */
  listWrites(node: Code, member: string): void {
    const { members } = this.sites[this.index('class', node)]!;
    for (const { name, target } of writesIn(node)) {
      const index = name === member ? this.index('write', target) : undefined;
      if (index !== undefined && !members!.includes(index)) members!.push(index);
    }
  }

  #describeClass(node: Code, source: Source): LooseFacts {
    const declared = (ts.isClassLike(node) ? node.members : []).flatMap((member) => {
      if (ts.isPropertyDeclaration(member)) return this.index('field', member);
      if (ts.isAccessor(member) && member.body)
        return this.index(ts.isGetAccessor(member) ? 'getter' : 'setter', member);
      const parameters = isWrittenConstructor(member)
        ? member.parameters.filter(isParameterProperty)
        : [];
      return parameters.map((parameter) => this.index('parameter-property', parameter));
    });
    const written = writesIn(node).flatMap(({ target, isSetUp }) =>
      isSetUp ? this.index('write', target) : [],
    );
    let base: ts.Expression | undefined;
    if (ts.isClassLike(node))
      base = node.heritageClauses?.find(({ token }) => token === Kind.ExtendsKeyword)?.types[0]
        ?.expression;
    else
      containsNode(node, (each) => !!(base = oldStyleBase(each, source.bindings)), isSameFunction);
    return {
      name: classNameOf(node, source),
      es5: !ts.isClassLike(node),
      derived: ts.isClassLike(node) && !!base,
      from: base && source.bindings.importedFrom(base),
      decorators: decoratorNames(node),
      members: [...declared, ...written],
    };
  }

  #describeWrite(
    node: ts.Node,
    source: Source,
    place: Place,
  ): [Range | undefined, ...LooseFacts[]] {
    if (!isMember(node)) return [undefined];
    const { parent } = outermost(node);
    const at = isAssignment(parent) || isStep(parent) ? parent : node;
    const facts = writeFacts(node, at, isAssignment(at) ? at.right : undefined, place);
    const fn = isSelf(node.expression, place) || facts.static ? place.fn.node : undefined;
    const within =
      fn &&
      this.functionIndex(
        ts.isConstructorDeclaration(fn) ? fn.parent : (fn as FunctionNode),
        source,
      );
    return [writeRange(node, at, place), { name: nameOfMember(node), within }, facts];
  }

  /** The site of a function, or of a class's constructor. */
  functionIndex(node: Code, source: Source = this.sourceOf(node)): number {
    const constructs = ts.isClassLike(node) || isConstructorFunction(node, source.bindings);
    return this.index(constructs ? 'constructor' : kindOfFunction(node), node);
  }

  #describe(kind: SiteKind, node: ts.Node, source: Source): [Range | undefined, ...LooseFacts[]] {
    const place = placeOf(node, source);
    const nameOf = (named: ts.Node): LooseFacts => ({
      name: nameOfProperty((named as ts.NamedDeclaration).name),
    });
    switch (kind) {
      case 'class':
        return [classRange(node as Code, source), this.#describeClass(node as Code, source)];
      case 'constructor': {
        const written = ts.isClassLike(node)
          ? node.members.find(isWrittenConstructor)
          : (node as FunctionNode);
        const owner = this.index('class', node);
        return written
          ? [headerRange(written, place), constructorFacts(written, place), { owner }]
          : [classRange(node as Code, source), { implicit: true }];
      }
      case 'method':
      case 'getter':
      case 'setter':
      case 'function':
        return [
          headerRange(node as FunctionNode, place),
          ...functionFacts(node as FunctionNode, place),
        ];
      case 'field':
        return [
          fieldRange(node as ts.PropertyDeclaration, place),
          fieldFacts(node as ts.PropertyDeclaration, source.isTypeScript),
        ];
      case 'parameter-property':
        return [undefined, nameOf(node), { decorators: decoratorNames(node) }];
      case 'default-argument':
        return [
          [rangeOf((node as ts.ParameterDeclaration).name, source.file)[0], node.end],
          nameOf(node),
        ];
      case 'static-block':
        return [undefined, { static: true }];
      case 'super':
        return [ts.isClassLike(node) ? classRange(node, source) : undefined];
      case 'argument':
        return [
          undefined,
          { name: lastName(ts.isSpreadElement(node) ? node.expression : (node as ts.Expression)) },
        ];
      case 'read':
        return describeRead(node, place);
      case 'write':
        return this.#describeWrite(node, source, place);
      case 'escape':
        if (isMember(node))
          return [
            writeRange(node, outermost(node).parent, place),
            { name: nameOfMember(node), stores: true },
          ];
        return [undefined, escapeFacts(node as ts.CallExpression)];
      case 'new':
        return [undefined, { name: lastName((node as ts.NewExpression).expression) }];
      case 'this': {
        const use = ts.isPropertyAccessExpression(node.parent) ? node.parent : undefined;
        return [rangeOf(use ?? node, source.file), { name: use?.name.text }];
      }
      case 'class-use': {
        const [at, facts] = describeName(node, source, place);
        return [rangeOf(at, source.file), facts];
      }
      default:
        return [undefined];
    }
  }
}

/** Flags that are false, and anything undefined, are left out. */
export function addFacts<Target extends object>(target: Target, facts: object): Target {
  for (const key in facts) {
    const value = (facts as Record<string, unknown>)[key];
    if (value !== undefined && value !== false) (target as Record<string, unknown>)[key] ??= value;
  }
  return target;
}

export function positionIn(
  lineStarts: readonly number[],
  offset: number,
): [line: number, column: number] {
  let line = 0;
  for (let end = lineStarts.length; end - line > 1;) {
    const middle = (line + end) >> 1;
    if (lineStarts[middle]! <= offset) line = middle;
    else end = middle;
  }
  return [line + 1, offset - lineStarts[line]! + 1];
}

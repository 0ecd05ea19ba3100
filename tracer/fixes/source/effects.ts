/**
 * What a field, a statement or an expression may touch when it runs, through the functions that it
 * calls. It errs towards too much, since it decides which code may change places.
 */
import * as ts from 'typescript';
import {
  boundName,
  decoratorsOf,
  heritageOf,
  isStatic,
  nameOf,
} from '../../syntax/class-members.ts';
import { isMember, isThis, nameOfMember, outermost, unwrap } from '../../syntax/nodes.ts';
import {
  callTaking,
  contains,
  descendants,
  methodCalledOn,
  thisContainerOf,
  writeTo,
} from '../../syntax/surroundings.ts';
import { couldChange, Outside } from './outside.ts';
import type { Project } from './project.ts';

/** A member of the object under construction, by name, or a variable, by its declaration. */
export type Binding = string | ts.Node;

export interface Effects {
  /** What does not exist until this has run. */
  declares: Set<Binding>;
  /** Everything below, together. */
  uses: Set<Binding>;
  reads: Set<Binding>;
  assigns: Set<Binding>;
  /** Assigned, or changed inside, as by `list.push(x)`. */
  changes: Set<Binding>;
  /** It hands the object to code that cannot be seen. */
  escapes: boolean;
  outside: Outside;
}

const ADDS = /^(push|unshift|add|set|append)$/;
const TAKES = /^(pop|shift|splice|next|delete|clear|sort|reverse|read|exec)$/;

export const intersects = (a: Set<Binding>, b: Set<Binding>): boolean =>
  [...a].some((binding) => b.has(binding));

/** Whether `later` could do something else if it ran before `earlier`. */
export const dependsOn = (later: Effects, earlier: Effects): boolean =>
  intersects(later.uses, earlier.declares) ||
  intersects(later.uses, earlier.assigns) ||
  intersects(later.reads, earlier.changes) ||
  intersects(later.changes, earlier.reads);

const couldAlter = (changer: Effects, reader: Effects, unset?: string): boolean =>
  couldChange(changer.outside, reader.outside, unset) ||
  // `Object.assign(this, options)` may set any member.
  (changer.escapes && [...reader.reads].some((each) => typeof each === 'string' && each !== unset));

/** Whether either could change what the other reads inside some object. `unset` is as for `couldChange`. */
export const interfere = (a: Effects, b: Effects, unset?: string): boolean =>
  couldAlter(a, b, unset) || couldAlter(b, a, unset);

/** Whether a function at this place may run now: it is called, or handed to something that is. */
function mayRun(expression: ts.Node): boolean {
  const node = outermost(expression);
  const { parent } = node;
  if (
    ts.isCallOrNewExpression(parent) ||
    ts.isDecorator(parent) ||
    ts.isTaggedTemplateExpression(parent)
  ) {
    return true;
  }
  const method = methodCalledOn(node);
  if (method === 'bind') return mayRun(outermost(parent).parent);
  if (method) return method === 'call' || method === 'apply';
  const isPart =
    ts.isPropertyAssignment(parent) ||
    ts.isShorthandPropertyAssignment(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isArrayLiteralExpression(parent);
  return isPart && mayRun(parent);
}

const changesThis = (node: ts.Node): boolean =>
  isMember(node) &&
  isThis(unwrap(node.expression)) &&
  (!!writeTo(node) || TAKES.test(methodCalledOn(node) ?? ''));

class Walk {
  readonly effects: Effects;
  readonly #project: Project;
  readonly #root: ts.Node;
  readonly #family: Set<ts.Node>;
  readonly #followed = new Set<ts.Node>();
  /** In a function that was given the object, any `x.name` may be one of its members. */
  #isHandedOver = false;

  constructor(project: Project, root: ts.Node, family: Set<ts.Node>) {
    this.#project = project;
    this.#root = root;
    this.#family = family;
    this.effects = {
      declares: new Set(),
      uses: new Set(),
      reads: new Set(),
      assigns: new Set(),
      changes: new Set(),
      escapes: false,
      outside: new Outside(
        project,
        (node) => this.#isObject(node),
        (name) => this.#membersNamed(name),
      ),
    };
  }

  readonly visit = (node: ts.Node): void => {
    if (ts.isExpressionWithTypeArguments(node)) return this.visit(node.expression);
    if (ts.isTypeNode(node) || ts.isInterfaceDeclaration(node)) return;
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    if (ts.isClassLike(node)) return this.#visitDefinition(node);
    if (ts.isFunctionLike(node)) return mayRun(node) ? this.#run(node) : undefined;
    if (ts.isIdentifier(node)) return this.#visitName(node);
    this.effects.outside.note(node);
    if (isMember(node)) return this.#visitAccess(node);
    if (ts.isCallOrNewExpression(node)) return this.#visitInvocation(node);
    if (ts.isVariableDeclaration(node) && ts.isObjectBindingPattern(node.name)) {
      // const { width } = this;
      const elements =
        node.initializer && this.#isObject(node.initializer) ? node.name.elements : [];
      for (const element of elements) this.#visitMember(boundName(element), element);
    }
    ts.forEachChild(node, this.visit);
  };

  #isObject(expression: ts.Node): boolean {
    const node = unwrap(expression);
    if (isThis(unwrap(node)) || node.kind === ts.SyntaxKind.SuperKeyword) {
      const container = thisContainerOf(node);
      return container !== undefined && this.#family.has(container.parent);
    }
    if (this.#isHandedOver) return true;
    // Ticket.nextId
    return this.#project.declarationsOf(node).some((each) => this.#family.has(each));
  }

  #note(binding: Binding, node: ts.Node): void {
    const { uses, reads, assigns, changes } = this.effects;
    let whole = outermost(node);
    let method = methodCalledOn(whole);
    while (!method && isMember(whole.parent) && whole.parent.expression === whole) {
      whole = outermost(whole.parent);
      method = methodCalledOn(whole);
    }
    const write = writeTo(whole);
    const onlyStores = write === 'set' || ADDS.test(method ?? '');
    uses.add(binding);
    if (!onlyStores) reads.add(binding);
    if (writeTo(node)) assigns.add(binding);
    if (write || onlyStores || this.#hasState(whole, method)) changes.add(binding);
  }

  /** Whether calling a function, or its method, may give something else the next time. */
  #hasState(node: ts.Node, method: string | undefined): boolean {
    const { parent } = node;
    if (method) {
      const code = this.#project.declarationsOf(parent).flatMap(descendants);
      return TAKES.test(method) || code.some(changesThis);
    }
    // const nextId = makeCounter();
    const isCalled = ts.isCallExpression(parent) && parent.expression === node;
    return (
      isCalled &&
      parent.arguments.length === 0 &&
      this.#project.declarationsOf(node).some((each) => {
        const { initializer } = each as ts.VariableDeclaration;
        return ts.isVariableDeclaration(each) && !!initializer && ts.isCallExpression(initializer);
      })
    );
  }

  #visitName(node: ts.Identifier): void {
    const { parent } = node;
    const isLabel = 'name' in parent && parent.name === node;
    if (isLabel && !ts.isShorthandPropertyAssignment(parent)) return;
    // Two modules may know one variable by different imports.
    const declaration =
      this.#project.declarationsOf(node)[0] ?? this.#project.symbolAt(node)?.declarations?.[0];
    const scope = declaration && ts.findAncestor(declaration.parent, ts.isFunctionLike);
    // A called function's own variables are new each time.
    const isShared = declaration && (!scope || contains(scope, this.#root));
    if (isShared && !this.#family.has(declaration)) this.#note(declaration, node);
    for (const each of this.#project.declarationsOf(node)) this.#follow(each, node);
  }

  #visitAccess(node: ts.AccessExpression): void {
    if (this.#isObject(node.expression)) this.#visitMember(nameOfMember(node), node);
    for (const each of this.#project.declarationsOf(node)) this.#follow(each, node);
    ts.forEachChild(node, this.visit);
  }

  #visitMember(name: string | undefined, node: ts.Node): void {
    if (name === undefined) {
      this.effects.escapes = true;
      return;
    }
    this.#note(name, node);
    for (const member of this.#membersNamed(name)) this.#follow(member, node);
  }

  /** Any override may be the one that runs. */
  #membersNamed(name: string | undefined): ts.Node[] {
    const owners = [...this.#family].filter(ts.isClassLike);
    return owners.flatMap(({ members }) => members.filter((member) => nameOf(member) === name));
  }

  #visitInvocation(node: ts.CallExpression | ts.NewExpression): void {
    const callee = unwrap(node.expression);
    const isBind = isMember(callee) && nameOfMember(callee) === 'bind';
    const handsOver =
      !isBind && node.arguments?.some((each) => isThis(unwrap(each)) && this.#isObject(each));
    if (handsOver && this.#project.declarationsOf(callee).length === 0) this.effects.escapes = true;
    const before = this.#isHandedOver;
    this.#isHandedOver ||= handsOver ?? false;
    this.visit(node.expression);
    this.#isHandedOver = before;
    node.arguments?.forEach(this.visit);
  }

  /** Goes into what a name stands for, if using it at `use` may run it. */
  #follow(declaration: ts.Node, use: ts.Node): void {
    if (ts.isAccessor(declaration)) return this.#run(declaration);
    const initializer = (declaration as ts.VariableDeclaration).initializer;
    const value = initializer && !ts.isParameter(declaration) ? unwrap(initializer) : declaration;
    if (ts.isFunctionLike(value) && mayRun(use)) this.#run(value);
    if (ts.isClassLike(value) && mayRun(use) && !callTaking(use)) this.#construct(value);
  }

  #isFirstVisit(node: ts.Node): boolean {
    return !this.#followed.has(node) && !!this.#followed.add(node);
  }

  #run(node: ts.SignatureDeclaration): void {
    if (!this.#isFirstVisit(node)) return;
    node.parameters.forEach(this.visit);
    if ('body' in node && node.body) this.visit(node.body);
  }

  #construct(owner: ts.ClassLikeDeclaration): void {
    if (!this.#isFirstVisit(owner)) return;
    for (const { members } of [owner, ...this.#project.basesOf(owner)]) {
      for (const member of members.filter((each) => !isStatic(each))) {
        if (ts.isConstructorDeclaration(member)) this.#run(member);
        if (ts.isPropertyDeclaration(member) && member.initializer) this.visit(member.initializer);
      }
    }
  }

  /** What runs when a class is defined. */
  #visitDefinition(owner: ts.ClassLikeDeclaration): void {
    const heritage = heritageOf(owner);
    if (heritage) this.visit(heritage);
    decoratorsOf(owner).forEach(this.visit);
    for (const member of owner.members) {
      const parameters = ts.isFunctionLike(member) ? member.parameters : [];
      const decorators = [member, ...parameters].flatMap(decoratorsOf);
      decorators.forEach(this.visit);
      if (member.name && ts.isComputedPropertyName(member.name)) this.visit(member.name);
      if (isStatic(member) && !ts.isFunctionLike(member)) ts.forEachChild(member, this.visit);
      if (decorators.length === 0 && decoratorsOf(owner).length === 0) continue;
      // `emitDecoratorMetadata` turns the types of what is decorated into values.
      for (const typed of [member, ...parameters]) {
        const { type } = typed as ts.PropertyDeclaration;
        if (type && ts.isTypeReferenceNode(type)) this.visit(type.typeName);
      }
    }
  }
}

/** What a statement declares, unless it is hoisted whole or is only a type. */
function declaredBy(statement: ts.Node, project: Project): Binding[] {
  const names = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations.flatMap(({ name }) => descendants(name))
    : ts.isClassDeclaration(statement) ||
        ts.isEnumDeclaration(statement) ||
        ts.isModuleDeclaration(statement)
      ? [statement.name]
      : [];
  return names.flatMap((name) => {
    const isBound = name && 'name' in name.parent && name.parent.name === name;
    return (isBound && project.symbolAt(name)?.declarations?.[0]) || [];
  });
}

/** Members count as those of `owner`'s objects, or as its statics. */
export function effectsOf(
  node: ts.Node,
  project: Project,
  owner?: ts.ClassLikeDeclaration,
): Effects {
  const walk = new Walk(project, node, owner ? project.familyOf(owner) : new Set());
  if (ts.isPropertyDeclaration(node)) {
    if (node.initializer) walk.visit(node.initializer);
    walk.effects.declares.add(nameOf(node)!);
  } else {
    walk.visit(node);
    for (const binding of declaredBy(node, project)) walk.effects.declares.add(binding);
  }
  return walk.effects;
}

/** Fields as C#, Java and Kotlin keep them. tests/languages holds the compilers' own answers. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import {
  containsNode,
  hasModifier,
  isSameFunction,
  isThis,
  nameOfProperty,
} from '../../syntax/nodes.ts';
import { isParameterProperty, isWrittenConstructor } from '../../syntax/sites/class.ts';
import type { OtherLanguage } from '../../trace/languages.ts';
import type { Building } from '../record/log.ts';
import { preview } from '../record/preview.ts';
import { writesIn } from '../record/writes-in.ts';
import { ABSENT, type At, Cell, type Fn, type Key, type Value } from '../values.ts';
import { evaluate } from '../walk/expressions.ts';
import type { Walk } from '../walk/walk.ts';

/** A class's own storage for a member. */
interface Slot {
  lane: number;
  owner: string;
  /** Left out for a member that is only assigned. */
  node: ts.PropertyDeclaration | ts.ParameterDeclaration | undefined;
  cell: Cell;
}

export interface Answer {
  value: Value;
  compiles: boolean;
  sentence: string;
}

const code = (text: string): string => `\`${text}\``;
const isFinal = ({ node }: Slot): boolean => !!node && hasModifier(node, Kind.ReadonlyKeyword);
const isParameter = ({ node }: Slot): boolean => !!node && ts.isParameter(node);
const initializerOf = (slot: Slot): ts.Expression | undefined =>
  isParameter(slot) ? undefined : slot.node?.initializer;

function declarationsIn({ source }: Fn): NonNullable<Slot['node']>[] {
  if (!source || !ts.isClassLike(source.node)) return [];
  return source.node.members.flatMap<NonNullable<Slot['node']>>((member) => {
    if (isWrittenConstructor(member)) return member.parameters.filter(isParameterProperty);
    return ts.isPropertyDeclaration(member) && !hasModifier(member, Kind.StaticKeyword)
      ? member
      : [];
  });
}

/** The first field of the chain whose initializer mentions `this`, which C# rejects (CS0027). */
export function fieldThatUsesThis(chain: Fn[]): string | undefined {
  const field = chain
    .flatMap(declarationsIn)
    .find(
      (node) =>
        ts.isPropertyDeclaration(node) &&
        node.initializer &&
        containsNode(
          node.initializer,
          isThis,
          (each) => ts.isArrowFunction(each) || isSameFunction(each),
        ),
    );
  return field && (nameOfProperty(field.name) ?? 'a field');
}

/** The lane of the class in whose text a node stands. */
function laneAt({ chain }: Building, node: ts.Node): number {
  const owner = ts.findAncestor(node, (each) => chain.some(({ source }) => source?.node === each));
  return owner ? chain.findLastIndex(({ source }) => source?.node === owner) : chain.length - 1;
}

export class Storage {
  /** The first answer at each read. */
  readonly answers = new Map<ts.Node, Answer>();
  readonly #slots = new Map<Key, Slot[]>();

  /** `laterValues` has, by member, what JavaScript stored. It tells the type where the source does not. */
  constructor(
    readonly language: OtherLanguage,
    readonly laterValues: Map<string, unknown>,
  ) {}

  /** Base first. A class that only repeats a base's declaration, without a value, has none. */
  #slotsOf({ chain, object, parent }: Building, key: Key): Slot[] {
    if (parent) return [];
    const name = typeof key === 'string' ? key : key.description;
    if (!this.#slots.has(key)) {
      const all = chain.flatMap((link, lane) => {
        const node = declarationsIn(link).find((each) => nameOfProperty(each.name) === name);
        const isAssigned =
          link.source && writesIn(link.source.node).some((write) => write.name === name);
        return node || isAssigned
          ? { lane, owner: code(link.name), node, cell: new Cell<unknown>(ABSENT, object.born) }
          : [];
      });
      const valued = all.filter((slot) => isParameter(slot) || initializerOf(slot));
      this.#slots.set(key, valued.length > 0 ? valued : all.slice(0, 1));
    }
    return this.#slots.get(key)!;
  }

  /** Java binds a field by the class of the code, and the others reach a property through its last override. */
  #slotAt(slots: Slot[], lane: number, isBound: boolean): Slot | undefined {
    return (
      (isBound || this.language === 'Java'
        ? slots.findLast((slot) => slot.lane <= lane)
        : undefined) ?? slots.at(-1)
    );
  }

  store(walk: Walk, building: Building, key: Key, value: Value, node: ts.Node): void {
    const isDeclaration = ts.isPropertyDeclaration(node) || ts.isParameter(node);
    const slot = this.#slotAt(this.#slotsOf(building, key), laneAt(building, node), isDeclaration);
    if (slot) walk.heap.write(slot.cell, value);
  }

  #zeroOf(slot: Slot, name: string): Value {
    const kind = (slot.node?.type ?? initializerOf(slot))?.kind;
    const later = typeof this.laterValues.get(name);
    if (kind === Kind.NumberKeyword || kind === Kind.NumericLiteral || later === 'number') return 0;
    const isBoolean =
      kind === Kind.BooleanKeyword || kind === Kind.TrueKeyword || kind === Kind.FalseKeyword;
    return isBoolean || later === 'boolean' ? false : null;
  }

  /** Undefined for a member that is no field. */
  read(walk: Walk, building: Building, key: Key, at: At): Answer | undefined {
    const slots = this.#slotsOf(building, key);
    const lane = laneAt(building, at.node);
    const slot = this.#slotAt(slots, lane, false);
    if (!slot) return undefined;
    const member = typeof key === 'string' ? key : key.description!;
    const [name, { owner }] = [code(member), slot];
    const isSet = slot.cell.value !== ABSENT;
    let value = isSet ? (slot.cell.value as Value) : this.#zeroOf(slot, member);
    const gives = `the read gives ${code(preview(value))}.`;
    const fn = ts.findAncestor(at.node, (each) => !isSameFunction(each));
    const isDirect = !!fn && (ts.isConstructorDeclaration(fn) || ts.isClassLike(fn));
    const unsetOwn = slots.find(
      (each) => isDirect && each.lane === lane && each.cell.value === ABSENT,
    );
    const initializer = initializerOf(slot);

    let compiles = true;
    let sentence = `${name} ${isSet ? 'is already set' : 'exists but is not set yet'}, so ${gives}`;
    if (this.language === 'C#') {
      if (isSet && initializer) sentence = `${owner}'s initializers have already run, so ${gives}`;
      else if (!isSet && isParameter(slot))
        sentence = `${owner} copies the parameter only in its constructor's body, so ${gives}`;
    } else if (this.language === 'Kotlin') {
      compiles = !unsetOwn;
      if (unsetOwn)
        sentence = `${name} must be initialized before its own class reads it, so this does not compile.`;
      else if (!isSet && slots.length > 1)
        sentence = `${owner} overrides ${name} with storage of its own, which is not set yet, so ${gives}`;
    } else if (isFinal(slot) && initializer && isConstant(initializer)) {
      value = evaluate(walk, initializer, at.scope);
      sentence = `${name} is a ${code('final')} constant, so javac puts ${code(preview(value))} in place of the read.`;
    } else if (unsetOwn && isFinal(unsetOwn) && !initializerOf(unsetOwn)) {
      compiles = false;
      sentence = `${name} is ${code('final')} and not assigned yet, so this does not compile.`;
    } else if (slots.length > 1)
      sentence = `A field is hidden, not overridden, so the read gives ${owner}'s own ${code(preview(value))}.`;
    const answer = { value, compiles, sentence };
    if (walk.silent === 0 && !this.answers.has(at.node)) this.answers.set(at.node, answer);
    return answer;
  }
}

/** Only literals and operators. */
const isConstant = (node: ts.Expression): boolean =>
  !containsNode(
    node,
    (each) =>
      ts.isIdentifier(each) ||
      isThis(each) ||
      ts.isArrayLiteralExpression(each) ||
      ts.isObjectLiteralExpression(each) ||
      !isSameFunction(each) ||
      each.kind === Kind.NullKeyword,
    (each) => !ts.isTypeNode(each),
  );

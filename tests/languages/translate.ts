/** Writes a hierarchy in each language, by the translation that docs/viewer.md states. Each takes one line. */
import type { Class, Hierarchy, Type } from './hierarchies.ts';

export type Compiled = 'C#' | 'Java' | 'Kotlin';

interface Parts extends Class {
  name: string;
  base?: string;
  type: Type;
  /** The value that this class gives `x`. */
  value: string;
  /** Whether a class above declares `x` too, and whether one below does. */
  overrides: boolean;
  overridden: boolean;
}

const valueOf = (type: Type, level: number) =>
  ({ number: String(level + 1), string: `"v${level + 1}"`, boolean: 'true' })[type];
const ARGUMENT = 8;

function partsOf({ classes, type }: Hierarchy, id: number): Parts[] {
  return classes.map((each, level) => ({
    ...each,
    name: `H${id}L${level}`,
    base: level > 0 ? `H${id}L${level - 1}` : undefined,
    type,
    value: valueOf(type, level),
    overrides: classes.slice(0, level).some(({ x }) => x),
    overridden: classes.slice(level + 1).some(({ x }) => x),
  }));
}

const line = (...parts: (string | false | undefined)[]) => parts.filter(Boolean).join(' ');
const act = (action: 'read' | 'hook', lib = '') =>
  action === 'read' ? `${lib}show(this.x)` : 'this.hook()';
const hookOf = ({ hookReads, dereferences }: Parts, lib = '', trim = 'trim') =>
  dereferences ? `${lib}show(this.x.${trim}())` : hookReads ? act('read', lib) : 0;
const initializerOf = ({ x, value }: Parts, lib = '') =>
  ({ literal: ` = ${value}`, computed: ` = ${lib}same(${value})` })[x!.from as string] ?? '';
const assignmentOf = ({ x, value }: Parts) =>
  ({ parameter: 'this.x = p;', assigned: `this.x = ${value};` })[x?.from as string];

function typescript(parts: Parts) {
  const { name, base, type, x, initializer, body, hookReads } = parts;
  const isParameter = x?.from === 'parameter';
  const modifier = x?.readonly ? 'readonly' : 'public';
  return line(
    `class ${name} ${base ? `extends ${base} ` : ''}{`,
    parts.holdsThis && 'self = this;',
    initializer && `first = ${act(initializer)};`,
    x && !isParameter && `${modifier} x: ${type}${initializerOf(parts)};`,
    `constructor(${isParameter ? `${modifier} x` : 'p'}: ${type}) {`,
    base && `super(${isParameter ? 'x' : 'p'});`,
    body && `${act(body)};`,
    !isParameter && assignmentOf(parts),
    '}',
    (hookReads || !base) && `hook() { return ${hookOf(parts)}; }`,
    '}',
  );
}

function java(parts: Parts) {
  const { name, base, x, initializer, body, hookReads } = parts;
  const type = { number: 'int', string: 'String', boolean: 'boolean' }[parts.type];
  return line(
    `class ${name} ${base ? `extends ${base} ` : ''}{`,
    parts.holdsThis && 'Object self = this;',
    initializer && `int first = ${act(initializer, 'Main.')};`,
    x && `${x.readonly ? 'final ' : ''}${type} x${initializerOf(parts, 'Main.')};`,
    `${name}(${type} p) {`,
    base && 'super(p);',
    body && `${act(body, 'Main.')};`,
    assignmentOf(parts),
    '}',
    (hookReads || !base) && `int hook() { return ${hookOf(parts, 'Main.')}; }`,
    '}',
  );
}

function csharp(parts: Parts) {
  const { name, base, x, initializer, body, hookReads, overrides } = parts;
  const type = { number: 'int', string: 'string', boolean: 'bool' }[parts.type];
  const initial = x && initializerOf(parts, 'Lib.');
  return line(
    `class ${name} ${base ? `: ${base} ` : ''}{`,
    parts.holdsThis && 'object self = this;',
    initializer && `int first = ${act(initializer, 'Lib.')};`,
    x &&
      `public ${overrides ? 'override' : 'virtual'} ${type} x { get; ${x.readonly ? '' : 'set; '}}`,
    initial && `${initial};`,
    `public ${name}(${type} p) ${base ? ': base(p) ' : ''}{`,
    body && `${act(body, 'Lib.')};`,
    assignmentOf(parts),
    '}',
    (hookReads || !base) &&
      `public ${base ? 'override' : 'virtual'} int hook() { return ${hookOf(parts, 'Lib.', 'Trim')}; }`,
    '}',
  );
}

function kotlin(parts: Parts) {
  const { name, base, x, initializer, body, hookReads, overrides, overridden } = parts;
  const type = { number: 'Int', string: 'String', boolean: 'Boolean' }[parts.type];
  const modifier = overrides ? 'final override ' : overridden ? 'open ' : '';
  const property = `${modifier}${x?.readonly ? 'val' : 'var'} x: ${type}`;
  const isParameter = x?.from === 'parameter';
  return line(
    `open class ${name}(${isParameter ? property : `p: ${type}`})`,
    base && `: ${base}(${isParameter ? 'x' : 'p'})`,
    '{',
    parts.holdsThis && 'private val self = this;',
    initializer && `private val first = ${act(initializer)};`,
    x && !isParameter && `${property}${initializerOf(parts)};`,
    `init { ${line(body && `${act(body)};`, !isParameter && assignmentOf(parts))} };`,
    (hookReads || !base) && `${base ? 'override' : 'open'} fun hook(): Int = ${hookOf(parts)}`,
    '}',
  );
}

const construction = (hierarchy: Hierarchy, id: number) =>
  `${partsOf(hierarchy, id).at(-1)!.name}(${valueOf(hierarchy.type, ARGUMENT)});`;

export const inTypeScript = (hierarchy: Hierarchy) =>
  [
    'const show = (value: unknown) => 0, same = <T>(value: T) => value;',
    ...partsOf(hierarchy, 0).map(typescript),
    `try { new ${construction(hierarchy, 0)} } catch {}`,
  ].join('\n');

const CLASS_WRITERS = { 'C#': csharp, Java: java, Kotlin: kotlin };

export const classesIn = (language: Compiled, hierarchy: Hierarchy, id = 0) =>
  partsOf(hierarchy, id).map(CLASS_WRITERS[language]).join(' ');

/** Line N holds hierarchy N. The program prints what each one's read gives, on a line of its own. */
export function programIn(language: Compiled, all: Hierarchy[]) {
  const keyword = language === 'Kotlin' ? '' : 'new ';
  const handler = {
    'C#': 'catch (System.Exception) { System.Console.WriteLine("throws"); }',
    Java: 'catch (Exception e) { System.out.println("throws"); }',
    Kotlin: 'catch (e: Exception) { println("throws") }',
  }[language];
  const main = all
    .map((hierarchy, id) => `try { ${keyword}${construction(hierarchy, id)} } ${handler};`)
    .join(' ');
  const rest = {
    'C#': `static class Lib { public static T same<T>(T value) { return value; }
      public static int show(object value) { System.Console.WriteLine(value is string ? "\\"" + value + "\\"" : (value ?? "null").ToString().ToLower()); return 0; }
      static void Main() { ${main} } }`,
    Java: `public class Main { static <T> T same(T value) { return value; }
      static int show(Object value) { System.out.println(value instanceof String ? "\\"" + value + "\\"" : value); return 0; }
      public static void main(String[] args) { ${main} } }`,
    Kotlin: `fun <T> same(value: T): T = value
      fun show(value: Any?): Int { println(if (value is String) "\\"" + value + "\\"" else value); return 0 }
      fun main() { ${main} }`,
  }[language];
  return [...all.map((hierarchy, id) => classesIn(language, hierarchy, id)), rest].join('\n');
}

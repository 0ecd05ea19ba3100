/** Compiling drops types, `?` and fields without a value, but the source map's text still has them. */
import * as ts from 'typescript';
import { Kind } from '../syntax/kind.ts';
import { fieldFacts } from '../syntax/sites/class.ts';
import type { LooseFacts, Position, Sites } from './sites.ts';
import { containsNode, hasModifier, nameOfProperty } from '../syntax/nodes.ts';

type Fields = Map<string, ts.PropertyDeclaration>;

interface Parsed {
  file: ts.SourceFile;
  classes: ts.ClassLikeDeclaration[];
}

/** JavaScript is parsed again only for its private fields, which leave no other sign of their names. */
const mayHaveFields = ({ path, text }: { path: string; text: string }): boolean =>
  /\.[cm]?tsx?$/.test(path) || (/\.[cm]?jsx?$/.test(path) && text.includes('this.#'));

export const originalFacts = (field: ts.PropertyDeclaration): LooseFacts =>
  fieldFacts(field, !(field.flags & ts.NodeFlags.JavaScriptFile));

export class OriginalClasses {
  readonly #sites: Sites;
  readonly #parsed = new Map<number, Parsed>();
  readonly #sources = new Map<ts.Node, number>();

  constructor(sites: Sites) {
    this.#sites = sites;
  }

  /** The TypeScript class that was compiled to the class at `header`: its name, and its fields by name. */
  at(
    header: Position,
    name: string | undefined,
    isClassSyntax: boolean,
  ): { name: string | undefined; fields: Fields; statics: Fields } {
    const fields: Fields = new Map();
    const statics: Fields = new Map();
    const [source, line] = header;
    if (!this.#sites.isCompiled || !mayHaveFields(this.#sites.sources[source]!))
      return { name: this.#nameInText(header), fields, statics };
    const { file, classes } = this.#parse(source);
    const start = file.getLineStarts()[line - 1] ?? 0;
    const lineEnd = file.getLineStarts()[line] ?? Infinity;
    const around = classes.filter((node) => node.getStart(file) < lineEnd && node.end > start);
    // A function inside a class may look like a constructor function, and is not that class.
    const startsHere = around.filter((node) => node.members.pos > start || isClassSyntax);
    const original = around.findLast((node) => node.name?.text === name) ?? startsHere.at(-1);
    for (const member of original?.members ?? []) {
      const key = nameOfProperty(member.name);
      if (!ts.isPropertyDeclaration(member)) continue;
      if (key !== undefined)
        (hasModifier(member, Kind.StaticKeyword) ? statics : fields).set(key, member);
      this.#sources.set(member, source);
    }
    return {
      name: original && ts.isClassDeclaration(original) ? original.name?.text : undefined,
      fields,
      statics,
    };
  }

  /** Bundlers write `var App = class _App {}`, and minifiers worse. */
  #nameInText([source, line, column]: Position): string | undefined {
    if (!this.#sites.isCompiled) return undefined;
    const entry = this.#sites.sources[source]!;
    entry.lines ??= entry.text.split('\n');
    const text = entry.lines[line - 1]?.slice(column - 1, column + 200) ?? '';
    return /^(?:export\s+(?:default\s+)?)?class\s+(?!extends\b)([\w$]+)/.exec(text)?.[1];
  }

  positionOf(field: ts.PropertyDeclaration): Position {
    const source = this.#sources.get(field)!;
    const { file } = this.#parse(source);
    const from = file.getLineAndCharacterOfPosition(field.name.getStart(file));
    const to = file.getLineAndCharacterOfPosition(
      (field.initializer ?? field.type ?? field.name).end,
    );
    return [source, from.line + 1, from.character + 1, to.line + 1, to.character + 1];
  }

  #parse(source: number): Parsed {
    let parsed = this.#parsed.get(source);
    if (!parsed) {
      const { path, text } = this.#sites.sources[source]!;
      const file = ts.createSourceFile(path, text, {
        languageVersion: ts.ScriptTarget.Latest,
        jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
      });
      const classes: ts.ClassLikeDeclaration[] = [];
      containsNode(file, (node) => void (ts.isClassLike(node) && classes.push(node)));
      this.#parsed.set(source, (parsed = { file, classes }));
    }
    return parsed;
  }
}

/** Compiling drops types, `?` and fields without a value, but the source map's text still has them. */
import * as ts from 'typescript';
import { Kind } from '../syntax/kind.ts';
import type { Position, Sites } from './sites.ts';
import { containsNode, hasModifier, nameOfProperty } from '../syntax/nodes.ts';

interface Parsed {
  file: ts.SourceFile;
  classes: ts.ClassLikeDeclaration[];
}

export class OriginalClasses {
  readonly #sites: Sites;
  readonly #parsed = new Map<number, Parsed>();
  readonly #sources = new Map<ts.Node, number>();

  constructor(sites: Sites) {
    this.#sites = sites;
  }

  /** The TypeScript class that was compiled to the class at `header`: its name and its instance fields. */
  at(
    header: Position,
    name: string | undefined,
    isClassSyntax: boolean,
  ): { name: string | undefined; fields: Map<string, ts.PropertyDeclaration> } {
    const fields = new Map<string, ts.PropertyDeclaration>();
    const [source, line] = header;
    if (!this.#sites.isCompiled || !/\.[cm]?tsx?$/.test(this.#sites.sources[source]!.path))
      return { name: this.#nameInText(header), fields };
    const { file, classes } = this.#parse(source);
    const start = file.getLineStarts()[line - 1] ?? 0;
    const lineEnd = file.getLineStarts()[line] ?? Infinity;
    const around = classes.filter((node) => node.getStart(file) < lineEnd && node.end > start);
    // A function inside a class may look like a constructor function, and is not that class.
    const startsHere = around.filter((node) => node.members.pos > start || isClassSyntax);
    const original = around.findLast((node) => node.name?.text === name) ?? startsHere.at(-1);
    for (const member of original?.members ?? []) {
      const key = nameOfProperty(member.name);
      if (!ts.isPropertyDeclaration(member) || hasModifier(member, Kind.StaticKeyword)) continue;
      if (key !== undefined) fields.set(key, member);
      this.#sources.set(member, source);
    }
    return {
      name: original && ts.isClassDeclaration(original) ? original.name?.text : undefined,
      fields,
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

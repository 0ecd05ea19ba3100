/** One parsed file. */
import * as ts from 'typescript';
import { Bindings } from '../../syntax/bindings.ts';
import { Kind } from '../../syntax/kind.ts';
import { containsNode, hasModifier, isSameFunction } from '../../syntax/nodes.ts';
import { isConstructorFunction } from '../../syntax/old-style.ts';
import { parse } from '../../syntax/parse.ts';
import { metadataTypes } from '../../syntax/sites/name.ts';
import type { FileSettings } from '../host.ts';
import type { Code } from '../values.ts';
import { isComponentFile, scriptsOf } from './components.ts';
import { type ModuleNames, namesOf } from './exports.ts';

export interface Contents {
  /** Classes and constructor functions, wherever they stand. */
  classes: Code[];
  /** The imported names that are used as values, and those that only decorator metadata may evaluate. */
  values: Set<string>;
  metadata: Set<string>;
  /** The specifiers of `import()`. */
  deferred: string[];
}

export class Source {
  readonly file: ts.SourceFile;
  readonly bindings: Bindings;
  readonly names: ModuleNames;
  readonly isTypeScript: boolean;
  readonly isEsModule: boolean;
  #contents: Contents | undefined;

  /** Throws an InputError for a syntax error. */
  constructor(
    readonly path: string,
    readonly text: string,
    readonly isTraced: boolean,
    readonly settings: FileSettings,
  ) {
    const { code, ending } = isComponentFile(path) ? scriptsOf(text) : { code: text, ending: '' };
    this.file = parse(code, path + ending, path);
    this.bindings = new Bindings(this.file);
    this.names = namesOf(this.file);
    this.isTypeScript = !(this.file.flags & ts.NodeFlags.JavaScriptFile);
    if (ending === '.js') this.settings = { fields: 'define' };
    const { exports, stars } = this.names;
    this.isEsModule = exports.size + stars.length > 0;
  }

  get contents(): Contents {
    if (this.#contents) return this.#contents;
    const contents: Contents = {
      classes: [],
      values: new Set(),
      metadata: new Set(),
      deferred: [],
    };
    const { imports } = this.names;
    const note = (node: ts.Node): void => {
      switch (node.kind) {
        case Kind.Identifier: {
          const { text, parent } = node as ts.Identifier;
          if (!imports.has(text) || contents.values.has(text)) return;
          const isName =
            (parent as ts.NamedDeclaration).name === node &&
            !ts.isShorthandPropertyAssignment(parent) &&
            !ts.isExportSpecifier(parent);
          if (!isName && this.bindings.resolve(node)?.scope === this.file)
            contents.values.add(text);
          return;
        }
        case Kind.ClassDeclaration:
        case Kind.ClassExpression:
          if (hasModifier(node, Kind.DeclareKeyword)) return;
          if (this.settings.emitDecoratorMetadata)
            for (const { text } of (node as ts.ClassDeclaration).members.flatMap(metadataTypes))
              contents.metadata.add(text);
          return void contents.classes.push(node as Code);
        case Kind.FunctionDeclaration:
        case Kind.FunctionExpression: {
          const fn = node as ts.FunctionExpression;
          return void (
            fn.body &&
            isConstructorFunction(fn, this.bindings) &&
            contents.classes.push(fn)
          );
        }
        case Kind.CallExpression: {
          const { expression, arguments: args } = node as ts.CallExpression;
          if (expression.kind === Kind.ImportKeyword && args[0] && ts.isStringLiteralLike(args[0]))
            contents.deferred.push(args[0].text);
        }
      }
    };
    containsNode(this.file, note, runs);
    contents.classes.sort((a, b) => a.pos - b.pos);
    return (this.#contents = contents);
  }
}

/** Whether a compiler leaves anything of the node. */
function runs(node: ts.Node): boolean {
  const { kind } = node;
  if (kind >= Kind.FirstTypeNode && kind <= Kind.LastTypeNode) return false;
  switch (kind) {
    case Kind.InterfaceDeclaration:
    case Kind.TypeAliasDeclaration:
    case Kind.ImportDeclaration:
      return false;
    case Kind.HeritageClause:
      return (node as ts.HeritageClause).token === Kind.ExtendsKeyword;
    case Kind.ExportDeclaration:
      return (
        !(node as ts.ExportDeclaration).moduleSpecifier &&
        !(node as ts.ExportDeclaration).isTypeOnly
      );
    default:
      return kind === Kind.PropertyDeclaration || !hasModifier(node, Kind.DeclareKeyword);
  }
}

export const isInFunction = (node: ts.Node): boolean =>
  !!ts.findAncestor(node.parent, (each) => !isSameFunction(each));

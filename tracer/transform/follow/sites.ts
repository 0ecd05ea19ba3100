/** The sites of a followed name. Each names the function that it stands in, which may have no hooks. */
import * as ts from 'typescript';
import type { FollowHint } from '../../runtime/follow/protocol.ts';
import { isSecretName } from '../../runtime/inspect/secret-names.ts';
import { hasModifier, nameOfProperty } from '../../syntax/nodes.ts';
import { classOf, classOfThis, isCode } from '../../syntax/owner.ts';
import { headerRange, kindOfFunction, nameOfFunction } from '../../syntax/sites/function.ts';
import type { Place } from '../../syntax/sites/place.ts';
import type { SiteKind } from '../../trace/format.ts';
import { splitLines } from '../../trace/lines.ts';
import type { FileContext } from '../scope.ts';

export class FollowSites {
  readonly #file: FileContext;
  readonly #member: string;
  readonly #known = new Map<ts.Node, number>();
  readonly #classes = new Map<ts.Node, number>();

  constructor(file: FileContext, member: string) {
    this.#file = file;
    this.#member = member;
  }

  add(kind: SiteKind, node: ts.Node, follow: FollowHint): number {
    const ofThis = follow.self ? this.#original(classOfThis(node)) : undefined;
    // A field's declaration stands in no function, and a computed name runs outside its method.
    const code = ts.findAncestor(
      kind === 'field' ? undefined : node,
      (each) =>
        isCode(each) &&
        (kind !== 'read' || node.pos >= ((each as ts.NamedDeclaration).name?.end ?? 0)),
    );
    const facts = {
      name: this.#member || undefined,
      owner: this.#classSite(ofThis),
      within: code && this.#codeSite(code),
      bare: follow.bare,
    };
    const receiver = follow.self ? ofThis?.[0] : follow.receiver;
    const secretName = isSecretName(follow.receiver ?? '') ? follow.receiver : undefined;
    return this.#file.sites.add(kind, node, facts, { follow: { ...follow, receiver, secretName } });
  }

  /** A minifier has renamed the class. Its source has the name that the user knows. */
  #original(found: ReturnType<typeof classOf>): ReturnType<typeof classOf> {
    const { sites } = this.#file;
    if (!found || !sites.isCompiled || !ts.isIdentifier(found[1])) return found;
    const [index, line, column] = sites.positionOf(found[1]);
    const source = sites.sources[index]!;
    const text = (source.lines ??= splitLines(source.text))[line - 1] ?? '';
    const isClassName = /\bclass\s+$/.test(text.slice(0, column - 1));
    return [(isClassName && /^[\w$]+/.exec(text.slice(column - 1))?.[0]) || found[0], found[1]];
  }

  #classSite(found: ReturnType<typeof classOf>): number | undefined {
    if (!found) return undefined;
    const [name, node] = found;
    // `empty` keeps it off the list of the file's classes.
    if (!this.#classes.has(node))
      this.#classes.set(node, this.#file.sites.add('class', node, { name }, { empty: true }));
    return this.#classes.get(node);
  }

  #codeSite(code: ts.Node): number {
    let site = this.#known.get(code);
    if (site !== undefined) return site;
    const { sites } = this.#file;
    const compiled = classOf(code);
    const found = this.#original(compiled);
    const facts = {
      owner: this.#classSite(found),
      static: hasModifier(code, ts.SyntaxKind.StaticKeyword),
    };
    if (ts.isPropertyDeclaration(code)) {
      site = sites.add('field', code, { ...facts, name: nameOfProperty(code.name) });
    } else if (ts.isClassStaticBlockDeclaration(code)) {
      site = sites.add('static-block', code, facts);
    } else {
      const fn = code as ts.FunctionLikeDeclaration;
      const name = nameOfFunction(fn);
      const constructs = ts.isConstructorDeclaration(fn) || (compiled && compiled[0] === name);
      const range = fn.body ? headerRange(fn, { file: this.#file } as unknown as Place) : fn;
      site = sites.add(constructs ? 'constructor' : kindOfFunction(fn), range, { ...facts, name });
    }
    this.#known.set(code, site);
    return site;
  }
}

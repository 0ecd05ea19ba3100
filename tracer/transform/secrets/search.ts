/** Finds the secrets in one source text. */
import * as ts from 'typescript';
import { findSecrets } from '../../runtime/inspect/find-secrets.ts';
import {
  isPlain,
  isSecret,
  isValue,
  looksRandom,
  SECRET_WORDS,
  wordsOf,
} from '../../runtime/inspect/secret-names.ts';
import { startOf } from '../../syntax/nodes.ts';
import { Level, levelOf, type Literal, literalsOf, type Unit } from './literals.ts';

export interface Findings {
  /** Is told each part of the text that has to be masked. */
  mask(start: number, end: number): void;
  /** Is told each secret that a value of the program may be. */
  learn(secret: string): void;
}

const MAY_NAME_SECRET = new RegExp(SECRET_WORDS.join('|'), 'i');
/** Spares most texts the slower `findSecrets`. */
const MAY_SHOW_SECRET = /[:=]|-[-uU]|[Bb](?:earer|asic) |[\w./-]{20}/;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const TRAILING_COMMENT = /[ \t,;)}\]]*(?:\/\/.*|\/\*[^]*?\*\/)/y;
/** A line of a comment, without its signs or a directive such as `initrace-ignore stale-read`. */
const COMMENT_LINE =
  /^([\s/*]*(?:(?:initrace-ignore|eslint-|@ts-)[a-z-]*(?:[ ,]+[a-z]+(?:-[a-z]+)+)*)?\s*)(.*?)(?: ?\*\/)?$/gm;
const NEAR = 200;

/** How plainly a sentence names a secret. "Pass it on" names none. */
export function levelOfProse(text: string): number {
  if (!MAY_NAME_SECRET.test(text)) return Level.None;
  let level: number = Level.None;
  let before = '';
  for (const [word] of text.matchAll(/[\w-]+/g)) {
    if (MAY_NAME_SECRET.test(word)) {
      const own = Math.max(levelOf(word), levelOf(`${before} ${word}`));
      level = Math.max(
        level,
        /(?:pass|pin)(?:e?s)?$/i.test(word) ? Math.min(own, Level.UnlessPlain) : own,
      );
    }
    before = word;
  }
  return level;
}

/** Masks what gives itself away and, by `level`, the words that are no words of a language. */
export function searchProse(text: string, start: number, level: number, found: Findings): void {
  const report = (at: number, secret: string, isLearned: boolean): void => {
    found.mask(start + at, start + at + secret.length);
    if (isLearned) found.learn(secret);
  };
  if (MAY_SHOW_SECRET.test(text))
    findSecrets(text.includes('\\') ? text.replace(/\\[nrt]/g, '\n\n') : text, (from, to) =>
      report(from, text.slice(from, to), true),
    );
  if (level === Level.None) return;
  for (const { 0: run, index } of text.matchAll(/[^\s'"`,;()<>{}[\]\\]{6,}/g)) {
    if (looksRandom(run)) report(index, run, true);
    if (level === Level.IfRandom) continue;
    for (const { 0: word, index: at } of run.matchAll(/[\w!#$%&*+@^~-]{6,}/g)) {
      const hasDigit = /\d/.test(word);
      const isOdd = hasDigit || (/[a-z][^a-z]+[a-z]/i.test(word) && levelOf(word) === Level.None);
      // `base64` and `content-type` turn up in values that are no secrets.
      if (isOdd && !isPlain(word)) report(index + at, word, hasDigit && word.length > 6);
    }
  }
}

function searchLiteral(literal: Literal, level: number, text: string, found: Findings): void {
  const { start, end, value, name = '', unit, isKey } = literal;
  const raw = text.slice(start, end);
  // `PASSWORD = 'password'` and `get('JWT_SECRET')` only name a secret.
  const isLabel =
    literal === unit.label ||
    (levelOf(value) > Level.None &&
      (name
        ? wordsOf(value) === wordsOf(name) && !/\d/.test(value)
        : /^[A-Z]+(?:_[A-Z]+)+$/.test(value)));
  const isNumber = !/['"`/}>]/.test(text[start - 1]!) && /^\d+$/.test(value);
  if (isKey || (isNumber && value.length < 6)) return searchProse(raw, start, Level.None, found);
  // A label may yet be a secret: `login('my-secret-4711')`.
  if (isLabel) return searchProse(raw, start, /\d{2}/.test(raw) ? level : Level.None, found);
  if (isSecret(name, value)) found.learn(value);
  if (isSecret(name, value) || (level === Level.Any && isValue(value) && /[\p{L}\d]/u.test(value)))
    found.mask(start, end);
  // 'the password is hunter2'
  const own = raw.includes(' ') && levelOfProse(raw) === Level.Any ? Level.UnlessPlain : Level.None;
  searchProse(raw, start, Math.max(level, own), found);
}

/** For each character, the level of the units that it stands in or that it is a comment on. */
function levelsAround(units: Unit[], file: ts.SourceFile): Uint8Array {
  const { text } = file;
  const levels = new Uint8Array(text.length);
  const named = units.filter(({ level }) => level > Level.None).sort((a, b) => a.level - b.level);
  for (const { node, pos, level } of named) {
    const start = ts.getLeadingCommentRanges(text, pos)?.[0]?.pos ?? startOf(node, file);
    TRAILING_COMMENT.lastIndex = node.end;
    const end = TRAILING_COMMENT.test(text) ? TRAILING_COMMENT.lastIndex : node.end;
    levels.fill(level, start, ts.isClassLike(node) ? node.members.pos : end);
  }
  return levels;
}

/** Comments on lines that follow each other make one. Between two literals, nothing else looks like a comment. */
function commentsOf(text: string, literals: Literal[]): { start: number; end: number }[][] {
  const groups: { start: number; end: number }[][] = [];
  let next = 0;
  let last = -NEAR;
  COMMENT.lastIndex = 0;
  for (const opening = /\/[/*]/g; opening.test(text);) {
    const start = opening.lastIndex - 2;
    while (next < literals.length && literals[next]!.end < start) next++;
    if (literals[next] && literals[next]!.start <= start) {
      opening.lastIndex = literals[next]!.end + 1;
      continue;
    }
    COMMENT.lastIndex = start;
    const end = (opening.lastIndex = start + (COMMENT.exec(text)?.[0].length ?? 2));
    const before = text.slice(Math.max(last, start - NEAR), start);
    if (/^\r?\n[ \t]*$/.test(before) && groups.length > 0) groups.at(-1)!.push({ start, end });
    else groups.push([{ start, end }]);
    last = end;
  }
  return groups;
}

/** Masks the strings and comments of each statement or member that names a secret. */
export function searchScript(file: ts.SourceFile, found: Findings): void {
  const { text } = file;
  const { literals, units } = literalsOf(file);
  const around = levelsAround(units, file);
  // No value comes from a comment.
  const inComment = { ...found, learn() {} };
  const commented = new Uint8Array(text.length);
  for (const group of commentsOf(text, literals)) {
    const [first, last] = [group[0]!.start, group.at(-1)!.end];
    const own = levelOfProse(text.slice(first, last));
    for (const { start, end } of group) {
      const comment = text.slice(start, end);
      const level = Math.max(own === Level.Any ? own : Level.None, around[start]!);
      for (const { 1: signs, 2: line, index } of level || own
        ? comment.matchAll(COMMENT_LINE)
        : []) {
        const at = start + index + signs!.length;
        if (level === Level.Any) found.mask(at, at + line!.length);
        else searchProse(line!, at, Math.max(level, levelOfProse(line!)), inComment);
      }
      searchProse(comment, start, Level.None, inComment);
    }
    if (own === Level.None) continue;
    // `connect('x'); // the password` is about its own line, and a comment that stands alone about the next.
    const before = /.*$/.exec(text.slice(Math.max(0, first - NEAR), first))![0];
    const after = (before.trim() ? /^.*/ : /^.*\s*.*/).exec(text.slice(last, last + NEAR))![0];
    commented.fill(own, first - before.length, last + after.length);
  }
  for (const unit of units)
    unit.level = Math.max(unit.level, Math.min(unit.outer!.level, unit.inherits));
  for (const literal of literals)
    searchLiteral(
      literal,
      Math.max(literal.unit.level, commented[literal.start] ?? 0),
      text,
      found,
    );
}

/** The words after a fence: "ts initrace expect=read-before-init:region compact". */
import leven from 'leven';
import { catalogue } from '../../tracer/analysis/catalogue.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import type { Fields } from '../../tracer/hosts/project/tsconfig.ts';

const EXTENSIONS = new Map([
  ...['ts', 'tsx', 'mts', 'cts', 'js', 'jsx', 'mjs', 'cjs'].map((name) => [name, name] as const),
  ['typescript', 'ts'],
  ['javascript', 'js'],
]);

/** A quoted value or a [title] may hold spaces, and any word. */
const WORD = /(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\S)+/g;
const SETTING = /^([\w-]+)(?:=(["']?)(.*)\2)?$/;
const SETTINGS = ['expect', 'class', 'step', 'theme', 'fields', 'include'];
const OWN_WORDS = [...SETTINGS, 'compact', 'throws', 'initrace'];
/** Those of Docusaurus, VitePress, Expressive Code and their like. Any other tool's go before `initrace`. */
// prettier-ignore
const OTHER_WORDS = [
  'title', 'filename', 'caption', 'showLineNumbers', 'startLineNumber', 'twoslash', 'live', 'noInline',
  'highlight', 'mark', 'ins', 'del', 'wrap', 'frame', 'collapse', 'copy',
];

export interface Block {
  extension: string;
  /** Each is `KIND` or `KIND:FIELD`. Empty for `expect=none`; left out if nothing is stated. */
  expected?: string[];
  /** The block is meant to end in an exception. */
  throws?: boolean;
  className?: string;
  fields?: Fields;
  include: string[];
  /** For the element. */
  attributes: Record<string, string>;
  /** The words after the language that belong to other tools. */
  rest: string;
}

export function isMarked(info: string): boolean {
  return (info.match(WORD) ?? []).slice(1).includes('initrace');
}

function oneOf<Value extends string>(name: string, value: string, choices: Value[]): Value {
  const choice = choices.find((candidate) => candidate === value);
  if (choice) return choice;
  throw new InputError(`${name}=${value} is not one of: ${choices.join(', ')}.`);
}

function applySetting(block: Block, name: string, value: string): void {
  if (value === '') throw new InputError(`${name} needs a value, as in ${name}=….`);
  if (name === 'expect') {
    const entries = value.split(/[,\s]+/).filter((entry) => entry !== 'none' && entry !== '');
    const kinds = [...Object.keys(catalogue), 'none'];
    for (const entry of entries) oneOf(name, entry.split(':')[0]!, kinds);
    block.expected = [...(block.expected ?? []), ...entries];
  } else if (name === 'class') block.className = value;
  else if (name === 'include') block.include.push(value);
  else if (name === 'fields') block.fields = oneOf<Fields>(name, value, ['define', 'assign']);
  else if (name === 'theme') block.attributes.theme = oneOf(name, value, ['light', 'dark', 'auto']);
  else if (/^[1-9]\d*$/.test(value)) block.attributes.step = value;
  else throw new InputError(`step=${value} is not a number from 1 up.`);
}

/** A misspelt `expect` would switch its check off. */
function refuseUnknown(name: string, isAfterMark: boolean): void {
  const near = OWN_WORDS.find((word) => leven(name.toLowerCase(), word) <= word.length / 3);
  if (!near && !isAfterMark) return;
  const advice = near ? `Did you mean ${near}?` : 'Put the words of other tools before initrace.';
  throw new InputError(`There is no setting ${name}. ${advice}`);
}

export function parseBlock(info: string): Block {
  const [first = '', ...words] = info.match(WORD) ?? [];
  // VitePress attaches its own settings to the language: ts{2}, ts:line-numbers.
  const language = /^\w*/.exec(first)![0].toLowerCase();
  const extension = EXTENSIONS.get(language);
  if (!extension)
    throw new InputError(`Only TypeScript and JavaScript can be traced, not ${first}.`);
  const block: Block = { extension, include: [], attributes: {}, rest: '' };
  const rest: string[] = [];
  words.forEach((word, index) => {
    const [, name = '', , value = ''] = SETTING.exec(word) ?? [];
    if (SETTINGS.includes(name)) applySetting(block, name, value);
    else if (word === 'compact') block.attributes.compact = 'compact';
    else if (word === 'throws') block.throws = true;
    else if (word !== 'initrace') {
      if (name && !OTHER_WORDS.includes(name))
        refuseUnknown(name, index > words.indexOf('initrace'));
      rest.push(word);
    }
  });
  return { ...block, rest: rest.join(' ') };
}

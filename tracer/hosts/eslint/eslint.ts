/** `initrace/eslint`: what `initrace check` finds, in ESLint and oxlint. */
import type { Location, Severity } from '../../analysis/finding.ts';
import { capitalized } from '../../analysis/wording.ts';
import { offsetsIn } from '../../fixes/edit.ts';
import { type Problem, problemsIn } from './problems.ts';

/** The parts of ESLint in use, so that its types need not be installed. */
export interface Rule {
  meta: {
    type: 'problem';
    docs: { description: string };
    fixable: 'code';
    hasSuggestions: true;
    schema: [];
  };
  create(context: unknown): { Program(): void };
}

export interface Plugin {
  meta: { name: string };
  rules: Record<Severity, Rule>;
  configs: {
    recommended: {
      name: string;
      plugins: Record<string, Omit<Plugin, 'configs'>>;
      rules: Record<string, 'error' | 'warn'>;
    };
  };
}

interface Context {
  cwd: string;
  filename: string;
  sourceCode: { text: string };
  report(descriptor: object): void;
}

/** Both rules ask about the same text, one right after the other. */
let latest: Problem[] | undefined;

const problemsOf = ({ filename, sourceCode, cwd }: Context): Problem[] =>
  (latest ??= problemsIn(filename, sourceCode.text, cwd));

const placeOf = ({ file, line }: Location): string => `${file}:${line}`;

function describe({ message, why, fix, kind, related, at }: Problem): string {
  const elsewhere = related.find((half) => half.at && half.at.file !== at.file)?.at;
  return `${message} ${why}${elsewhere ? ` See ${placeOf(elsewhere)}.` : ''} ${fix} (${kind})`;
}

function report(context: Context, problem: Problem): void {
  const { at, edits, isSafe, unsafe, advice } = problem;
  const offsetOf = offsetsIn(context.sourceCode.text);
  const fix = (): object[] =>
    edits!.map(({ line, column, endLine, endColumn, text }) => ({
      range: [offsetOf(line, column), offsetOf(endLine, endColumn)],
      text,
    }));
  const risk = unsafe ? ` (unsafe: ${unsafe})` : '';
  context.report({
    message: describe(problem),
    loc: {
      start: { line: at.line, column: at.column - 1 },
      end: { line: at.endLine, column: at.endColumn - 1 },
    },
    ...(edits &&
      (isSafe ? { fix } : { suggest: [{ desc: capitalized(advice[0]!.text) + risk, fix }] })),
  });
}

/** A linter gives each rule one level, and a kind's findings have either. */
function ruleFor(severity: Severity, description: string): Rule {
  return {
    meta: {
      type: 'problem',
      docs: { description },
      fixable: 'code',
      hasSuggestions: true,
      schema: [],
    },
    create(given) {
      const context = given as Context;
      // All rules are made before any of them runs.
      latest = undefined;
      return {
        Program() {
          for (const problem of problemsOf(context))
            if (problem.severity === severity) report(context, problem);
        },
      };
    },
  };
}

const plugin = {
  meta: { name: 'initrace' },
  rules: {
    error: ruleFor('error', 'Disallow an order of initialization that is wrong on every path'),
    warning: ruleFor('warning', 'Disallow an order of initialization that may be wrong'),
  },
} as Plugin;

plugin.configs = {
  recommended: {
    name: 'initrace/recommended',
    plugins: { initrace: plugin },
    rules: { 'initrace/error': 'error', 'initrace/warning': 'warn' },
  },
};

export default plugin;

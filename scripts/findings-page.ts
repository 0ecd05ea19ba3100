/** Makes docs/findings.md from the catalogue. */
import { format, resolveConfig } from 'prettier';
import { kinds } from '../tracer/analysis/catalogue.ts';
import type { Kind } from '../tracer/analysis/rule.ts';

export const FINDINGS_FILE = new URL('../docs/findings.md', import.meta.url);

const INTRODUCTION = `<!-- Made by \`npm run findings\` from tracer/analysis/kinds. -->

# Findings

A finding says what happened, on what evidence, why the order caused it, and how to fix it. There is
one for each kind, field and place, with a \`count\`. An **error** had an effect, and a **warning** is a risk. An
**observation** had no effect and fails no gate; \`initrace report --all\` and the JSON's \`observations\` list these.

An early read is judged by three questions. Names, comments and previews decide nothing.

1. **Was the value promised?** It is if it comes from an initializer, a parameter property, a constant that the constructor always assigns, or the caller's data. A part that code builds later is not.
2. **What became of the unset value?**
3. **Was it made good?** It is if the read ran again with the value in place, or what it led to was overwritten, before the outermost construction ended. That makes it an observation.

| What became of it | Promised | Not promised |
| --- | --- | --- |
| It threw, or a member still holds it or its result | error | error |
| It went to untraced code | error | warning if the constructor always assigns it |
| A branch went another way | warning | observation |

The first of a kind's cases that applies is the finding's \`case\`.`;

const LIMITS = `## Limits

- Only code that ran is judged. The summary says how many loaded classes were never constructed, and \`initrace report --unchecked\` lists them.
- What happens to a value is read from the syntax, through local variables, returns and one traced call after another.
- After construction, a member that is passed to a call counts only if that statement throws. Calls in a generator or in the head of a loop are not watched for this. Computed and symbol keys, \`accessor\` fields and members behind a Proxy are not watched at all.
- After construction, these are not findings: a test before use, lazy filling, copying, printing or serializing an unset member, a placeholder value, a member that was set and later cleared, a misspelt name, a plain object.

## Silencing one place

Put \`// initrace-ignore KIND\` at the end of the line that the finding points at, or on a line of its
own above it. Several kinds are separated by commas; with none, every kind is silenced there.

\`\`\`ts
// initrace-ignore stale-read -- the base's default is what we want here
this.css = \`color: \${this.accent}\`;
\`\`\``;

const table = (heads: string[], rows: string[][]): string =>
  [heads, heads.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');

function section([kind, { entry, cases }]: [string, Kind]): string {
  const ordinary = cases.filter(({ level }) => level === 'ordinary');
  return [
    `## ${kind}`,
    `${entry.meaning} It points at ${entry.pointsAt}.`,
    `\`\`\`ts\n${entry.example}\n\`\`\``,
    cases
      .filter(({ level }) => level !== 'ordinary')
      .map(({ name, level, when }) => `- \`${name}\` (${level}): ${when}`)
      .join('\n'),
    ...(ordinary.length > 0
      ? ['Not reported:', ordinary.map(({ when }) => `- ${when}`).join('\n')]
      : []),
    'To fix it:',
    entry.fixes.map((fix) => `- ${fix}`).join('\n'),
    `![A timeline with ${kind}](images/${kind}.svg)`,
  ].join('\n\n');
}

export async function findingsPage(): Promise<string> {
  const entries = Object.entries(kinds);
  const index = table(
    ['Kind', 'In short'],
    entries.map(([kind, { entry }]) => [`[${kind}](#${kind})`, entry.title]),
  );
  const page = [INTRODUCTION, index, ...entries.map(section), LIMITS].join('\n\n');
  return format(page, { ...(await resolveConfig(FINDINGS_FILE)), parser: 'markdown' });
}

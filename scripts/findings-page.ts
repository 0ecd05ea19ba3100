/** Makes docs/findings.md from the catalogue. */
import { format, resolveConfig } from 'prettier';
import { kinds } from '../tracer/analysis/catalogue.ts';
import type { Kind } from '../tracer/analysis/rule.ts';

export const FINDINGS_FILE = new URL('../docs/findings.md', import.meta.url);

const INTRODUCTION = `<!-- Made by \`npm run findings\` from tracer/analysis/kinds. -->

# Findings

A finding says what happened, why the order made it happen, through which calls, where its other half
is, and how to fix it. There is one for each kind, field and place; its \`count\` is the number of
times that it happened. Its level depends on what the order did:

| Level | When |
| --- | --- |
| error | It had an effect. The unset value was dereferenced or called, went into text or arithmetic, or was stored or handed on. Or a test of it ended the construction, or a different value was wiped or hidden. |
| warning | It is a risk. A test or fallback went another way than it would have with the later value, or what was built from a value is out of date. |
| observation | It is true, and had no effect. It is not a finding and fails no gate. \`initrace report --all\` lists these, and \`analyze()\` and the JSON report have them in \`observations\`. |

Each kind below has a table of cases. The first that applies decides the level, and is the finding's
\`case\`. Ordinary code is not reported at all.`;

const LIMITS = `## Limits

- Only code that ran is judged. The summary says how many loaded classes were never constructed, and \`initrace report --unchecked\` lists them.
- What happens to a value is read from the syntax, through local variables, returns and one traced call after another. A value that is passed to untraced code counts as handed on.
- Clean-up methods (\`stop\`, \`dispose\`), guard flags (\`ready\`, \`initialized\`), old values (\`previousSize\`), functions that copy data in (\`assign\`, \`merge\`) and functions that refuse a value (\`fail\`, \`throwError\`) are recognized by their English names.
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
  return [
    `## ${kind}`,
    `${entry.meaning} It points at ${entry.pointsAt}.`,
    `\`\`\`ts\n${entry.example}\n\`\`\``,
    table(
      ['Case', 'Level', 'When'],
      cases.map(({ name, level, when }) => [`\`${name}\``, level, when]),
    ),
    'To fix it:',
    entry.fixes.map((fix) => `- ${fix}`).join('\n'),
    'In one of the samples:',
    `![The timeline of a sample with a ${kind} finding](images/${kind}.svg)`,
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

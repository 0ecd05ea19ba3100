/** Makes docs/findings.md from the catalogue. */
import { format, resolveConfig } from 'prettier';
import { catalogue, type CatalogueEntry } from '../tracer/analysis/catalogue.ts';

export const FINDINGS_FILE = new URL('../docs/findings.md', import.meta.url);

const INTRODUCTION = `<!-- Made by \`npm run findings\` from tracer/analysis/catalogue.ts. -->

# Findings

A finding says what happened, why the order made it happen, through which calls, where its other half
is, and how to fix it. There is one for each kind, field and place; its \`count\` is the number of
constructions in which it happened.`;

const NOT_REPORTED = `## What is not reported

- A subclass's initializer replacing the base's default: an initializer, or an assignment that does not depend on the arguments that were passed.
- A constructor body assigning over an initializer, and a wiped member that is written again before anything reads it.
- Testing a member and filling it on the spot (\`??=\`, \`if (!this.x) this.x = …\`), and a setter that reads the old value.
- Probing an optional or undeclared member. A probe is reported when it misses a real value: one that an initializer or a subclass's constructor sets later.
- \`if (this.closed)\` before \`closed = false\`, which behaves the same either way, and a guard such as \`if (!this.ready) return\` whose flag the same class's constructor sets to \`true\`.
- A closure that runs after construction, and \`this.f.bind(this)\`.
- A static field over a base's static getter.

Virtual calls and harmless escapes of \`this\` are drawn on the timeline only.

## Silencing one place

Put \`// initrace-ignore KIND\` at the end of the line that the finding points at, or on a line of its
own above it. Several kinds are separated by commas; with none, every kind is silenced there.

\`\`\`ts
// initrace-ignore stale-read -- the base's default is what we want here
this.css = \`color: \${this.accent}\`;
\`\`\``;

function section([kind, entry]: [string, CatalogueEntry]): string {
  return [
    `## ${kind}`,
    `${entry.meaning} It points at ${entry.pointsAt}.`,
    `\`\`\`ts\n${entry.example}\n\`\`\``,
    'To fix it:',
    entry.fixes.map((fix) => `- ${fix}`).join('\n'),
    'In one of the samples:',
    `![The timeline of a sample with a ${kind} finding](images/${kind}.svg)`,
  ].join('\n\n');
}

export async function findingsPage(): Promise<string> {
  const entries = Object.entries(catalogue);
  const rows = entries.map(
    ([kind, { severity, title }]) => `| [${kind}](#${kind}) | ${severity} | ${title} |`,
  );
  const table = ['| Kind | Severity | In short |', '| --- | --- | --- |', ...rows].join('\n');
  const page = [INTRODUCTION, table, ...entries.map(section), NOT_REPORTED].join('\n\n');
  return format(page, { ...(await resolveConfig(FINDINGS_FILE)), parser: 'markdown' });
}

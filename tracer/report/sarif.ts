import type * as Sarif from 'sarif';
import { catalogue } from '../analysis/catalogue.ts';
import type { Analysis, Finding, FindingKind, Location } from '../analysis/finding.ts';
import { editsByFile } from '../fixes/edit.ts';
import type { Trace } from '../trace/format.ts';
import { toJson } from './json.ts';
import { describeEmptyRun, gapNotes, runNotes, tracedNothing } from './run-notes.ts';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';

/** In a SARIF message, `[text](target)` is a link. */
const message = (text: string): Sarif.Message => ({
  text: text.replace(/\[([^[\]]*)\]\(/g, '\\[$1\\]('),
});

/** Going through bytes replaces a lone surrogate, on which encodeURIComponent throws. */
const toUri = (path: string): string =>
  new TextDecoder()
    .decode(new TextEncoder().encode(path))
    .split('/')
    .map(encodeURIComponent)
    .join('/');

const artifact = (file: string): Sarif.ArtifactLocation => ({
  uri: toUri(file),
  uriBaseId: '%SRCROOT%',
});

const region = ({ line, column, endLine, endColumn }: Location): Sarif.Region => ({
  startLine: line,
  startColumn: column,
  endLine,
  endColumn,
});

function fixes({ fix, edits }: Finding): Sarif.Fix[] | undefined {
  if (!edits) return undefined;
  const artifactChanges = [...editsByFile(edits)].map(([file, own]) => ({
    artifactLocation: artifact(file),
    replacements: own.map((edit) => ({
      deletedRegion: region(edit),
      insertedContent: { text: edit.text },
    })),
  }));
  return [{ description: message(fix), artifactChanges }];
}

function location(at: Location, label?: string): Sarif.Location {
  return {
    physicalLocation: {
      artifactLocation: artifact(at.file),
      region: region(at),
    },
    message: label === undefined ? undefined : message(label),
  };
}

function rule(id: FindingKind): Sarif.ReportingDescriptor {
  const { title, severity, meaning, fixes } = catalogue[id];
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: meaning },
    help: { text: fixes.join('\n'), markdown: fixes.map((fix) => `- ${fix}`).join('\n') },
    defaultConfiguration: { level: severity },
  };
}

function result(finding: Finding, ruleIndex: number): Sarif.Result {
  const { kind, className, field, count, test, include } = finding;
  const calls = finding.chain.flatMap(({ at, label }) => (at ? [location(at, label)] : []));
  const flow = [...calls, location(finding.at, finding.message)];
  const sentences = [
    finding.message,
    finding.why,
    finding.consequence,
    `Fix: ${finding.fix}`,
    test && `Test: ${test}`,
  ];
  return {
    ruleId: kind,
    ruleIndex,
    level: finding.severity,
    message: message(sentences.filter(Boolean).join('\n')),
    locations: [
      {
        ...location(finding.at),
        logicalLocations: [
          field === undefined
            ? { name: className, kind: 'type' }
            : { name: field, fullyQualifiedName: `${className}.${field}`, kind: 'member' },
        ],
      },
    ],
    relatedLocations: finding.related.flatMap(({ at, label }, id) =>
      at ? [{ id, ...location(at, label) }] : [],
    ),
    codeFlows:
      calls.length === 0
        ? undefined
        : [
            {
              threadFlows: [
                { locations: flow.map((step, nestingLevel) => ({ location: step, nestingLevel })) },
              ],
            },
          ],
    fixes: fixes(finding),
    occurrenceCount: count,
    properties: { className, field, test, include },
  };
}

/** SARIF 2.1.0. `version` is initrace's own. */
export function renderSarif(trace: Trace, { findings }: Analysis, version?: string): string {
  const kinds = Object.keys(catalogue) as FindingKind[];
  const empty = tracedNothing(trace);
  const errors = [...gapNotes(trace), ...(empty ? [describeEmptyRun(trace)] : [])];
  const notifications = [...new Set([...runNotes(trace), ...errors])].map(
    (note): Sarif.Notification => ({
      level: errors.includes(note) ? 'error' : 'warning',
      message: message(note),
    }),
  );
  const log: Sarif.Log = {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'initrace', version, rules: kinds.map(rule) } },
        invocations: [
          { executionSuccessful: errors.length === 0, toolExecutionNotifications: notifications },
        ],
        columnKind: 'utf16CodeUnits',
        results: findings.map((finding) => result(finding, kinds.indexOf(finding.kind))),
      },
    ],
  };
  return toJson(log);
}

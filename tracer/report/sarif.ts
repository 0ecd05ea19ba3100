import type * as Sarif from 'sarif';
import { catalogue } from '../analysis/catalogue.ts';
import type { Analysis, Finding, FindingKind, Location } from '../analysis/finding.ts';
import { editsByFile } from '../fixes/edit.ts';
import { pathInRepository } from '../trace/folders.ts';
import type { Trace } from '../trace/format.ts';
import { findingSentences } from './finding-text.ts';
import { toJson } from './json.ts';
import { failuresOf, reportNotes } from './run-notes.ts';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';

/** In a SARIF message, `{0}` is a placeholder and `[text](target)` a link. */
const escaped = (text: string): string =>
  text.replace(/[{}]/g, '$&$&').replace(/\[([^[\]]*)\]\(/g, '\\[$1\\](');

const message = (text: string): Sarif.Message => ({ text: escaped(text) });

/** GitHub shows a related location only where the message links to it. */
function linkedMessage(finding: Finding): Sarif.Message {
  const [first, ...rest] = findingSentences(finding, []).map(escaped);
  const links = finding.related.map(({ at, label }, index) =>
    at
      ? `[${label.replace(/[{}]/g, '$&$&').replace(/[[\]\\]/g, '\\$&')}](${index + 1})`
      : escaped(label),
  );
  return { text: [first, ...links, ...rest].join('\n') };
}

/** Going through bytes replaces a lone surrogate, on which encodeURIComponent throws. */
const toUri = (path: string): string =>
  new TextDecoder()
    .decode(new TextEncoder().encode(path))
    .split('/')
    .map(encodeURIComponent)
    .join('/');

const artifact = (trace: Trace, file: string): Sarif.ArtifactLocation => ({
  uri: toUri(pathInRepository(trace, file)),
  uriBaseId: '%SRCROOT%',
});

const region = ({ line, column, endLine, endColumn }: Location): Sarif.Region => ({
  startLine: line,
  startColumn: column,
  endLine,
  endColumn,
});

function fixes(trace: Trace, { fix, edits, unsafe }: Finding): Sarif.Fix[] | undefined {
  if (!edits) return undefined;
  const artifactChanges = [...editsByFile(edits)].map(([file, own]) => ({
    artifactLocation: artifact(trace, file),
    replacements: own.map((edit) => ({
      deletedRegion: region(edit),
      insertedContent: { text: edit.text },
    })),
  }));
  return [{ description: message(unsafe ? `${fix} Unsafe: ${unsafe}` : fix), artifactChanges }];
}

function location(trace: Trace, at: Location, label?: string): Sarif.Location {
  return {
    physicalLocation: {
      artifactLocation: artifact(trace, at.file),
      region: region(at),
    },
    message: label === undefined ? undefined : message(label),
  };
}

function rule(id: FindingKind): Sarif.ReportingDescriptor {
  const { title, severity, meaning, fixes } = catalogue[id];
  return {
    id,
    shortDescription: { text: escaped(title) },
    fullDescription: { text: escaped(meaning) },
    help: {
      text: escaped(fixes.join('\n')),
      markdown: escaped(fixes.map((fix) => `- ${fix}`).join('\n')),
    },
    defaultConfiguration: { level: severity },
  };
}

function result(trace: Trace, finding: Finding, ruleIndex: number): Sarif.Result {
  const { kind, className, field, count, test, include } = finding;
  const calls = finding.chain.flatMap(({ at, label }) => (at ? [location(trace, at, label)] : []));
  const flow = [...calls, location(trace, finding.at, finding.message)];
  return {
    ruleId: kind,
    ruleIndex,
    level: finding.severity,
    message: linkedMessage(finding),
    // The one fingerprint that GitHub reads.
    partialFingerprints: { primaryLocationLineHash: finding.id },
    locations: [
      {
        ...location(trace, finding.at),
        logicalLocations: [
          field === undefined
            ? { name: className, kind: 'type' }
            : { name: field, fullyQualifiedName: `${className}.${field}`, kind: 'member' },
        ],
      },
    ],
    relatedLocations: finding.related.flatMap(({ at, label }, index) =>
      at ? [{ id: index + 1, ...location(trace, at, label) }] : [],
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
    fixes: fixes(trace, finding),
    occurrenceCount: count,
    properties: { className, field, test, include },
  };
}

/** SARIF 2.1.0. `version` is initrace's own. */
export function renderSarif(trace: Trace, analysis: Analysis, version?: string): string {
  const kinds = Object.keys(catalogue) as FindingKind[];
  const errors = failuresOf(trace);
  const notes = reportNotes(trace, analysis).map(({ text }) => text);
  const notifications = [...new Set([...notes, ...errors])].map((note): Sarif.Notification => ({
    level: errors.includes(note) ? 'error' : 'warning',
    message: message(note),
  }));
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
        results: analysis.findings.map((finding) =>
          result(trace, finding, kinds.indexOf(finding.kind)),
        ),
      },
    ],
  };
  return toJson(log);
}

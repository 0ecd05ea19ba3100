/** A line in the server's list of runs. */
export interface RunSummary {
  id: string;
  title: string;
  /** ISO 8601, in UTC. */
  createdAt: string;
  /** How many objects and classes were initialized, folded repeats included. */
  constructions: number;
  errors: number;
  warnings: number;
  /** What ran, in the terminal's words: `689 constructions of 41 classes`. */
  ran?: string;
  /** The field semantics that were forced on the run, if any. */
  fields?: 'define' | 'assign';
  exitCode?: number;
  /** The gravest finding. In `message`, code stands between backticks. */
  first?: { className: string; kind: string; message: string; file: string; line: number };
  /** Why the run cannot be read. Its title is then its file's name, and its counts are 0. */
  damaged?: string;
}

/** What `GET /api/runs` answers: the newest first. */
export interface RunPage {
  runs: RunSummary[];
  /** The `cursor` for the next page. Left out on the last. */
  next?: string;
}

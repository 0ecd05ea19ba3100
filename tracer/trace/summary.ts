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
  /** Why the run cannot be read. Its title is then its file's name, and its counts are 0. */
  damaged?: string;
}

/** What `GET /api/runs` answers: the newest first. */
export interface RunPage {
  runs: RunSummary[];
  /** The `cursor` for the next page. Left out on the last. */
  next?: string;
}

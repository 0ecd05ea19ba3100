const CONNECT_PATIENCE_MS = 500;

export interface Watcher {
  /** Called at the start and when the stored runs may have changed; never twice at once. */
  refresh(): Promise<void>;
  /** The one run that matters. */
  only?: string;
  onConnection?(connected: boolean): void;
}

/** Follows the server's changes until the signal aborts. */
export function watchRuns({ refresh, only, onConnection }: Watcher, signal: AbortSignal): void {
  let source: EventSource | undefined;
  let busy = false;
  let stale = false;

  // The first load waits for the connection, so that no change falls between the two.
  const fallback = setTimeout(changed, CONNECT_PATIENCE_MS);

  async function changed(): Promise<void> {
    clearTimeout(fallback);
    stale = true;
    if (busy) return;
    busy = true;
    try {
      while (stale && !signal.aborted) {
        stale = false;
        await refresh();
      }
    } finally {
      busy = false;
    }
  }

  // A browser allows six connections to a host across all tabs, so hidden tabs give theirs up.
  function connect(): void {
    source?.close();
    if (document.hidden || signal.aborted) return;
    source = new EventSource('api/events');
    source.addEventListener('change', ({ data }: MessageEvent<string>) => {
      const { ids } = JSON.parse(data) as { ids: string[] };
      if (only === undefined || ids.length === 0 || ids.includes(only)) void changed();
    });
    source.addEventListener('error', () => onConnection?.(false));
    source.addEventListener('open', () => {
      onConnection?.(true);
      void changed();
    });
  }

  document.addEventListener('visibilitychange', connect, { signal });
  signal.addEventListener('abort', connect);
  connect();
}

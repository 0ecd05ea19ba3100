const CONNECT_PATIENCE_MS = 500;
const RETRY_MS = 2000;
/** The server sends something every 15 seconds, so a longer silence is a dead connection. */
const SILENCE_MS = 45_000;

export interface Watcher {
  /** Called at the start and when the stored runs may have changed; never twice at once. */
  refresh(): Promise<void>;
  /** The one run that matters. */
  only?: string;
  onConnection(connected: boolean): void;
}

/** Listens to the server until the signal aborts, and connects again whenever it is cut off. */
function listen(
  onChange: (ids: string[]) => void,
  onConnection: Watcher['onConnection'],
  signal: AbortSignal,
): void {
  let source: EventSource;
  let timer: number | undefined;
  const after = (delay: number, action: () => void): void => {
    clearTimeout(timer);
    timer = window.setTimeout(action, delay);
  };

  // The browser's own retry gives up for good at the first answer that is an error.
  function retry(): void {
    source.close();
    onConnection(false);
    after(RETRY_MS, connect);
  }

  function connect(): void {
    const heard = (): void => after(SILENCE_MS, retry);
    source = new EventSource('api/events');
    heard();
    source.addEventListener('error', retry);
    source.addEventListener('alive', heard);
    source.addEventListener('change', ({ data }: MessageEvent<string>) =>
      onChange((JSON.parse(data) as { ids: string[] }).ids),
    );
    source.addEventListener('open', () => {
      onConnection(true);
      onChange([]);
    });
  }

  connect();
  signal.addEventListener('abort', () => {
    clearTimeout(timer);
    source.close();
  });
}

/** Follows the server's changes until the signal aborts. */
export function watchRuns({ refresh, only, onConnection }: Watcher, signal: AbortSignal): void {
  let connection: AbortController | undefined;
  let busy = false;
  let stale = false;

  // The first load waits for the connection, so that no change falls between the two.
  const fallback = setTimeout(changed, CONNECT_PATIENCE_MS);

  async function changed(ids: string[] = []): Promise<void> {
    if (only !== undefined && ids.length > 0 && !ids.includes(only)) return;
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

  /**
   * A browser allows six connections to a host across all tabs, so the hidden tabs share one, by a
   * lock. That one keeps the server of `--open` alive; the others catch up when they are shown.
   */
  function connect(): void {
    connection?.abort();
    if (signal.aborted) return;
    const own = (connection = new AbortController()).signal;
    if (!document.hidden) return listen(changed, onConnection, own);
    const hold = (): Promise<unknown> | undefined => {
      if (own.aborted) return undefined;
      listen(changed, onConnection, own);
      return new Promise((resolve) => own.addEventListener('abort', resolve));
    };
    // A page from another machine has no locks, and its server does not stop when idle.
    navigator.locks?.request('initrace-events', { signal: own }, hold).catch(() => {});
  }

  document.addEventListener('visibilitychange', connect, { signal });
  signal.addEventListener('abort', connect);
  connect();
}

/** Watches the program's timers. The result resolves when none is left, as Node would then exit. */
export function watchTimers(): () => Promise<void> {
  const { setTimeout, setInterval, clearTimeout } = self;
  const pending = new Set<number>();

  const watched =
    (start: typeof self.setTimeout | typeof self.setInterval, repeats: boolean) =>
    (callback: (...args: unknown[]) => void, delay?: number, ...args: unknown[]): number => {
      const id = Number(
        start(() => {
          if (!repeats) pending.delete(id);
          callback(...args);
        }, delay),
      );
      pending.add(id);
      return id;
    };
  const clear = (id: number): void => {
    pending.delete(id);
    clearTimeout(id);
  };
  Object.assign(self, {
    setTimeout: watched(setTimeout, false),
    setInterval: watched(setInterval, true),
    clearTimeout: clear,
    clearInterval: clear,
  });

  // An unhandled rejection is announced in a task of its own, so one quiet turn is not enough.
  return async () => {
    for (let quietTurns = 0; quietTurns < 2; quietTurns = pending.size > 0 ? 0 : quietTurns + 1) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  };
}

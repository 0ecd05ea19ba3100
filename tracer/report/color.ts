type Environment = Record<string, string | undefined>;

interface Stream {
  isTTY?: boolean;
  columns?: number;
}

/** Colour goes only to a terminal, and NO_COLOR turns it off there too. */
export function useColor(stream: Stream, env: Environment = process.env): boolean {
  return Boolean(stream.isTTY) && !env.NO_COLOR && env.FORCE_COLOR !== '0' && env.TERM !== 'dumb';
}

/** The colour and the width that suit a stream. Text for a file or a pipe is not wrapped. */
export function terminalOptions(stream: Stream): { color: boolean; width?: number } {
  return { color: useColor(stream), width: (stream.isTTY && stream.columns) || undefined };
}

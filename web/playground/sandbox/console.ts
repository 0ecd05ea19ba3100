/** A console that prints as Node's does. */
import { inspect } from './inspect.ts';
import { MAX_LINE_LENGTH, MAX_LINES } from './limits.ts';
import type { PrintedLine, Report } from './protocol.ts';

const toNumber = (value: unknown, parse: (text: string) => number): string =>
  typeof value === 'bigint' ? inspect(value) : String(parse(inspect(value)));
const quoted = (value: unknown): string => inspect(value, typeof value === 'string' ? [{}] : []);

const SPECIFIERS: Record<string, (value: unknown) => string> = {
  s: (value) => inspect(value),
  d: (value) =>
    toNumber(typeof value === 'boolean' || value === null ? Number(value) : value, Number),
  i: (value) => toNumber(value, parseInt),
  f: (value) => toNumber(value, parseFloat),
  j: (value) => JSON.stringify(value),
  o: quoted,
  O: quoted,
  c: () => '',
};

function format(values: unknown[]): string {
  const [first, ...rest] = values;
  if (typeof first !== 'string' || rest.length === 0)
    return values.map((value) => inspect(value)).join(' ');
  const text = first.replace(/%([sdifjoOc%])/g, (whole, letter: string) => {
    if (letter === '%') return '%';
    return rest.length > 0 ? SPECIFIERS[letter]!(rest.shift()) : whole;
  });
  return [text, ...rest.map((value) => inspect(value))].join(' ');
}

export function captureConsole(send: (report: Report) => void): void {
  let lines = 0;
  let indent = '';
  const counts = new Map<string, number>();
  const timers = new Map<string, number>();
  const printer =
    (level: PrintedLine['level']) =>
    (...values: unknown[]): void => {
      // One line too many tells the page that the output was cut.
      if (lines++ > MAX_LINES) return;
      const text = indent + format(values).replaceAll('\n', `\n${indent}`);
      send({ type: 'print', level, text: text.slice(0, MAX_LINE_LENGTH) });
    };
  const [log, warn, error] = [printer('log'), printer('warn'), printer('error')];
  const headed = (heading: string, [first, ...rest]: unknown[]): unknown[] =>
    typeof first === 'string'
      ? [`${heading}: ${first}`, ...rest]
      : [heading, ...(first === undefined ? [] : [first]), ...rest];
  function group(...label: unknown[]): void {
    if (label.length > 0) log(...label);
    indent += '  ';
  }
  function timeLog(label = 'default', ...values: unknown[]): void {
    const start = timers.get(label);
    if (start === undefined) warn(`No such label '${label}'`);
    else log('%s: %sms', label, (performance.now() - start).toFixed(1), ...values);
  }
  Object.assign(console, {
    log,
    info: log,
    debug: log,
    dir: (value: unknown) => log(quoted(value)),
    table: (value: unknown) => log(value),
    warn,
    error,
    trace: (...values: unknown[]) => error(...headed('Trace', values)),
    assert: (holds: unknown, ...values: unknown[]) =>
      void (holds || error(...headed('Assertion failed', values))),
    group,
    groupCollapsed: group,
    groupEnd: () => void (indent = indent.slice(2)),
    count: (label = 'default') =>
      log('%s: %d', label, counts.set(label, (counts.get(label) ?? 0) + 1).get(label)),
    countReset: (label = 'default') => void counts.delete(label),
    time: (label = 'default') => void timers.set(label, performance.now()),
    timeLog,
    timeEnd: (label = 'default') => void (timeLog(label), timers.delete(label)),
  });
}

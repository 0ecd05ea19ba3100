import { EMBED_DATA_VERSION, type EmbedData } from '../../tracer/report/embed-data/embed-data.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { readJson } from '../../tracer/trace/read-json.ts';

export type FromTrace = (json: unknown, host: HTMLElement) => EmbedData;
export type LoadAnalysis = () => Promise<FromTrace>;

async function download(src: string, signal: AbortSignal): Promise<Uint8Array> {
  const response = await fetch(src, { signal }).catch(() => {
    const hint = location.protocol === 'file:' ? ' A page opened from disk needs it inline.' : '';
    throw new InputError(`Cannot load ${src}.${hint}`);
  });
  if (!response.ok) throw new InputError(`Cannot load ${src}: HTTP ${response.status}.`);
  return new Uint8Array(await response.arrayBuffer());
}

function inlineTrace(host: HTMLElement): string {
  const script = host.querySelector('script[type="application/json"]');
  const json = host.getAttribute('json') ?? (script ?? host).textContent ?? '';
  if (script || host.hasAttribute('json') || json.trimStart().startsWith('{')) return json;
  throw new InputError('No trace: give this element a src, or the trace’s JSON inside it.');
}

/** Only initrace writes this data. Damage that this misses ends in a message, never in a loop. */
function checkEmbedData(data: EmbedData): EmbedData {
  if (data.exhibit !== EMBED_DATA_VERSION) {
    throw new InputError('It was built by another version of initrace than this script.');
  }
  const isOrdered = data.stories.every(({ spans }) =>
    spans.every(({ parent }, index) => parent === undefined || parent < index),
  );
  if (!isOrdered) throw new InputError('Its data is damaged.');
  return data;
}

/** Reads the trace that an element names or holds, and picks what to show of it. */
export async function loadEmbedData(
  host: HTMLElement,
  signal: AbortSignal,
  loadAnalysis: LoadAnalysis,
): Promise<EmbedData> {
  const src = host.getAttribute('src');
  const data = readJson(src ? await download(src, signal) : inlineTrace(host));
  if (data && typeof data === 'object' && 'exhibit' in data)
    return checkEmbedData(data as EmbedData);
  return (await loadAnalysis())(data, host);
}

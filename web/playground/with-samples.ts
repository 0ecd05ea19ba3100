import { el, fill, type Mounted } from '../app/dom.ts';
import { messageView } from '../app/message.ts';
import { messageOf } from '../app/text.ts';
import { fetchSamples } from './assets.ts';
import type { Sample } from './sample.ts';

/** Mounts a page once the samples have arrived. The signal aborts when the page is left. */
export function mountWithSamples(
  container: HTMLElement,
  render: (samples: Sample[], signal: AbortSignal) => void,
): Mounted {
  const life = new AbortController();
  fetchSamples(life.signal)
    .then((samples) => render(samples, life.signal))
    .catch((error: unknown) => {
      if (life.signal.aborted) return;
      const reload = el('button', { class: 'button', onclick: () => location.reload() }, 'Reload');
      const title = 'Cannot load the samples';
      fill(
        container,
        messageView({ tone: 'error', level: 1, title, text: messageOf(error), actions: [reload] }),
      );
    });
  return { destroy: () => life.abort() };
}

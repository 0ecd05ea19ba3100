import { InputError } from '../../tracer/trace/input-error.ts';
import { adoptCss, installStyles } from '../timeline/styles.ts';
import { printable } from '../timeline/text.ts';
import { element } from '../timeline/widgets/dom.ts';
import { embedCss } from './embed-css.ts';
import { hostIsDark, watchHostTheme } from './host-theme.ts';
import { loadEmbedData } from './load.ts';
import { Player } from './player.ts';

/** A function, because `HTMLElement` does not exist while a site is rendered on a server. */
export function createElementClass(): CustomElementConstructor {
  return class TimelineElement extends HTMLElement {
    static observedAttributes = ['src', 'json', 'class', 'class-name', 'step', 'theme'];

    readonly #frame = element('div', 'frame');
    #connection?: AbortController;
    #loading?: AbortController;
    #player?: Player;

    constructor() {
      super();
      const root = this.attachShadow({ mode: 'open' });
      installStyles(root);
      adoptCss(root, embedCss);
      root.append(this.#frame);
    }

    connectedCallback(): void {
      const { signal } = (this.#connection = new AbortController());
      this.#applyTheme();
      watchHostTheme(this, () => this.#applyTheme(), signal);
      // Inline JSON may come later, from the parser or from a framework.
      const content = new MutationObserver(() => this.hasAttribute('src') || this.#reload());
      content.observe(this, { childList: true, characterData: true, subtree: true });
      signal.addEventListener('abort', () => content.disconnect());
      this.#reload();
    }

    disconnectedCallback(): void {
      this.#connection?.abort();
      this.#connection = undefined;
      this.#loading?.abort();
      this.#say('');
    }

    attributeChangedCallback(name: string, before: string | null, after: string | null): void {
      if (!this.#connection || before === after) return;
      if (name === 'theme') this.#applyTheme();
      else if (name === 'step') this.#player?.goTo(this.#step());
      else this.#reload();
    }

    #step(): number | undefined {
      const step = Number.parseInt(this.getAttribute('step') ?? '', 10);
      return Number.isNaN(step) ? undefined : step - 1;
    }

    #applyTheme(): void {
      const theme = this.getAttribute('theme');
      const isDark = theme === 'dark' || (theme !== 'light' && hostIsDark(this));
      this.#frame.dataset.theme = isDark ? 'dark' : 'light';
    }

    #say(text: string, role = 'status'): void {
      this.#player?.destroy();
      this.#player = undefined;
      const message = element('p', 'status', printable(text));
      message.setAttribute('role', role);
      this.#frame.replaceChildren(message);
    }

    #reload(): void {
      this.#loading?.abort();
      const { signal } = (this.#loading = new AbortController());
      if (!this.#player) this.#say('Loading the timeline…');
      this.#load(signal).catch((error: unknown) => {
        if (signal.aborted) return;
        const cause = error instanceof InputError ? error.message : String(error);
        this.#say(`Cannot show this timeline. ${cause}`, 'alert');
      });
    }

    async #load(signal: AbortSignal): Promise<void> {
      // Waiting also lets several attributes change for the price of one load.
      await new Promise((resolve) => {
        if (document.readyState !== 'loading') resolve(undefined);
        else document.addEventListener('DOMContentLoaded', resolve, { signal });
      });
      signal.throwIfAborted();
      const data = await loadEmbedData(this, signal);
      signal.throwIfAborted();
      this.#player?.destroy();
      this.#player = new Player(data);
      this.#applyTheme();
      this.#frame.replaceChildren(this.#player.element);
      this.#player.show();
      this.#player.goTo(this.#step());
    }
  };
}

import { adoptCss, installStyles } from '../timeline/styles.ts';
import { printable } from '../timeline/text.ts';
import { element } from '../timeline/widgets/dom.ts';
import { embedCss } from './embed-css.ts';
import { hostIsDark, watchHostTheme } from './host-theme.ts';
import { loadEmbedData, type LoadAnalysis } from './load.ts';
import { Player, type Start } from './player.ts';

const TAG = 'initrace-timeline';
const PLACE_ATTRIBUTES = ['step', 'member', 'view'];

/** A function, because `HTMLElement` does not exist while a site is rendered on a server. */
function createElementClass(loadAnalysis: LoadAnalysis): CustomElementConstructor {
  return class TimelineElement extends HTMLElement {
    static observedAttributes = [
      'src',
      'json',
      'class',
      'class-name',
      'finding',
      ...PLACE_ATTRIBUTES,
      'theme',
    ];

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
      else if (PLACE_ATTRIBUTES.includes(name)) this.#player?.open(this.#start());
      else this.#reload();
    }

    #start(): Start {
      const text = (name: string): string | undefined => this.getAttribute(name) ?? undefined;
      const step = Number.parseInt(text('step') ?? '', 10);
      return {
        finding: text('finding'),
        step: Number.isNaN(step) ? undefined : step - 1,
        member: text('member'),
        view: (['overview', 'timeline'] as const).find((view) => view === text('view')),
      };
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
        // The analysis is another script, with an InputError class of its own.
        const cause = String(error).replace(/^InputError: /, '');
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
      const data = await loadEmbedData(this, signal, loadAnalysis);
      signal.throwIfAborted();
      this.#player?.destroy();
      this.#player = new Player(data);
      this.#applyTheme();
      this.#frame.replaceChildren(this.#player.element);
      this.#player.open(this.#start());
    }
  };
}

/** Without a DOM, or a second time, it does nothing. */
export function defineElement(loadAnalysis: LoadAnalysis): void {
  if (typeof document !== 'undefined' && globalThis.customElements && !customElements.get(TAG))
    customElements.define(TAG, createElementClass(loadAnalysis));
}

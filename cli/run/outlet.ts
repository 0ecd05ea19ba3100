/** Where `--out`, `--server` and `--open` send one run, while it grows and when it has ended. */
import { Delivery, type Delivered } from '../../tracer/hosts/delivery/deliver.ts';
import { say } from '../../tracer/hosts/session/say.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { reasonOf } from '../../tracer/trace/system-error.ts';
import type { RunFlags } from './flags.ts';
import { writeOutFile } from './out-file.ts';

export class Outlet {
  /** The keys of the findings that were printed while the program ran. */
  readonly told = new Set<string>();
  readonly #flags: Pick<RunFlags, 'out' | 'server' | 'viewer'>;
  readonly #delivery: Delivery;
  #delivered: Delivered = { message: '' };
  /** The page that the user has been told of. */
  #page: string | undefined;

  constructor(flags: Pick<RunFlags, 'out' | 'server' | 'viewer'>) {
    const { out, server, viewer } = flags;
    this.#flags = flags;
    this.#delivery = new Delivery({
      root: process.cwd(),
      server,
      hasCopy: Boolean(out) && !viewer,
    });
  }

  /** The run's name in .initrace/. */
  get id(): string {
    return this.#delivery.id;
  }

  /** Puts the trace so far on the run's page. */
  async update(trace: Trace): Promise<void> {
    this.#delivered = await this.#delivery.send(trace);
    if (!this.#page) await this.#showPage(true);
  }

  async store(trace: Trace): Promise<void> {
    const { out } = this.#flags;
    try {
      if (out) writeOutFile(out, trace);
    } catch (error) {
      throw new InputError(this.#delivery.keep(trace, `${reasonOf(error)} `).message);
    }
    this.#delivered = await this.#delivery.send(trace);
  }

  /** Says where the stored trace is. With `mayOpen`, `--open` opens its page unless it has already. */
  async show(mayOpen: boolean): Promise<void> {
    const { url, message } = this.#delivered;
    if (!url && message) say(message);
    if (this.#flags.out) say(`The trace is in ${this.#flags.out}`);
    await this.#showPage(mayOpen);
  }

  async #showPage(mayOpen: boolean): Promise<void> {
    const { viewer } = this.#flags;
    const page = this.#delivered.url ?? (await viewer?.pageFor(this.id));
    if (!page) return;
    say(`The timeline is at ${page}`);
    if (mayOpen && page !== this.#page) await viewer?.openInBrowser(page);
    this.#page = page;
  }
}

/** The state of one walk: the loading of a module, or one construction. */
import type ts from 'typescript';
import type { Realm } from '../builtins/realm.ts';
import type { Storage } from '../languages/storage.ts';
import type { Loader } from '../modules/loader.ts';
import type { Building, Entry } from '../record/log.ts';
import type { At, Code } from '../values.ts';
import type { Arm, Route } from './branches.ts';
import { Heap } from './heap.ts';

/** How many expressions are evaluated before calls are no longer followed. */
export const BUDGET = {
  /** One construction, or one statement of a module's top level. */
  whole: 20_000,
  /** A call that is not given the object under construction. */
  aside: 300,
  /** A constructor or a method that takes more while modules load is followed twice, and then no more. */
  costly: 500,
};
export const MAX_CALL_DEPTH = 48;
export const MAX_ITERATIONS = 100;
export const MAX_ITEMS = 256;

export class Walk {
  readonly heap = new Heap();
  readonly log: Entry[] = [];
  /** The innermost construction. */
  building: Building | undefined;
  /** The functions that are running, outermost first. */
  readonly calls: Code[] = [];
  /** The call in traced code that is under way. What untraced code does is put down to it. */
  lastCall: At | undefined;
  fuel = BUDGET.whole;
  /** Set if the object is made in another language's order. */
  storage: Storage | undefined;
  /** The innermost construction of a recursion that never ends. */
  overflowing: Building | undefined;
  /** No program makes this construction, so it may come at any time. Cells older than this may have changed. */
  imaginedAt: number | undefined;

  /** How many forks there have been, and those that are open. */
  forks = 0;
  readonly route: Arm['route'] = [];
  /** Arms that have jumped ahead, until the walk gets to where they went. */
  readonly waiting: Arm[] = [];
  /** Above 0 in code whose steps are thrown away. */
  silent = 0;
  /** Above 0 where something other than a fork is in doubt. */
  doubts = 0;
  /** No entry point is known to load this module in this order. */
  isOrderAssumed = false;
  /** The route that this walk was told to take, and those to early reads that it left out. */
  detour: Route | undefined;
  readonly detours = new Map<ts.Node, Route>();

  constructor(
    readonly realm: Realm,
    readonly loader: Loader,
  ) {}

  /** Whether getting here depends on something unknown. */
  get isAssumed(): boolean {
    return this.route.length + this.waiting.length + this.silent + this.doubts > 0;
  }

  /** Whether something may have changed since the modules loaded. */
  isOld({ born }: { born: number }): boolean {
    return this.imaginedAt !== undefined && born < this.imaginedAt;
  }

  /** Two hundred examples may each start the whole application at their top level. */
  metered<Result>(node: Code, run: () => Result): Result {
    if (this.imaginedAt !== undefined) return run();
    const { fuel, loader } = this;
    try {
      return run();
    } finally {
      if (fuel - this.fuel > BUDGET.costly)
        loader.costly.set(node, (loader.costly.get(node) ?? 0) + 1);
    }
  }

  /** Runs code on a budget of its own, which counts towards the whole. */
  within<Result>(budget: number, run: () => Result): Result {
    const kept = Math.max(0, this.fuel - budget);
    this.fuel -= kept;
    try {
      return run();
    } finally {
      this.fuel += kept;
    }
  }
}

// Runs the steps of a call, each for one table, and decides what the failure of one means for the rest.

import type { SeedProblem } from './error.ts';
import { type Skips, StartAgain } from './skips.ts';
import type { Store } from './store.ts';

export class Steps {
  /** The table to name in an error that does not say. */
  current = '';
  readonly skips: Skips | undefined;
  private readonly store: Store;

  /** With `skips`, a table that cannot be filled is noted there, and the others go on. */
  constructor(store: Store, skips: Skips | undefined) {
    this.store = store;
    this.skips = skips;
  }

  orFail<T>(table: string, step: () => Promise<T>): Promise<T> {
    this.current = table;
    return step();
  }

  /** Says whether the step failed, and was undone. One for a table that is skipped already is not run. */
  async orSkip(table: string, step: () => Promise<void>): Promise<boolean> {
    const { skips, store } = this;
    this.current = table;
    if (!skips || !store.orUndo) return step().then(() => false);
    const fault = skips.has(table) ? undefined : await store.orUndo(step);
    if (fault) skips.add(table, fault.error);
    if (fault?.isTotal) throw new StartAgain();
    return fault !== undefined;
  }

  skip(table: string, problem: SeedProblem): void {
    if (!this.skips) throw problem;
    this.skips.add(table, problem);
  }
}

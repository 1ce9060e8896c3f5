// The tables that a call gives up on, where it is to fill as many as it can. They are remembered from pass to pass.

import { messageOf } from '../util/text.ts';
import { type SeedFailure, SeedProblem } from './error.ts';

/** Thrown when what was written has to be undone, and a further pass will get further. */
export class StartAgain extends Error {
  constructor() {
    super('a table failed too late to be skipped, and what was written could not be undone to start again');
  }
}

export interface Skipped {
  readonly table: string;
  readonly reason: string;
}

export class Skips {
  private readonly failures = new Map<string, SeedFailure>();
  /** The name of each table that has been opened, by its id. */
  private readonly names = new Map<string, string>();

  has(table: string): boolean {
    return this.failures.has(table);
  }

  introduce(table: string, id: string): void {
    this.names.set(id, table);
  }

  /** A table that asks to start again gets another chance. */
  add(table: string, error: unknown): void {
    if (error instanceof StartAgain) return;
    const failure = error instanceof SeedProblem ? error.failure : { problem: messageOf(error), cause: error };
    this.failures.set(table, { ...failure, table });
  }

  /** The tables that failed themselves come before those that only require one. */
  list(): SeedFailure[] {
    const all = [...this.failures.values()].map((failure) => {
      const parent = this.names.get(failure.emptyParent ?? '');
      if (parent === undefined || !this.has(parent)) return { ...failure, emptyParent: undefined };
      return { ...failure, problem: `it requires "${parent}", which was skipped` };
    });
    return all.toSorted((a, b) => Number(a.emptyParent !== undefined) - Number(b.emptyParent !== undefined));
  }
}

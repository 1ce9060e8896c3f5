// Rolling back to a savepoint undoes every statement since, whoever sent it. So while a call runs in the caller's
// transaction, the caller's other statements wait for it. Those of its hooks are part of the call.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Knex } from 'knex';

/** A hook that takes this many milliseconds may be waiting for one of the statements that wait for it. */
const SLOW_HOOK = 250;
const READS = ['select', 'first', 'pluck', 'columnInfo'];

const hookOf = new AsyncLocalStorage<Turns>();
/** The storage slows every promise of the process, so it is switched off when no call needs it. */
let holders = 0;

type Send = (connection: unknown, statement: { method?: string } | string, ...rest: unknown[]) => unknown;

/** The clients of a transaction and of those around it, which all use one connection. */
function clientsOf(knex: Knex | undefined): Record<string, Send>[] {
  return knex ? [knex.client, ...clientsOf((knex as Knex.Transaction).parentTransaction)] : [];
}

export class Turns {
  /** Whether a statement that is not the call's own had to be let through, and may have changed something. */
  isShared = false;
  private isHeld = false;
  private slowHooks = 0;
  private waiting: (() => void)[] = [];

  /** Runs some work while the transaction's other statements wait. */
  async hold<T>(transaction: Knex, work: () => Promise<T>): Promise<T> {
    const restores = clientsOf(transaction).flatMap((client) =>
      ['query', 'stream'].map((name) => this.delay(client, name)),
    );
    [this.isHeld, this.isShared] = [true, false];
    holders++;
    try {
      return await work();
    } finally {
      for (const restore of restores) restore();
      if (--holders === 0) hookOf.disable();
      this.isHeld = false;
      this.release();
    }
  }

  private delay(client: Record<string, Send>, method: string): () => void {
    const original = client[method] as Send;
    client[method] = (connection, statement, ...rest) => {
      const send = (): unknown => original.call(client, connection, statement, ...rest);
      if (hookOf.getStore() === this) return send();
      return new Promise((resolve) => {
        this.waiting.push(() => {
          this.isShared ||= this.isHeld && !READS.includes(Object(statement).method);
          resolve(send());
        });
        if (this.slowHooks > 0) this.release();
      });
    };
    return () => {
      client[method] = original;
    };
  }

  private release(): void {
    for (const send of this.waiting.splice(0)) send();
  }

  /** The user's function, with the right to use the transaction. */
  hook<Hook extends (...given: never[]) => unknown>(hook: Hook | undefined): Hook | undefined {
    const wrapped = async (...given: never[]): Promise<unknown> => {
      if (!this.isHeld) return hook?.(...given);
      let isSlow = false;
      const timer = setTimeout(() => {
        isSlow = true;
        this.slowHooks++;
        this.release();
      }, SLOW_HOOK);
      try {
        // A query that the hook returns starts only when it is awaited, which has to happen in here.
        return await hookOf.run(this, async () => await hook?.(...given));
      } finally {
        clearTimeout(timer);
        if (isSlow) this.slowHooks--;
      }
    };
    return hook && (wrapped as Hook);
  }
}

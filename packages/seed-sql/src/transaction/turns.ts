// Rolling back to a savepoint undoes every statement since, whoever sent it. So while a call runs in the caller's
// transaction, the caller's other statements wait for it. Those of its hooks are part of the call.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Knex } from 'knex';

/** A hook that takes this many milliseconds may be waiting for one of the statements that wait for it. */
const SLOW_HOOK = 250;
const WAITS_FOR_ITSELF =
  'a hook has started it in the transaction of its own call, which has to end first. Seed this before or after that call';
const READS = ['select', 'first', 'pluck', 'columnInfo'];
/** A query may write in a `with`, or through a function. */
const MAY_WRITE = /^\s*with\b|[\w"`](?<!count)\(/i;

/** The hook that is running, with a signal that it has become slow. */
const hookOf = new AsyncLocalStorage<{ readonly turns: Turns; readonly slow: AbortSignal }>();
/** The storage slows every promise of the process, so it is switched off when no call needs it. */
let holders = 0;

/** Knex sends the statements that begin and end its transactions as plain texts. */
type Statement = { readonly method?: string; readonly sql?: string } | string;
type Send = (connection: unknown, statement: Statement, ...rest: unknown[]) => unknown;

const isRead = (statement: Statement): boolean =>
  typeof statement !== 'string' && READS.includes(statement.method ?? '') && !MAY_WRITE.test(statement.sql ?? '');

/** A transaction and those around it, which all use one connection. */
export function withEnclosing(knex: Knex | undefined): Knex.Transaction[] {
  const transaction = knex as Knex.Transaction | undefined;
  return transaction ? [transaction, ...withEnclosing(transaction.parentTransaction)] : [];
}

/** Aborts if the code that asks is a hook, and that has become slow. */
export const slowHookSignal = (): AbortSignal | undefined => hookOf.getStore()?.slow;

export class Turns {
  /** Whether a statement that is not the call's own had to be let through, and may have changed something. */
  isShared = false;
  /** Whether the caller's commit is waiting. Knex takes the transaction for ended by then, but it is still open. */
  isCommitWaiting = false;
  private isHeld = false;
  private slowHooks = 0;
  private waiting: (() => void)[] = [];

  /** Runs some work while the transaction's other statements wait. */
  async hold<T>(transaction: Knex, work: () => Promise<T>): Promise<T> {
    const restores = withEnclosing(transaction).flatMap((one) =>
      ['query', 'stream'].map((name) => this.delay(one, name)),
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

  private delay(transaction: Knex.Transaction, method: string): () => void {
    const client = transaction.client as unknown as Record<string, Send>;
    const original = client[method] as Send;
    client[method] = (connection, statement, ...rest) => {
      const isEnd = typeof statement === 'string';
      // Knex gives a rollback five seconds, and then hands the connection to another user.
      if (
        (isEnd && statement.startsWith('ROLLBACK')) ||
        hookOf.getStore()?.turns === this ||
        transaction.isCompleted()
      ) {
        if (isEnd) this.release();
        return original.call(client, connection, statement, ...rest);
      }
      this.isCommitWaiting ||= isEnd;
      return new Promise((resolve) => {
        this.waiting.push(() => {
          this.isShared ||= this.isHeld && !isRead(statement);
          // The transaction's own method would refuse what was sent before a commit, and the commit too.
          const send: Send = transaction.isCompleted() ? Object.getPrototypeOf(client)[method] : original;
          resolve(send.call(client, connection, statement, ...rest));
        });
        if (this.slowHooks > 0) this.release();
      });
    };
    return () => {
      client[method] = original;
    };
  }

  private release(): void {
    this.isCommitWaiting = false;
    for (const send of this.waiting.splice(0)) send();
  }

  /** The user's function, with the right to use the transaction. */
  hook<Hook extends (...given: never[]) => unknown>(hook: Hook | undefined): Hook | undefined {
    const wrapped = async (...given: never[]): Promise<unknown> => {
      if (!this.isHeld) return hook?.(...given);
      const slow = new AbortController();
      const timer = setTimeout(() => {
        slow.abort(new Error(WAITS_FOR_ITSELF));
        this.slowHooks++;
        this.release();
      }, SLOW_HOOK);
      try {
        // A query that the hook returns starts only when it is awaited, which has to happen in here.
        return await hookOf.run({ turns: this, slow: slow.signal }, async () => await hook?.(...given));
      } finally {
        clearTimeout(timer);
        if (slow.signal.aborted) this.slowHooks--;
      }
    };
    return hook && (wrapped as Hook);
  }
}

// Makes an abort end a statement that is under way, such as one that waits for a lock.
import type { Dialect } from '../dialects/dialect.ts';

/** A request to cancel is lost if it gets to the server before the statement, so it is repeated after so many milliseconds. */
const REPEAT = 200;
/** So many requests are made before the connection is given up, where it may be. */
const MOST_REQUESTS = 10;
const CANCEL_PATIENCE = 1000;

export class Interruption {
  /** Whether the work was left behind, with a statement that may still be under way. */
  isAbandoned = false;
  private readonly signal: AbortSignal | undefined;
  private isArmed = false;

  constructor(signal: AbortSignal | undefined) {
    this.signal = signal;
  }

  /** Throws if no further statement of the work may be sent. */
  check(): void {
    if (this.isArmed) this.signal?.throwIfAborted();
  }

  async during<T>({ cancel }: Dialect, mayAbandon: boolean, work: () => Promise<T>): Promise<T> {
    const { signal } = this;
    if (!signal || !cancel) return work();
    signal.throwIfAborted();
    let onAbort = (): void => {};
    const aborted = new Promise<boolean>((resolve) => {
      onAbort = () => resolve(false);
    });
    signal.addEventListener('abort', onAbort);
    this.isArmed = true;
    const working = work();
    const ended = Promise.allSettled([working]).then(() => true);
    let hasEnded: boolean | undefined = await Promise.race([ended, aborted]);
    signal.removeEventListener('abort', onAbort);
    for (let requests = 0; !hasEnded && (requests < MOST_REQUESTS || !mayAbandon); requests++) {
      // Most statements end by themselves. The request is waited for, so that it cannot hit the rollback.
      hasEnded = await within(requests === 0 ? 20 : REPEAT, ended);
      if (!hasEnded) await within(CANCEL_PATIENCE, cancel());
    }
    this.isAbandoned = this.isArmed = !hasEnded;
    if (!hasEnded) throw signal.reason;
    return working;
  }
}

/** What a promise gives, unless it fails or takes too long. */
function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), milliseconds);
  });
  return Promise.race([promise.catch(() => undefined), late]).finally(() => clearTimeout(timer));
}

/** Waits for something until a signal aborts. If it comes only after that, it is handed to `giveBack`. */
export function unlessAborted<T>(
  coming: Promise<T>,
  signal: AbortSignal | undefined,
  giveBack: (late: T) => unknown,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener('abort', onAbort);
    if (signal?.aborted) onAbort();
    coming
      .then((value) => (signal?.aborted ? giveBack(value) : resolve(value)))
      .catch(reject)
      .finally(() => signal?.removeEventListener('abort', onAbort));
  });
}

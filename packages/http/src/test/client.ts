// Sends one request at a time, and notes all that the service does meanwhile.
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';
import { messageOf, type Validation, whileWatchingJoi } from '@joinery/core/adapter/schemas';
import type { Application } from '../application.ts';
import { type Answer, type Observer, type Transport, transportTo } from './transport.ts';
import type { Draft, Wire } from './wire.ts';

export interface Judged extends Validation {
  readonly error: Error | undefined;
}

/** A request, and what came of it. */
export interface Exchange {
  readonly draft: Draft;
  readonly wire: Wire;
  /** Absent if none came, and then `silence` says why. */
  answer?: Answer;
  silence?: string;
  /** The answer's JSON. */
  body?: unknown;
  readonly validations: Judged[];
  /** The first error that the framework was handed. */
  error?: unknown;
  /** What was thrown or rejected with nobody to catch it. It may come after the answer. */
  readonly uncaught: unknown[];
}

const EVENTS = ['unhandledRejection', 'uncaughtException'];
/** How long a request is still waited for after an error of its own went uncaught, and how long late errors are at the end. */
const GRACE = 100;

function jsonIn({ text, headers }: Answer): unknown {
  try {
    return String(headers['content-type']).includes('json') ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

export class Client implements Observer {
  private transport: Transport | undefined;
  private readonly timeout: number;
  private readonly context = new AsyncLocalStorage<Exchange | undefined>();
  private current: Exchange | undefined;
  private hurry: () => void = () => {};

  constructor(timeout: number) {
    this.timeout = timeout;
  }

  within<T>(work: () => T): T {
    return this.context.run(this.current, work);
  }

  readonly noteError = (error: unknown): void => {
    if (this.current) this.current.error ??= error;
  };

  parseQuery(text: string): unknown {
    return this.transport?.parseQuery(text);
  }

  async send(draft: Draft, wire: Wire): Promise<Exchange> {
    const transport = this.transport as Transport;
    const exchange: Exchange = { draft, wire, validations: [], uncaught: [] };
    let timer: NodeJS.Timeout | undefined;
    const givenUp = new Promise<string>((resolve) => {
      const wait = (time: number): void => {
        clearTimeout(timer);
        timer = setTimeout(resolve, time, `no answer within ${time} ms`);
      };
      wait(this.timeout);
      this.hurry = () => wait(GRACE);
    });
    this.current = exchange;
    const outcome = await Promise.race([transport.send(wire).catch(messageOf), givenUp]);
    this.current = undefined;
    clearTimeout(timer);
    if (typeof outcome !== 'string') return Object.assign(exchange, { answer: outcome, body: jsonIn(outcome) });
    transport.abandon();
    return Object.assign(exchange, { silence: outcome });
  }

  /** The process's own listeners would end it, or fail the whole test run. They get only what is no request's doing. */
  private catchUncaught(onLate: (exchange: Exchange) => void): () => void {
    // Under Jest, `process` is a copy that gets no events.
    const real: NodeJS.EventEmitter = runInThisContext('process');
    const restorers = EVENTS.map((event) => {
      const others = real.rawListeners(event) as ((...args: unknown[]) => void)[];
      const listener = (error: unknown, ...rest: unknown[]): void => {
        // A promise keeps its request's context, so a rejection without one is a background job's. A callback may lose it.
        const exchange = this.context.getStore() ?? (event === 'uncaughtException' ? this.current : undefined);
        if (!exchange && others.length === 0) throw error;
        if (!exchange) return void others.map((other) => other(error, ...rest));
        exchange.uncaught.push(error);
        if (exchange === this.current) this.hurry();
        else onLate(exchange);
      };
      real.removeAllListeners(event).on(event, listener);
      return () => others.reduce((all, other) => all.on(event, other), real.off(event, listener));
    });
    return () => restorers.map((restore) => restore());
  }

  /** Connects for as long as some work takes. `onLate` is told of an uncaught error that comes after its request is over. */
  async during(
    application: Application,
    work: () => Promise<void>,
    onLate: (exchange: Exchange) => void,
  ): Promise<void> {
    this.transport = await transportTo(application, this);
    const restore = this.catchUncaught(onLate);
    const after = (validation: Validation, error: Error | undefined): void =>
      void this.current?.validations.push({ ...validation, error });
    try {
      await whileWatchingJoi({ after }, work);
      await sleep(GRACE);
    } finally {
      await this.transport.close();
      restore();
      this.context.disable();
    }
  }
}

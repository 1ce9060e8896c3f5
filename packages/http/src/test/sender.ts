// Sends the requests of one route, and keeps count of what came of them.
import type { Route } from '@joinery/core/adapter/schemas';
import { PARTS } from '../route.ts';
import type { Case } from './cases.ts';
import type { Exchange } from './client.ts';
import type { RouteReport } from './report.ts';
import type { Run } from './run.ts';
import { refusalIn, succeeded } from './verdict.ts';
import { type Draft, wireOf } from './wire.ts';

const MOST_SILENCES = 2;

const HINTS: Record<number, string | undefined> = {
  401: 'It needs a login: add one to actors.',
  403: 'No actor may do this: add one who may.',
  404: 'No id that it knows was found: add one to values.',
  429: 'Turn off the rate limit for tests.',
};

/** What a report may say of a route, the least telling first. */
const REASONS = ['no value', 'nobody', '401', '403', 'unreached', 'refused', 'budget', 'silence'] as const;
type Reason = (typeof REASONS)[number];

export interface Outcome {
  readonly exchange: Exchange;
  /** Whether it shows a fault whose cause was not known. */
  readonly isNewFault: boolean;
}

export class Sender {
  private readonly route: Route;
  private readonly run: Run;
  private requests = 0;
  private refused = 0;
  private silences = 0;
  private isReached = false;
  private isStale = false;
  private readonly reasons = new Map<Reason, string>();

  constructor(route: Route, run: Run) {
    this.route = route;
    this.run = run;
  }

  get mayGoOn(): boolean {
    return this.silences < MOST_SILENCES && this.run.hasTime();
  }

  note(reason: Reason, text: string): void {
    if (this.isStale) this.forgetObstacles();
    if (!this.reasons.has(reason)) this.reasons.set(reason, text);
  }

  /** What stood in the way of earlier tries counts only until something else does. */
  startOver(): void {
    this.isStale = true;
  }

  private forgetObstacles(): void {
    this.isStale = false;
    for (const reason of REASONS.slice(0, REASONS.indexOf('refused'))) this.reasons.delete(reason);
  }

  async send(draft: Draft, actor: string | undefined, sent: Case): Promise<Outcome | undefined> {
    const { run, route } = this;
    const own = run.actors.headersOf(actor);
    const whole = { ...draft, headers: { ...draft.headers, ...own } };
    const wire = wireOf(whole);
    if (!wire || !this.mayGoOn) return undefined;
    this.requests++;
    const exchange = await run.client.send(whole, wire);
    const isNewFault = run.judge({ route, exchange, sent, secretHeaders: Object.keys(own) });
    if (succeeded(exchange)) this.isReached = true;
    else if (exchange.answer && sent.isValid) this.noteRefusal(exchange, exchange.answer.status, actor);
    else if (!exchange.answer && exchange.uncaught.length === 0) this.noteSilence(exchange);
    return { exchange, isNewFault };
  }

  private noteSilence({ silence }: Exchange): void {
    this.silences++;
    this.note('silence', `A request got ${silence?.startsWith('no ') ? '' : 'no answer: '}${silence}.`);
  }

  private noteRefusal(exchange: Exchange, status: number, actor: string | undefined): void {
    if (this.isReached && status >= 500) return;
    if (this.isReached) {
      this.refused++;
      this.note('refused', refusalIn(exchange));
      return;
    }
    const isNobody = actor === undefined && this.run.actors.names.length > 1;
    const reason = isNobody ? 'nobody' : status === 401 ? '401' : status === 403 ? '403' : 'unreached';
    const hint = status === 401 && actor !== undefined ? 'No actor was let in.' : HINTS[status];
    this.note(reason, `${refusalIn(exchange).replace(/\.?$/, '.')} ${hint ?? ''}`.trim());
  }

  report(): RouteReport {
    const { route, requests, refused, isReached, reasons } = this;
    if (isReached) this.forgetObstacles();
    const reason =
      REASONS.map((one) => reasons.get(one)).findLast(Boolean) ??
      (isReached ? undefined : 'The budget ran out before its turn.');
    return {
      ...{ method: route.method, path: route.path, reached: isReached, requests, refused },
      hasSchema: PARTS.some((part) => route[part]),
      ...(reason !== undefined && { reason: this.run.secrets.masked(reason) }),
    };
  }
}

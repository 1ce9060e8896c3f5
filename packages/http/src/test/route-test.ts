// The tests of one route: finding a request that succeeds, and then changing one thing in it at a time.
import { type Dictionary, isPlainObject, keySchemas, messageOf, type Route } from '@joinery/core/adapter';
import { addSightings, MarkReader, markOf, markOfKey } from '../find/marks.ts';
import { PARTS, paramsIn, takesBody } from '../route.ts';
import { type Case, casesFor, changed, VALID } from './cases.ts';
import type { Exchange } from './client.ts';
import { type Drafted, Drafter, leavesIn, type Plan } from './drafter.ts';
import type { RouteReport } from './report.ts';
import type { Run } from './run.ts';
import { firstProblem, refusalIn, succeeded } from './verdict.ts';
import { type Draft, wireOf } from './wire.ts';

/** The ways to try, the smallest request first. */
const PLANS: readonly Omit<Plan, 'actor' | 'choice'>[] = [
  { keys: 'required' },
  { keys: 'usual' },
  { keys: 'usual', remembers: true },
  { keys: 'all' },
  { keys: 'required', isInFuture: true },
  { keys: 'required', remembers: true },
  { keys: 'usual', isForm: true },
  { keys: 'usual', isInFuture: true },
];
const PROBE: Case = { trigger: 'the request has only a key that the route does not know', sort: 'valid' };
const MOST_SILENCES = 2;
const MOST_SHRINKS = 8;

const HINTS: Record<number, string | undefined> = {
  401: 'It needs a login: add one to actors.',
  403: 'No actor may do this: add one who may.',
  404: 'No id that it knows was found: add one to values.',
  429: 'Turn off the rate limit for tests.',
};

export class RouteTest {
  readonly route: Route;
  /** The plan of a request that succeeded. */
  plan: Plan | undefined;
  private readonly run: Run;
  private readonly drafter: Drafter;
  private readonly tried = new Set<string>();
  /** What was last deleted, which may know how to make another. */
  private lastTarget: Drafted['target'];
  private requests = 0;
  private refused = 0;
  private silences = 0;
  private isReached = false;
  private reason: { readonly text: string; readonly rank: number } | undefined;

  constructor(route: Route, run: Run) {
    this.route = route;
    this.run = run;
    this.drafter = new Drafter(route, run);
  }

  private get mayGoOn(): boolean {
    return this.silences < MOST_SILENCES && this.run.hasTime();
  }

  /** Keeps the most telling reason. That an actor was not let in says less than what the route said to another. */
  private note(text: string, rank: number): void {
    if (rank > (this.reason?.rank ?? -1)) this.reason = { text, rank };
  }

  private drafted(plan: Plan): Drafted | undefined {
    try {
      return this.drafter.next(plan);
    } catch (error) {
      this.note(`No valid request was found. ${messageOf(error)}`, 1);
      return undefined;
    }
  }

  private async send(
    draft: Draft,
    actor: string | undefined,
    sent: Case,
    mayShrink = true,
  ): Promise<Exchange | undefined> {
    const { run, route } = this;
    const own = run.actors.headersOf(actor);
    const whole = { ...draft, headers: { ...draft.headers, ...own } };
    const wire = wireOf(whole);
    if (!wire || !this.mayGoOn) return undefined;
    this.requests++;
    const exchange = await run.client.send(whole, wire);
    const isNew = run.judge({ route, exchange, sent, secretHeaders: Object.keys(own) });
    this.tally(exchange, sent);
    if (isNew && mayShrink) await this.shrink(draft, actor, sent);
    return exchange;
  }

  private tally(exchange: Exchange, { isValid }: Case): void {
    const status = exchange.answer?.status ?? 0;
    if (status === 0 && exchange.uncaught.length === 0) {
      this.silences++;
      this.note(`A request got ${exchange.silence?.startsWith('no ') ? '' : 'no answer: '}${exchange.silence}.`, 9);
    }
    if (succeeded(exchange)) this.isReached = true;
    if (succeeded(exchange) || !isValid || status === 0 || (this.plan && status >= 500)) return;
    if (this.plan) this.refused++;
    if (this.plan) this.note(refusalIn(exchange), 5);
    else
      this.note(
        `${refusalIn(exchange).replace(/\.?$/, '.')} ${HINTS[status] ?? ''}`.trim(),
        status === 401 ? 2 : status === 403 ? 3 : 4,
      );
  }

  /** Sends a failing request again without each key that it can do without. The findings keep the smallest of a cause. */
  private async shrink(first: Draft, actor: string | undefined, sent: Case): Promise<void> {
    const { route } = this;
    if (route.method === 'DELETE' || sent.sort === 'twice') return;
    let draft = first;
    const isKept = (part: string, path: readonly string[]): boolean =>
      part === sent.part &&
      path.every((key, i) => i >= (sent.path?.length ?? 0) || key === String(sent.path?.[i])) &&
      Boolean(sent.path?.length);
    const places = (['query', 'body'] as const).flatMap((part) =>
      [...leavesIn(first[part])].map(([, , path]) => ({ part, path })).filter(({ path }) => !isKept(part, path)),
    );
    const verdictOf = (one: Draft, part: 'query' | 'body'): string | undefined =>
      route[part] && firstProblem(route[part], one[part], route.preferences)?.message;
    let left = MOST_SHRINKS;
    for (const { part, path } of places) {
      const smaller = changed(draft, part, path, undefined);
      if (verdictOf(smaller, part) !== verdictOf(draft, part) || isNeeded(route, part, path) || left-- <= 0) continue;
      const exchange = await this.send(smaller, actor, { ...sent, isValid: false }, false);
      if (exchange && !succeeded(exchange) && (exchange.answer?.status ?? 500) >= 500) draft = smaller;
    }
  }

  /** A handler that validates shows its schemas only to a real request. One with marked parts tells what each is for. */
  private async learnSchemas(plan: Plan): Promise<void> {
    const { route } = this;
    const open = [
      ...(route.query ? [] : ['query' as const]),
      ...(route.body || !takesBody(route) ? [] : ['body' as const]),
    ];
    const base =
      this.run.learns && (route.noSchema || open.includes('body') || (open.length > 0 && route.method === 'GET'))
        ? this.drafted(plan)?.draft
        : undefined;
    const probe = async (keys: readonly string[]): Promise<Exchange | undefined> => {
      const marks = open.map((part) => [
        part,
        { [markOf(part)]: '1', ...Object.fromEntries(keys.map((key) => [key, markOfKey(part, key)])) },
      ]);
      return base && this.send({ ...base, ...Object.fromEntries(marks) }, plan.actor, PROBE, false);
    };
    const reader = new MarkReader(route, base?.params ?? {});
    const sightingsIn = (exchange: Exchange | undefined) =>
      (exchange?.validations ?? []).flatMap((one) => reader.read(one)).filter(({ part }) => !route[part]);
    const first = await probe([]);
    // Keys that were picked from a part show only if they have marks of their own.
    const picked = (first?.validations ?? []).filter(
      (one) =>
        one.error &&
        reader.read(one).every(({ part }) => part === 'params') &&
        (isPlainObject(one.value) || one.value === undefined),
    );
    const keys = picked
      .flatMap(({ schema }) => [...keySchemas(schema).keys()])
      .filter((key) => !paramsIn(route.path).includes(key));
    const sightings = sightingsIn(keys.length > 0 ? await probe(keys) : first);
    if (sightings.length === 0) return;
    addSightings(route, sightings);
    this.drafter.refresh();
  }

  /** Sends the next request of a plan, and remembers what the answer shows. */
  private async sendValid(plan: Plan, { draft, target }: Drafted): Promise<Exchange | undefined> {
    const exchange = await this.send(draft, plan.actor, VALID);
    if (!exchange || !succeeded(exchange)) return exchange;
    const makeAnother = this.route.method === 'POST' ? () => this.repeat(plan) : undefined;
    this.follow(exchange, target);
    if (this.route.method !== 'DELETE')
      this.run.memory.learn(exchange, { actor: plan.actor, makeAnother, isActors: false });
    return exchange;
  }

  private async repeat(plan: Plan): Promise<Exchange | undefined> {
    const drafted = this.drafted(plan);
    return drafted && this.sendValid(plan, drafted);
  }

  /** A request may have deleted its target, or changed the slug that it goes by. */
  private follow(exchange: Exchange, target: Drafted['target']): void {
    const { method, path } = this.route;
    if (!target || !path.endsWith('}') || !succeeded(exchange)) return;
    const name = exchange.draft.params[paramsIn(path).at(-1) as string];
    if (method === 'DELETE') this.run.memory.forget(target, name);
    if (target.makeAnother) this.lastTarget = target;
    const shown = [exchange.body, ...Object.values(Object(exchange.body))].filter(isPlainObject);
    const key = Object.keys(target.fields).find((one) => String(target.fields[one]) === String(name)) ?? '';
    const now = shown.find((one: Dictionary) => one[key])?.[key];
    if (takesBody(this.route) && method !== 'POST' && now !== undefined) target.fields[key] = now;
  }

  /** Looks for a request that succeeds, with each actor in turn. */
  async reach(): Promise<boolean> {
    for (const actor of this.run.actors.names) {
      if (this.plan || !this.mayGoOn) break;
      await this.learnSchemas({ actor, keys: 'required', choice: 0 });
      await this.reachAs(actor);
    }
    if (this.plan && (this.reason?.rank ?? 0) < 5) this.reason = undefined;
    return this.plan !== undefined;
  }

  private async reachAs(actor: string | undefined): Promise<void> {
    let [choice, isLockedOut] = [0, false];
    for (const way of PLANS) {
      // Only a login can still succeed after a 401.
      if ((isLockedOut && !way.remembers) || (way.isForm && !this.route.body)) continue;
      const plan = { ...way, actor, choice: way.remembers ? 0 : choice };
      const drafted = this.drafted(plan);
      const print = JSON.stringify([actor, drafted && wireOf(drafted.draft)]);
      const exchange = drafted && !this.tried.has(print) ? await this.sendValid(plan, drafted) : undefined;
      if (this.route.body || this.route.query || exchange?.answer?.status === 401) this.tried.add(print);
      if (exchange && succeeded(exchange)) {
        this.plan = plan;
        return;
      }
      const status = exchange?.answer?.status;
      isLockedOut ||= status === 401 && !(way === PLANS[0] && (await this.run.renewLogin(actor)));
      if (!exchange || status === 403 || status === 404 || !this.route.body || way.keys === 'all') choice++;
    }
  }

  /** A request like the one that succeeded. For a delete, its target is made anew. */
  private async fresh(plan: Plan): Promise<Drafted | undefined> {
    const drafted = this.drafted(plan);
    const makeAnother = this.lastTarget?.makeAnother;
    if (this.route.method !== 'DELETE' || !makeAnother || drafted?.target?.makeAnother) return drafted;
    await makeAnother();
    return this.drafted(plan);
  }

  async sendCases(): Promise<void> {
    const { plan, route, run } = this;
    const first = plan && (await this.fresh(plan));
    if (!plan || !first) return;
    for (const change of casesFor(route, first, run.examples, Object.keys(run.actors.headersOf(plan.actor)))) {
      const drafted = this.mayGoOn ? await this.fresh(plan) : undefined;
      const draft = drafted && change.apply(drafted.draft);
      const isSameTarget = change.part !== 'params';
      const exchange =
        draft && (await this.send(draft, plan.actor, isSameTarget ? change : { ...change, isValid: false }));
      if (exchange && isSameTarget) this.follow(exchange, drafted?.target);
      if (exchange?.answer?.status === 401 && change.part !== 'headers' && !plan.remembers)
        await run.renewLogin(plan.actor);
    }
    if (route.method === 'POST' || route.method === 'DELETE') await this.sendTwice(plan);
    if (!run.hasTime()) this.note('The budget ran out before all its cases were sent.', 8);
  }

  private async sendTwice(plan: Plan): Promise<void> {
    const drafted = await this.fresh(plan);
    const first = drafted && (await this.sendValid(plan, drafted));
    if (drafted && first && succeeded(first))
      await this.send(drafted.draft, plan.actor, { trigger: 'the same request is sent twice', sort: 'twice' });
  }

  report(): RouteReport {
    const { route, requests, refused, isReached } = this;
    const reason = this.reason?.text ?? (isReached ? undefined : 'The budget ran out before its turn.');
    return {
      ...{ method: route.method, path: route.path, reached: isReached, requests, refused },
      hasSchema: PARTS.some((part) => route[part]),
      ...(reason !== undefined && { reason: this.run.secrets.masked(reason) }),
    };
  }
}

/** Without a required key, a request that is invalid already would be so for a second reason. */
function isNeeded(route: Route, part: 'query' | 'body', path: readonly string[]): boolean {
  const schema = path.reduce((at, key) => at && keySchemas(at).get(key), route[part]);
  return schema?.$_getFlag('presence') === 'required' || route.preferences?.presence === 'required';
}

// The tests of one route: finding a request that succeeds, and then changing one thing in it at a time.
import { isPlainObject, messageOf, type Route } from '@joinery/core/adapter/schemas';
import { addSightings } from '../find/marks.ts';
import { paramsIn, takesBody } from '../route.ts';
import { type Case, type Change, casesFor, VALID } from './cases.ts';
import type { Exchange } from './client.ts';
import { type Drafted, Drafter, type Plan } from './drafter.ts';
import { learnSchemas, mayHideSchemas } from './learn.ts';
import { nounOfParam } from './memory.ts';
import type { Run } from './run.ts';
import { Sender } from './sender.ts';
import { shrink } from './shrink.ts';
import { succeeded } from './verdict.ts';
import { type Draft, wireOf } from './wire.ts';

/** The ways to try, the smallest request first. */
const WAYS: readonly Omit<Plan, 'actor' | 'choice'>[] = [
  { keys: 'required' },
  { keys: 'usual' },
  { keys: 'usual', remembers: true },
  { keys: 'all' },
  { keys: 'required', isInFuture: true },
  { keys: 'required', remembers: true },
  { keys: 'usual', bodyType: 'form' },
  { keys: 'usual', isInFuture: true },
  { keys: 'required', bodyType: 'multipart' },
  { keys: 'required', invents: true },
];
const PROBE: Case = { trigger: 'the request has only a key that the route does not know', sort: 'probe' };
const TWICE: Case = { trigger: 'the same request is sent twice', sort: 'twice' };

export class RouteTest {
  readonly route: Route;
  readonly sender: Sender;
  /** The plan of a request that succeeded, and that request. */
  plan: Plan | undefined;
  private proven: Drafted | undefined;
  private hasTarget = false;
  /** The keys without which a failing request succeeded. */
  private cure: Plan['without'];
  private readonly run: Run;
  private readonly drafter: Drafter;
  /** The requests that got a 401, which would get one again. */
  private readonly lockedOut = new Set<string>();

  constructor(route: Route, run: Run) {
    this.route = route;
    this.run = run;
    this.sender = new Sender(route, run);
    this.drafter = new Drafter(route, run);
  }

  private drafted(plan: Plan): Drafted | undefined {
    try {
      return this.drafter.next(plan);
    } catch (error) {
      this.sender.note('no value', `No valid request was found. ${messageOf(error)}`);
      return undefined;
    }
  }

  /** Makes a target that nothing depends on yet, and that no request has used up. */
  async makeTarget(actor = this.run.actors.names[0]): Promise<void> {
    const makeAnother = this.run.memory.makerFor(this.route.path, actor);
    // What was made for another actor lets them act on it.
    const isForAnother = this.route.method !== 'DELETE' && (await makeAnother?.(true));
    if (!isForAnother) await makeAnother?.();
    this.hasTarget = true;
  }

  private async fresh(plan: Plan): Promise<Drafted | undefined> {
    if (this.route.method === 'DELETE' && !this.hasTarget) await this.makeTarget(plan.actor);
    return this.drafted(plan);
  }

  private async send({ draft, target }: Drafted, actor: string | undefined, sent: Case): Promise<Exchange | undefined> {
    const { exchange, isNewFault } = (await this.sender.send(draft, actor, sent)) ?? {};
    const again = async (smaller: Draft): Promise<Exchange | undefined> =>
      (await this.sender.send(smaller, actor, { ...sent, isValid: false }))?.exchange;
    if (exchange && succeeded(exchange)) this.follow(exchange, target);
    if (isNewFault && sent !== PROBE) this.cure = await shrink(this.route, draft, sent, again);
    return exchange;
  }

  /** A request may have deleted its target, or changed the slug that it goes by. */
  private follow({ draft, body }: Exchange, target: Drafted['target']): void {
    const { method, path } = this.route;
    if (method === 'DELETE') this.hasTarget = false;
    if (!target || !path.endsWith('}')) return;
    const param = paramsIn(path).at(-1) as string;
    const name = String(draft.params[param]);
    const key = Object.keys(target.fields).find((one) => String(target.fields[one]) === name);
    if (method === 'DELETE') this.run.memory.forget(target, nounOfParam(path, param), name);
    if (key === undefined || !takesBody(this.route) || method === 'POST') return;
    const shown = [body, ...Object.values(Object(body))].filter(isPlainObject).find((one) => one[key]);
    if (shown) target.fields[key] = shown[key];
  }

  /** Sends a request of a plan, and remembers what the answer shows. */
  private async sendValid(plan: Plan, drafted: Drafted | undefined, sent = VALID): Promise<Exchange | undefined> {
    const exchange = drafted && (await this.send(drafted, plan.actor, sent));
    if (!exchange || !succeeded(exchange) || this.route.method === 'DELETE') return exchange;
    const another = async (remembers = plan.remembers): Promise<boolean> => {
      const made = await this.sendValid(plan, this.drafted({ ...plan, remembers }), { ...VALID, isValid: false });
      return made !== undefined && succeeded(made);
    };
    const makeAnother = this.route.method === 'POST' ? another : undefined;
    this.run.memory.learn(exchange, { actor: plan.actor, makeAnother, isActors: false });
    return exchange;
  }

  /** Reads a list again, as it may have gained items, or show others to another actor. */
  async readAgain(): Promise<void> {
    for (const actor of this.plan ? this.run.actors.names : []) {
      const plan = { ...(this.plan as Plan), actor };
      await this.sendValid(plan, this.drafted(plan), { ...VALID, isValid: false });
    }
  }

  private async learn(actor: string | undefined): Promise<void> {
    const { route } = this;
    const base = this.run.learns && mayHideSchemas(route) && (await this.fresh({ actor, keys: 'required', choice: 0 }));
    if (!base) return;
    const sightings = await learnSchemas(route, base.draft, (draft) => this.send({ ...base, draft }, actor, PROBE));
    if (sightings.length === 0) return;
    addSightings(route, sightings);
    this.drafter.refresh();
  }

  /** Looks for a request that succeeds, with each actor in turn. */
  async reach(): Promise<void> {
    this.sender.startOver();
    for (const actor of this.run.actors.names) {
      if (this.plan || !this.sender.mayGoOn) return;
      await this.learn(actor);
      await this.reachAs(actor);
    }
  }

  private suits({ bodyType }: Pick<Plan, 'bodyType'>): boolean {
    const { route } = this;
    if (bodyType === 'multipart') return takesBody(route) && !route.bodyType && !route.body;
    return bodyType === undefined || (route.body !== undefined && !route.bodyType);
  }

  /** Keeps the plan if its request succeeds, or would without some keys. */
  private async attempt(plan: Plan, drafted: Drafted | undefined): Promise<Exchange | undefined> {
    // What the service says to a guess is no reason to report.
    const exchange = await this.sendValid(plan, drafted, { ...VALID, isValid: !plan.bodyType && !plan.invents });
    const cured = this.cure && !plan.without && { ...plan, without: this.cure };
    this.cure = undefined;
    if (exchange && succeeded(exchange)) [this.plan, this.proven] = [plan, drafted];
    else if (cured) await this.attempt(cured, this.drafted(cured));
    return exchange;
  }

  private async reachAs(actor: string | undefined): Promise<void> {
    const tried = new Set<string>();
    let [choice, isLockedOut] = [0, false];
    // Only a login can still succeed after a 401.
    for (const way of WAYS.filter((one) => this.suits(one))) {
      const plan = { ...way, actor, choice: way.remembers ? 0 : choice };
      const drafted = isLockedOut && !way.remembers ? undefined : await this.fresh(plan);
      const print = JSON.stringify([this.run.actors.headersOf(actor), drafted && wireOf(drafted.draft)]);
      const exchange = tried.has(print) || this.lockedOut.has(print) ? undefined : await this.attempt(plan, drafted);
      if (this.plan) return;
      const status = exchange?.answer?.status ?? 404;
      (status === 401 ? this.lockedOut : tried).add(print);
      isLockedOut ||= status === 401 && !(way === WAYS[0] && (await this.run.renewLogin(actor)));
      if ([403, 404].includes(status) || !this.route.body || way.keys === 'all') choice++;
    }
  }

  /** Fresh values keep a create from clashing with the last one, but they may be what the service minds. */
  private async sendCase(plan: Plan, change: Change): Promise<void> {
    const isOfTarget = change.part !== 'params';
    const apply = async (base: Drafted | undefined, isValid: boolean): Promise<Exchange | undefined> => {
      const draft = base && change.apply(base.draft);
      const target = isOfTarget ? base?.target : undefined;
      return draft && this.send({ ids: [], draft, target }, plan.actor, { ...change, isValid });
    };
    const [base, faults] = [await this.fresh(plan), this.run.faults];
    const exchange = await apply(base, isOfTarget && change.isValid === true);
    const status = exchange?.answer?.status ?? 0;
    if (status === 401 && change.part !== 'headers' && !plan.remembers) await this.run.renewLogin(plan.actor);
    if (!this.route.body || !isOfTarget || this.route.method === 'DELETE') return;
    const passedJoi = exchange?.validations.every(({ error }) => !error);
    if (this.run.faults > faults && status >= 500) await this.sendControl(plan, base, change);
    else if (status >= 400 && status < 500 && passedJoi && change.sort !== 'unknown id')
      await apply(this.proven, false);
  }

  /** If a request fails without its change too, then the change is not to blame. */
  private async sendControl(plan: Plan, base: Drafted | undefined, { trigger }: Change): Promise<void> {
    const control = await this.sendValid(plan, base, { ...VALID, isValid: false });
    // Where the error is known, it tells the causes apart.
    if ((control?.answer?.status ?? 0) >= 500 && control?.error === undefined) this.run.acquit(this.route, trigger);
  }

  async sendCases(): Promise<void> {
    const { plan, proven, route, run, sender } = this;
    if (!plan || !proven) return;
    for (const change of casesFor(route, proven, run.examples, Object.keys(run.actors.headersOf(plan.actor)))) {
      if (sender.mayGoOn) await this.sendCase(plan, change);
    }
    if (route.method === 'POST' || route.method === 'DELETE') await this.sendTwice(plan);
    if (!run.hasTime()) sender.note('budget', 'The budget ran out before all its cases were sent.');
  }

  private async sendTwice(plan: Plan): Promise<void> {
    const drafted = await this.fresh(plan);
    const first = await this.sendValid(plan, drafted, { ...VALID, isValid: false });
    if (drafted && first && succeeded(first)) await this.send(drafted, plan.actor, TWICE);
  }
}

// One run: what all routes share, and the order that they are tested in.
import type { Seed } from '@joinery/core';
import { chooseSeed, type Dictionary, type Route, type RouteTestOptions } from '@joinery/core/adapter/schemas';
import type { Application } from '../application.ts';
import { paramsIn, shapeOf } from '../route.ts';
import { Actors } from './actors.ts';
import { Examples } from './cases.ts';
import { Client, type Exchange } from './client.ts';
import { faultsIn } from './faults.ts';
import { type Finding, Findings } from './findings.ts';
import { Memory } from './memory.ts';
import type { Report } from './report.ts';
import { RouteTest } from './route-test.ts';
import { Secrets } from './secrets.ts';
import { succeeded } from './verdict.ts';

const DEFAULTS = { timeout: 5000, budget: 120_000 };
/** A route may need what another gives, so those that were not reached are tried again. */
const PASSES = 4;
const MOST_LOGINS = 30;

/** Creates go first, parents before their children. Deletes go last, children first, and then whatever ends a session. */
function turnOf({ method, path }: Route): number {
  const depth = paramsIn(path).length * 10 + Math.min(path.split('/').length, 9);
  if (/log-?out|sign-?out|revoke|deactivate/i.test(path)) return 4000;
  if (method === 'DELETE') return 3999 - depth;
  return depth + (method === 'POST' ? 0 : method === 'GET' ? 1000 : 2000);
}

export class Run {
  readonly seed: Seed;
  readonly client: Client;
  readonly actors: Actors;
  readonly examples: Examples;
  readonly memory = new Memory();
  readonly secrets = new Secrets();
  readonly values: Readonly<Dictionary>;
  readonly used = new Set<string>();
  /** Whether schemas are learned from handlers. Routes that the user gave are taken as they are. */
  readonly learns: boolean;
  private readonly options: RouteTestOptions;
  private readonly findings = new Findings();
  private readonly sources = new WeakMap<Exchange, Omit<Finding, 'fault'>>();
  private readonly deadline: number;
  /** The actors whose login has worked since they last logged in. */
  private readonly accepted = new Set<string>();
  private tests: readonly RouteTest[] = [];
  private logins = 0;
  private isOverBudget = false;

  constructor(options: RouteTestOptions) {
    this.options = options;
    this.seed = chooseSeed(options.seed);
    this.client = new Client(options.timeout ?? DEFAULTS.timeout);
    this.actors = new Actors(options.actors ?? {}, this);
    this.examples = new Examples(this.seed);
    this.values = options.values ?? {};
    this.learns = options.routes?.some((route) => route.noSchema) ?? true;
    this.deadline = performance.now() + (options.budget ?? DEFAULTS.budget);
    this.secrets.addFrom(this.values);
  }

  /** How many causes of failure are known. */
  get faults(): number {
    return this.findings.count;
  }

  hasTime(): boolean {
    this.options.signal?.throwIfAborted();
    this.isOverBudget ||= performance.now() > this.deadline;
    return !this.isOverBudget;
  }

  /** Says whether the exchange shows a fault whose cause is new. */
  judge(source: Omit<Finding, 'fault'>): boolean {
    const { route, exchange, sent, secretHeaders } = source;
    this.sources.set(exchange, source);
    this.secrets.addFrom(exchange.body, exchange.wire.payload ?? '');
    if (sent.part !== 'headers') this.secrets.addFrom(exchange.draft.headers);
    if (succeeded(exchange) && secretHeaders.length > 0)
      this.accepted.add(JSON.stringify(secretHeaders.map((name) => exchange.wire.headers[name])));
    const faults = faultsIn(route, exchange, {
      parseQuery: (text) => this.client.parseQuery(text),
      changed: sent.part === 'params' && this.hasTwin(route) ? undefined : sent.part,
      isGiven: this.options.routes !== undefined,
    });
    return faults.filter((fault) => this.findings.add({ ...source, fault })).length > 0;
  }

  /** A path that one route turns down may be meant for another. */
  private hasTwin(own: Route): boolean {
    return this.tests.some(
      ({ route }) => route !== own && route.method === own.method && shapeOf(route.path) === shapeOf(own.path),
    );
  }

  /** Takes back the faults of a case. */
  acquit(route: Route, trigger: string): void {
    this.findings.remove((one) => one.route === route && one.sent.trigger === trigger);
  }

  /** Logs an actor in again, if a 401 may mean that their session has ended. */
  async renewLogin(actor: string | undefined): Promise<boolean> {
    const hasWorked = this.accepted.delete(JSON.stringify(Object.values(this.actors.headersOf(actor))));
    return hasWorked && this.logins++ < MOST_LOGINS && this.actors.logInAgain(actor);
  }

  /** The lists that a route's ids may be in: `/teams/{id}/members` for `/teams/{id}/members/{userId}/role`. */
  private listsFor({ path }: Route): RouteTest[] {
    const list = shapeOf(path).replace(/\/\{\}[^{]*$/, '');
    return this.tests.filter(({ route }) => route.method === 'GET' && shapeOf(route.path) === list);
  }

  private async reachAll(tests: readonly RouteTest[], step: () => void): Promise<void> {
    let left = tests;
    for (let pass = 0; pass < PASSES && left.length > 0; pass++) {
      for (const test of left) {
        for (const list of pass > 0 ? this.listsFor(test.route) : []) await list.readAgain();
        if (pass > 0 && test.route.method !== 'GET' && paramsIn(test.route.path).length > 0) await test.makeTarget();
        await test.reach();
        if (pass === 0) step();
      }
      const unreached = left.filter(({ plan }) => !plan);
      left = unreached.length < left.length || pass === 0 ? unreached : [];
    }
  }

  private async testAll(tests: readonly RouteTest[]): Promise<void> {
    let done = 0;
    const step = (): void => this.options.onProgress?.({ done: ++done, total: tests.length * 2 });
    for (const name of this.actors.names) if (name !== undefined) await this.actors.logIn(name);
    const inOrder = tests.toSorted((a, b) => turnOf(a.route) - turnOf(b.route));
    const [harmless, last] = [
      inOrder.filter(({ route }) => turnOf(route) < 3000),
      inOrder.filter(({ route }) => turnOf(route) >= 3000),
    ];
    await this.reachAll(harmless, step);
    // Reads come before the cases that fill the database with odd values, which a list might then trip over.
    for (const test of harmless.toSorted(
      (a, b) => Number(b.route.method === 'GET') - Number(a.route.method === 'GET'),
    )) {
      await test.sendCases();
      step();
    }
    const laterFirst = (a: Route, b: Route): number =>
      turnOf(a) - turnOf(b) || this.memory.turnOfMaker(b.path) - this.memory.turnOfMaker(a.path);
    for (const test of last.toSorted((a, b) => laterFirst(a.route, b.route))) {
      await this.reachAll([test], step);
      await test.sendCases();
      step();
    }
  }

  async test(application: Application, routes: readonly Route[]): Promise<Report> {
    const tests = routes.map((route) => new RouteTest(route, this));
    this.tests = tests;
    const onLate = (exchange: Exchange): void => {
      const source = this.sources.get(exchange);
      if (source) this.judge(source);
    };
    await this.client.during(application, () => this.testAll(tests), onLate);
    // Some schemas were only learned on the way.
    for (const route of routes) this.secrets.addHeldBy(route);
    const failures = this.findings.failures(this.secrets);
    const unused = Object.keys(this.values).filter((name) => !this.used.has(name));
    const notes = [
      ...(this.isOverBudget
        ? [`The budget of ${this.options.budget ?? DEFAULTS.budget} ms ran out. Raise budget to send the rest.`]
        : []),
      ...unused.map((name) => `values has "${name}", but no request had a parameter or a key of that name.`),
    ];
    return {
      ok: failures.length === 0,
      seed: this.seed,
      routes: tests.map((test) => test.sender.report()),
      failures,
      notes,
    };
  }
}

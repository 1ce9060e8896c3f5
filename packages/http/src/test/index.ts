import {
  aFunction,
  anObject,
  aPositiveCount,
  aSeed,
  type Checks,
  checkOptions,
  didYouMean,
  each,
  must,
  type Route,
  type RouteTestOptions,
} from '@joinery/core/adapter/schemas';
import { applicationOf } from '../application.ts';
import { routesOf } from '../find/index.ts';
import { checkedRoutes, titleOf } from '../route.ts';
import type { Report } from './report.ts';
import { Run } from './run.ts';

const isRegExp = (value: unknown): boolean => typeof Object(value).test === 'function';

const OPTIONS: Checks = {
  routes: must('a list of routes', Array.isArray),
  actors: each((value, name) => {
    // A misplaced value may be a token, so it is not shown.
    if (typeof value !== 'function' && !Object(value).headers)
      throw new TypeError(`${name} must be { headers }, or a function that gives that.`);
  }),
  values: anObject,
  skip: must(
    "a list such as ['POST /payments', /^\\w+ \\/admin/], or a function",
    (value) =>
      typeof value === 'function' ||
      (Array.isArray(value) && value.every((one) => typeof one === 'string' || isRegExp(one))),
  ),
  seed: aSeed,
  timeout: aPositiveCount,
  budget: aPositiveCount,
  onProgress: aFunction,
  signal: must('an AbortSignal', (value) => typeof Object(value).aborted === 'boolean'),
};

/** A route that was meant to be left alone must not be sent writes because of a typing error. */
function withoutSkipped(routes: readonly Route[], skip: RouteTestOptions['skip'] = []): Route[] {
  if (typeof skip === 'function') return routes.filter((route) => !skip(route));
  const names = (one: string | RegExp, route: Route): boolean =>
    [titleOf(route), route.path].some((text) =>
      typeof one === 'string' ? one.replace(/\/:(\w+)/g, '/{$1}') === text : text.search(one) >= 0,
    );
  const stray = skip.find((one) => !routes.some((route) => names(one, route)));
  if (stray !== undefined)
    throw new TypeError(
      `skip names ${String(stray)}, but there is no such route${didYouMean(String(stray), routes.map(titleOf))}.`,
    );
  return routes.filter((route) => !skip.some((one) => names(one, route)));
}

/** A run listens to the whole process, so runs take turns. */
let lastRun: Promise<unknown> = Promise.resolve();

/**
 * Tests every route of an Express or Koa application or a hapi server, in this process. **It sends real writes and
 * deletes, so the application needs a test database.**
 *
 * @example
 * const report = await testRoutes(app, { actors: { admin: { headers: { authorization: `Bearer ${token}` } } } });
 * if (!report.ok) console.log(formatReport(report));
 */
export async function testRoutes(app: object, options: RouteTestOptions = {}): Promise<Report> {
  const application = applicationOf(app);
  checkOptions(options, OPTIONS);
  const choose = (all: Route[]): Route[] => {
    if (all.length > 0) return withoutSkipped(all, options.skip);
    throw new Error(
      'The application has no routes that could be found. Add them before this call, or pass them as { routes }.',
    );
  };
  const routes = choose(options.routes ? checkedRoutes(options.routes) : await routesOf(app));
  const run = lastRun.then(() => new Run(options).test(application, routes));
  lastRun = run.catch(() => {});
  return run;
}

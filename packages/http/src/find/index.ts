import type { Route } from '@joinery/core/adapter/schemas';
import { applicationOf } from '../application.ts';
import { PARTS, titleOf } from '../route.ts';
import { expressRoutes } from './express.ts';
import { hapiRoutes } from './hapi.ts';
import { koaRoutes } from './koa.ts';
import type { Permission } from './trial.ts';

/** A route may be declared twice, as when one declaration only validates. */
function merged(routes: readonly Route[]): Route[] {
  const byTitle = new Map<string, Route>();
  for (const route of routes) {
    const whole = { ...route, ...byTitle.get(titleOf(route)) };
    if (PARTS.some((part) => whole[part])) delete whole.noSchema;
    byTitle.set(titleOf(route), whole);
  }
  return [...byTitle.values()];
}

async function findRoutes(app: object, mayCall: Permission): Promise<Route[]> {
  const found = applicationOf(app);
  if (found.framework === 'hapi') return hapiRoutes(found.app, mayCall);
  return merged(await (found.framework === 'koa' ? koaRoutes(found.app, mayCall) : expressRoutes(found.app, mayCall)));
}

/** The routes that `choose` keeps. It chooses before any step is called, so no step of another route ever is. */
export async function chosenRoutesOf(app: object, choose: (routes: Route[]) => Route[]): Promise<Route[]> {
  const unfinished = new Set<string>();
  const chosen = choose(await findRoutes(app, (route) => !unfinished.add(titleOf(route))));
  const titles = new Set(chosen.map(titleOf));
  if (!chosen.some((route) => unfinished.has(titleOf(route)))) return chosen;
  const finished = await findRoutes(app, (route) => titles.has(titleOf(route)));
  return choose(finished).filter((route) => titles.has(titleOf(route)));
}

/**
 * **A validating step that cannot be copied is called, up to its validation, so what it does before that happens.** Such
 * a step reaches its schema through `super`, `import()` or the `this` of an arrow function. Other steps
 * run only as copies that can change nothing, and no handler runs.
 *
 * Gives the routes of an Express or Koa application or a hapi server, with their Joi schemas. A route for which it found
 * no schema has `noSchema: true`.
 *
 * @example
 * for (const { method, path, body } of await routesOf(app)) console.log(method, path, body?.describe());
 */
export function routesOf(app: object): Promise<Route[]> {
  return findRoutes(app, () => true);
}

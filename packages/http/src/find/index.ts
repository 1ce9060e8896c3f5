import type { Route } from '@joinery/core/adapter/schemas';
import { applicationOf } from '../application.ts';
import { PARTS, titleOf } from '../route.ts';
import { expressRoutes } from './express.ts';
import { hapiRoutes } from './hapi.ts';
import { koaRoutes } from './koa.ts';
import { ownerFinder } from './owners.ts';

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

/**
 * **A getter that a validating step reads is run, and a module that it loads is loaded.** The step itself runs only as a
 * copy that can change nothing, and no handler runs.
 *
 * Gives the routes of an Express or Koa application or a hapi server, with their Joi schemas. A route for which it found
 * no schema has `noSchema: true`.
 *
 * @example
 * for (const { method, path, body } of await routesOf(app)) console.log(method, path, body?.describe());
 */
export async function routesOf(app: object): Promise<Route[]> {
  const [found, ownerOf] = [applicationOf(app), ownerFinder()];
  if (found.framework === 'hapi') return hapiRoutes(found.app, ownerOf);
  return merged(await (found.framework === 'koa' ? koaRoutes(found.app, ownerOf) : expressRoutes(found.app, ownerOf)));
}

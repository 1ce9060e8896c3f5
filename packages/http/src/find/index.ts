import type { Route } from '@joinery/core/adapter';
import { applicationOf } from '../application.ts';
import { PARTS, titleOf } from '../route.ts';
import { expressRoutes } from './express.ts';
import { hapiRoutes } from './hapi.ts';
import { koaRoutes } from './koa.ts';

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
 * The routes of an Express or Koa application or a hapi server, with their Joi schemas. It runs no handler. A route for
 * which it found no schema has `noSchema: true`.
 *
 * @example
 * for (const { method, path, body } of await routesOf(app)) console.log(method, path, body?.describe());
 */
export async function routesOf(app: object): Promise<Route[]> {
  const found = applicationOf(app);
  if (found.framework === 'hapi') return hapiRoutes(found.app);
  return merged(await (found.framework === 'koa' ? koaRoutes(found.app) : expressRoutes(found.app)));
}

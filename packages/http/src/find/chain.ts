// From a route's middleware to its schemas. Express and Koa share this.
import type { Route } from '@joinery/core/adapter/schemas';
import type { Middleware } from '../application.ts';
import { contractIn } from '../contract/declared.ts';
import { addSightings, type Sighting } from './marks.ts';
import type { OwnerOf } from './owners.ts';
import { isUnder } from './paths.ts';
import { type Caller, tryValidator } from './trial.ts';
import { uploadsIn } from './uploads.ts';
import { mayValidate } from './validators.ts';

/** A route, and all that a request to it goes through. The last is its handler. */
export interface Chain {
  readonly method: string;
  readonly path: string;
  readonly middleware: readonly Middleware[];
  /** The path as its own router has it. */
  readonly ownPath: unknown;
  /** Where each middleware is mounted. */
  readonly mounted?: readonly Mounted[];
}

/** Middleware for all that lies under a path. */
export interface Mounted {
  readonly prefix: string;
  readonly middleware: Middleware;
}

const ALL_METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

export const mountedOver = (path: string, all: readonly Mounted[]): Middleware[] =>
  all.filter(({ prefix }) => isUnder(path, prefix)).map(({ middleware }) => middleware);

/** Frameworks add HEAD beside GET. A route for every method and any path only says "not found". */
export function methodsOf(given: readonly string[], path: string): string[] {
  const methods = given.map((method) => method.toUpperCase());
  if (methods.length <= ALL_METHODS.length + 2 && !methods.some((method) => method === '_ALL' || method === '*'))
    return methods.filter((method) => method !== 'HEAD' || !methods.includes('GET'));
  return /^\/\{[^/]*\}$/.test(path) ? [] : ALL_METHODS;
}

export interface Reader {
  /** What a middleware says of its route without being called, if it is of a kind that is known. */
  declared(middleware: Middleware, route: Route): Sighting[] | undefined;
  caller(middleware: Middleware, chain: Chain): Caller;
}

export async function routeOf(chain: Chain, reader: Reader, ownerOf: OwnerOf): Promise<Route> {
  const route: Route = { method: chain.method, path: chain.path, ...uploadsIn(chain.middleware.slice(0, -1)) };
  const sightings: Sighting[] = [];
  for (const [i, middleware] of chain.middleware.entries()) {
    const declared = contractIn(middleware, route) ?? reader.declared(middleware, route);
    const needsTrial = !declared && i < chain.middleware.length - 1 && mayValidate(middleware);
    if (needsTrial)
      sightings.push(...(await tryValidator(route, middleware, reader.caller(middleware, chain), ownerOf)));
    else sightings.push(...(declared ?? []));
  }
  addSightings(route, sightings);
  return route;
}

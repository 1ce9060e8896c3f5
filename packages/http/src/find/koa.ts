// The routes of Koa, with @koa/router, koa-router or koa-joi-router.
import type { Dictionary, Route } from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import type { KoaApp, Middleware } from '../application.ts';
import { PARTS, schemaOf } from '../route.ts';
import { type Chain, type Mounted, methodsOf, mountedOver, type Reader, routeOf } from './chain.ts';
import { closureOf } from './closures.ts';
import type { Sighting } from './marks.ts';
import type { OwnerOf } from './owners.ts';
import { joinPaths, pathsOf } from './paths.ts';

interface Layer {
  readonly path: unknown;
  readonly methods: readonly string[];
  readonly stack: readonly Middleware[];
}

/** A route of koa-joi-router. */
interface Declaration {
  readonly meta?: { readonly swagger?: Dictionary } & Dictionary;
  readonly validate?: Dictionary & { readonly output?: Record<string, { readonly body?: object }> };
}

const isFunction = (value: unknown): value is Middleware => typeof value === 'function';

/** The middleware that koa-compose has made one of. */
function flattened(middleware: Middleware): Middleware[] {
  const { middleware: inner } = middleware.router ? ({} as Dictionary) : closureOf(middleware);
  return Array.isArray(inner) && inner.every(isFunction) && !inner.includes(middleware)
    ? inner.flatMap(flattened)
    : [middleware];
}

function chainsOfRouter(layers: readonly Layer[], prefix: string, outer: readonly Mounted[]): Chain[] {
  const mounted = [...outer];
  return layers.flatMap(({ path: ownPath, methods, stack }) =>
    pathsOf(ownPath).flatMap((own) => {
      const [path, all] = [joinPaths(prefix, own), stack.flatMap(flattened)];
      if (methods.length === 0)
        mounted.push(...all.map((middleware) => ({ prefix: path.replace(/\{(\d+|rest)\}$/, ''), middleware })));
      return methodsOf(methods, path).map((method) => ({
        method,
        path,
        ownPath,
        middleware: [...mountedOver(path, mounted), ...all],
      }));
    }),
  );
}

function chainsIn(list: readonly Middleware[], prefix: string, outer: readonly Mounted[]): Chain[] {
  const mounted = [...outer];
  return list.flatMap(flattened).flatMap((middleware) => {
    const layers = (middleware.router as { stack?: Layer[] } | undefined)?.stack;
    if (layers) return chainsOfRouter(layers, prefix, mounted);
    // These are the names that koa-mount has for what it hides.
    const { downstream, prefix: own } = closureOf(middleware);
    if (isFunction(downstream) && typeof own === 'string')
      return chainsIn([downstream], joinPaths(prefix, own), mounted);
    mounted.push({ prefix, middleware });
    return [];
  });
}

/** '200,201' and '200-299' as statuses and classes. A range that is no whole class is taken to be its first status. */
function statusesIn(text: string): string[] {
  return text.split(',').flatMap((range) => {
    const [from = '', to = from] = range.trim().split('-');
    if (from === '*') return ['default'];
    const classes = [1, 2, 3, 4, 5].filter((digit) => digit * 100 >= Number(from) && digit * 100 + 99 <= Number(to));
    return classes.length > 0 ? classes.map((digit) => `${digit}XX`) : [from];
  });
}

function readDeclaration({ meta, validate = {} }: Declaration, route: Route): Sighting[] {
  const { summary, description, tags } = (meta?.swagger ?? meta ?? {}) as Partial<Route>;
  const responses = Object.entries(validate.output ?? {}).flatMap(([statuses, { body }]) =>
    body ? statusesIn(statuses).map((status) => [status, schemaOf(body)]) : [],
  );
  const bodyType = /form|multipart/.exec(String(validate.type))?.[0];
  Object.assign(
    route,
    summary && { summary },
    description && { description },
    tags && { tags },
    bodyType && { bodyType },
  );
  if (responses.length > 0) route.responses = Object.fromEntries(responses);
  return PARTS.flatMap((part) => {
    const given = validate[part === 'headers' ? 'header' : part];
    return given
      ? [{ part, schema: schemaOf(given), preferences: validate.validateOptions as Joi.ValidationOptions }]
      : [];
  });
}

const READER: Reader = {
  declared(middleware, route) {
    const isOwn = ['validator', 'specExposer', 'errorHandler'].includes(middleware.name);
    const { spec, defn } = isOwn
      ? (closureOf(middleware) as Record<string, Dictionary | undefined>)
      : ({} as Record<string, undefined>);
    if (!(spec ?? defn)?.handler) return undefined;
    return middleware.name === 'validator' ? readDeclaration(spec as Declaration, route) : [];
  },
  caller: () => (step, request) => {
    const refuse = (): never => {
      throw new Error('refused');
    };
    const own = Object.assign(request, { header: request.headers });
    const { body: _, ...shared } = own;
    return step(
      { ...shared, request: own, req: own, response: {}, state: {}, throw: refuse, assert() {}, set() {} },
      async () => {},
    );
  },
};

export async function koaRoutes(app: KoaApp, ownerOf: OwnerOf): Promise<Route[]> {
  const routes: Route[] = [];
  for (const chain of chainsIn(app.middleware, '', [])) routes.push(await routeOf(chain, READER, ownerOf));
  return routes;
}

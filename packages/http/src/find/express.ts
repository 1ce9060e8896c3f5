// The routes of Express 4 and 5.
import { type Dictionary, escapeRegex, type Route } from '@joinery/core/adapter/schemas';
import { type ExpressApp, isExpressApp, type Middleware } from '../application.ts';
import { takesBody } from '../route.ts';
import { type Chain, type Mounted, methodsOf, mountedOver, type Reader, routeOf } from './chain.ts';
import { closureOf, sourceOf } from './closures.ts';
import type { OwnerOf } from './owners.ts';
import { fromRegExp, joinPaths, pathsOf } from './paths.ts';

export interface Layer {
  readonly handle: Middleware;
  readonly method?: string;
  readonly route?: { readonly path: unknown; readonly methods: Dictionary; readonly stack: readonly Layer[] };
  /** Where the path is, in router 2.3, in Express 4, and in the closures of router 2.2. */
  readonly rawPath?: unknown;
  readonly regexp?: RegExp;
  readonly keys?: readonly { readonly name: unknown }[];
  readonly matchers?: readonly Middleware[];
}

/** The layers of an application or a router. */
export function layersOf(value: unknown): readonly Layer[] | undefined {
  const router = isExpressApp(value) ? (value.lazyrouter ? value._router : value.router) : value;
  return typeof router === 'function' ? (router as { stack?: Layer[] }).stack : undefined;
}

function prefixesOf({ rawPath, regexp, keys = [], matchers = [] }: Layer): string[] {
  if (rawPath !== undefined) return pathsOf(rawPath);
  if (regexp)
    return fromRegExp(
      regexp,
      keys.map(({ name }) => name),
    );
  return matchers.map(closureOf).flatMap((own) => {
    const names = (own.keys as Layer['keys'])?.map(({ name }) => name);
    return fromRegExp((own.regexp ?? own._path ?? /^/) as RegExp, names);
  });
}

/** express-async-errors wraps every middleware. */
function middlewareOf({ handle }: Layer): Middleware {
  const { fn } = handle.name === 'newFn' ? closureOf(handle) : { fn: undefined };
  return typeof fn === 'function' ? (fn as Middleware) : handle;
}

/** A mounted application is hidden in a function, and so are routers that the service hands its requests to. */
function routersIn(layer: Layer): (readonly Layer[])[] {
  const handle = middlewareOf(layer);
  const own = layersOf(handle);
  if (own || handle.length > 3) return own ? [own] : [];
  const isHandedTo = (name: string): boolean =>
    new RegExp(`\\b${escapeRegex(name)}(\\.handle\\b|\\b(?!\\.))`).test(sourceOf(handle));
  return Object.entries(closureOf(handle)).flatMap(([name, value]) => {
    const layers = layersOf(value);
    return layers && isHandedTo(name) ? [layers] : [];
  });
}

function chainsOfRoute(
  { path: ownPath, methods, stack }: NonNullable<Layer['route']>,
  prefix: string,
  mounted: readonly Mounted[],
): Chain[] {
  return pathsOf(ownPath).flatMap((own) => {
    const path = joinPaths(prefix, own);
    // `route.all(check).get(handler)` is a route for GET alone.
    const named = Object.keys(methods).filter((method, _, all) => method !== '_all' || all.length === 1);
    return methodsOf(named, path).map((method) => {
      const layers = stack.filter(
        (layer) => (layer.method ?? method).toUpperCase() === method && layer.handle.length < 4,
      );
      return {
        method,
        path,
        ownPath,
        mounted: [...mounted, ...layers.map((layer) => ({ prefix, middleware: middlewareOf(layer) }))],
        middleware: [...mountedOver(path, mounted), ...layers.map(middlewareOf)],
      };
    });
  });
}

function chainsIn(
  layers: readonly Layer[],
  prefix: string,
  outer: readonly Mounted[],
  seen: readonly unknown[],
): Chain[] {
  const [mounted, inside] = [[...outer], [...seen, layers]];
  return layers.flatMap((layer) => {
    if (layer.route) return chainsOfRoute(layer.route, prefix, mounted);
    const prefixes = prefixesOf(layer).map((own) => joinPaths(prefix, own));
    const routers = routersIn(layer).filter((inner) => !inside.includes(inner));
    if (routers.length > 0)
      return routers.flatMap((inner) => prefixes.flatMap((own) => chainsIn(inner, own, mounted, inside)));
    if (layer.handle.length < 4)
      mounted.push(...prefixes.map((own) => ({ prefix: own, middleware: middlewareOf(layer) })));
    return [];
  });
}

/** Takes any call in a chain. */
function madeUpResponse(): unknown {
  const response: unknown = new Proxy(
    { locals: {} },
    {
      get(target, name) {
        if (name in target || typeof name !== 'string' || name === 'then') return Reflect.get(target, name);
        return () => response;
      },
    },
  );
  return response;
}

const READER: Reader = {
  declared: () => undefined,
  caller(middleware, { path, ownPath, mounted = [] }) {
    // Express takes the prefix that a middleware is mounted at off the path.
    const baseUrl = mounted.find((one) => one.middleware === middleware)?.prefix.replace(/\/$/, '') ?? '';
    const url = joinPaths(...path.split('/').slice(baseUrl.split('/').length));
    return (step, request) =>
      step(Object.assign(request, { baseUrl, url, path: url, route: { path: ownPath } }), madeUpResponse(), () => {});
  },
};

/** The parsers of body-parser are known by their names. */
function takesOnlyForms({ method, middleware }: Chain): boolean {
  const has = (name: string): boolean => middleware.some((one) => one.name === name);
  return takesBody({ method }) && has('urlencodedParser') && !has('jsonParser');
}

export async function expressRoutes(app: ExpressApp, ownerOf: OwnerOf): Promise<Route[]> {
  const routes: Route[] = [];
  for (const chain of chainsIn(layersOf(app) ?? [], '', [], [])) {
    const route = await routeOf(chain, READER, ownerOf);
    routes.push(takesOnlyForms(chain) ? { ...route, bodyType: route.bodyType ?? 'form' } : route);
  }
  return routes;
}

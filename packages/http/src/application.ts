// Tells which framework an application is of. No framework is imported: these are the parts of each that are used.
import { Server as HttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type Dictionary, hasMethods } from '@joinery/core/adapter/schemas';

export type Middleware = ((...args: unknown[]) => unknown) & Dictionary;

export interface ExpressApp {
  handle(request: IncomingMessage, response: ServerResponse, done: (error?: unknown) => void): void;
  get(setting: string): unknown;
  /** Express 4 has the first, and throws when the second is read. */
  readonly _router?: unknown;
  readonly router: unknown;
  readonly lazyrouter?: unknown;
}

export interface KoaApp {
  readonly middleware: readonly Middleware[];
  callback(): (request: IncomingMessage, response: ServerResponse) => void;
  on(event: 'error', listener: (error: unknown) => void): unknown;
  off(event: 'error', listener: (error: unknown) => void): unknown;
}

export interface HapiServer {
  readonly _core?: { readonly phase?: string };
  table(): { readonly method: string; readonly path: string; readonly settings: Dictionary }[];
  initialize(): Promise<void>;
  inject(request: object): Promise<{
    readonly statusCode: number;
    readonly headers: Record<string, string | string[] | undefined>;
    readonly payload: string;
    readonly request: Dictionary;
  }>;
}

export type Application =
  | { readonly framework: 'express'; readonly app: ExpressApp }
  | { readonly framework: 'koa'; readonly app: KoaApp }
  | { readonly framework: 'hapi'; readonly app: HapiServer };

export const isExpressApp = (value: unknown): value is ExpressApp =>
  typeof value === 'function' && hasMethods(value, 'handle', 'set', 'listen');

function applicationIn(value: unknown): Application | undefined {
  if (isExpressApp(value)) return { framework: 'express', app: value };
  if (hasMethods(value, 'callback', 'use') && Array.isArray(Object(value).middleware))
    return { framework: 'koa', app: value as KoaApp };
  if (hasMethods(value, 'table', 'inject')) return { framework: 'hapi', app: value as HapiServer };
  return value instanceof HttpServer ? applicationIn(value.listeners('request').find(isExpressApp)) : undefined;
}

function cureFor(value: unknown): string {
  if (hasMethods(value, 'then')) return 'It is a promise: await it first.';
  if (typeof value === 'string')
    return 'It is a string. The service runs in this process, so pass the application and not its address.';
  if (Array.isArray(Object(value).stack)) return 'It is a router: mount it on an application first.';
  if (typeof value === 'function') return 'It is a function: if it makes the application, call it.';
  return 'Pass what express(), new Koa() or Hapi.server() returned.';
}

export function applicationOf(value: unknown): Application {
  const found = applicationIn(value);
  if (found) return found;
  throw new TypeError(`Expected an Express or Koa application, or a hapi server. ${cureFor(value)}`);
}

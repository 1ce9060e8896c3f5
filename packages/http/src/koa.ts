// Middleware for Koa. It is for production code, so it loads neither core nor the tester.
import type { ServerResponse } from 'node:http';
import { CONTRACT, type Contract, type ContractOptions } from './contract/declared.ts';
import { type Access, Enforcer, refusalFor, SERVER_ERROR } from './contract/enforcer.ts';
import { headersOf, turnIntoFailure } from './contract/failure.ts';
import { type DocumentSource, siteFor } from './ui/site.ts';

export type { BadResponse, Contract, ContractOptions, Problem } from './contract/declared.ts';

/** The parts of Koa's context that are used. */
interface Context {
  readonly method: string;
  readonly path: string;
  readonly request: object;
  readonly res: ServerResponse;
  status: number;
  body: unknown;
  set(headers: Record<string, string>): void;
}
type Middleware = (context: Context, next: () => Promise<unknown>) => Promise<unknown>;
type Parts = Record<string, unknown>;

const ACCESS: Access<Context> = {
  read: (context, part) => ((part === 'params' ? context : context.request) as Parts)[part],
  write(context, part, value) {
    const request = context.request as Parts;
    if (part === 'params') (context as unknown as Parts).params = value;
    // Koa's setter would turn the query back into text.
    if (part === 'query')
      Object.defineProperty(request, part, { value, writable: true, enumerable: true, configurable: true });
    else request[part] = value;
  },
};

/** Text, bytes and streams are sent as they are. */
const isJson = (body: unknown): boolean =>
  body !== undefined &&
  body !== null &&
  typeof body !== 'string' &&
  !ArrayBuffer.isView(body) &&
  !['pipe', 'getReader', 'arrayBuffer'].some((name) => typeof Object(body)[name] === 'function');

/**
 * Declares a route's parts and responses. It converts the request, or answers 400 with its problems, and turns a JSON
 * response that breaks its schema into a 500. A body parser has to come before it.
 *
 * @example
 * router.post('/users', contract({ body: signUp, responses: { 201: user } }), createUser);
 */
export function contract(declaration: Contract, options: ContractOptions = {}): Middleware {
  const enforcer = new Enforcer(declaration, options, ACCESS);

  async function checked(context: Context, next: () => Promise<unknown>): Promise<void> {
    const before = headersOf(context.res);
    await next();
    if (!isJson(context.body)) return;
    const { status } = context;
    const where = () => ({ method: context.method, path: String((context as unknown as Parts)._matchedRoute ?? '') });
    const body = enforcer.checkResponse(status, context.body, where);
    if (body === SERVER_ERROR) turnIntoFailure(context.res, before);
    context.body = body;
    context.status = body === SERVER_ERROR ? 500 : status;
  }

  const middleware: Middleware = async (context, next) => {
    const found = enforcer.checkRequest(context);
    const problems = found instanceof Promise ? await found : found;
    if (!problems) return enforcer.checksResponses ? checked(context, next) : next();
    context.status = 400;
    context.body = refusalFor(problems);
  };
  return Object.assign(middleware, { [CONTRACT]: enforcer.declared });
}

/**
 * Serves Swagger UI under a path, and the document as `openapi.json` beside it.
 *
 * @example
 * app.use(swaggerUi(() => openapi(app, { title: 'Shop', version: '1.0.0' }), '/docs'));
 */
export function swaggerUi(document: DocumentSource, path = '/docs'): Middleware {
  const [site, root] = [siteFor(document), path.replace(/\/$/, '')];
  return async (context, next) => {
    const isInside = context.method === 'GET' && `${context.path}/`.startsWith(`${root}/`);
    const file = isInside ? await site(context.path.slice(root.length), context.path) : undefined;
    if (!file) return next();
    context.set(file.headers);
    context.body = file.body;
  };
}

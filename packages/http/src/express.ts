// Middleware for Express 4 and 5. It is for production code, so it loads neither core nor the tester.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { CONTRACT, type Contract, type ContractOptions, type Problem } from './contract/declared.ts';
import { type Access, Enforcer, refusalFor, SERVER_ERROR } from './contract/enforcer.ts';
import { headersOf, turnIntoFailure } from './contract/failure.ts';
import { type DocumentSource, siteFor } from './ui/site.ts';

export type { BadResponse, Contract, ContractOptions, Problem } from './contract/declared.ts';

type Next = (error?: unknown) => void;
/** It says no more of a request than Node does, so that the route's own types are kept. */
type Middleware = (request: IncomingMessage, response: ServerResponse, next: Next) => void;
type Request = IncomingMessage &
  Record<string, unknown> & { readonly baseUrl?: string; readonly route?: { readonly path: unknown } };
type Response = ServerResponse & Record<'json' | 'jsonp', (body: unknown) => unknown>;

const ACCESS: Access<Request> = {
  read: (request, part) => request[part],
  write(request, part, value) {
    // Express 5 has only a getter for the query, which parses it anew each time.
    if (part === 'query' && !Object.hasOwn(request, part))
      Object.defineProperty(request, part, { value, writable: true, enumerable: true, configurable: true });
    else request[part as string] = value;
  },
};

/**
 * Declares a route's parts and responses. It converts the request, or answers 400 with its problems, and turns a JSON
 * response that breaks its schema into a 500.
 *
 * @example
 * app.post('/users', contract({ body: signUp, responses: { 201: user } }), createUser);
 */
export function contract(declaration: Contract, options: ContractOptions = {}): Middleware {
  const enforcer = new Enforcer(declaration, options, ACCESS);

  /** `send` hands an object to `json`. Only the first body is checked, as another middleware may send it on the same way. */
  function watchResponse(request: Request, response: Response, before = headersOf(response)): void {
    const { json, jsonp } = response;
    const where = () => ({
      method: request.method ?? '',
      path: `${request.baseUrl ?? ''}${request.route?.path ?? ''}`,
    });
    const checking = (send: Response['json']) => (body: unknown) => {
      Object.assign(response, { json, jsonp });
      try {
        const checked = enforcer.checkResponse(response.statusCode, body, where);
        if (checked === SERVER_ERROR) turnIntoFailure(response, before);
        return send.call(response, checked);
      } catch (error) {
        // Nothing was sent, so the next body is the first.
        watchResponse(request, response, before);
        throw error;
      }
    };
    response.json = checking(json);
    response.jsonp = checking(jsonp);
  }

  function proceed(problems: Problem[] | undefined, request: Request, response: Response, next: Next): void {
    if (problems) {
      response.statusCode = 400;
      response.json(refusalFor(problems));
      return;
    }
    if (enforcer.checksResponses) watchResponse(request, response);
    next();
  }

  function middleware(request: Request, response: Response, next: Next): void {
    const problems = enforcer.checkRequest(request);
    if (problems instanceof Promise) problems.then((found) => proceed(found, request, response, next)).catch(next);
    else proceed(problems, request, response, next);
  }
  return Object.assign(middleware as Middleware, { [CONTRACT]: enforcer.declared });
}

/**
 * Serves Swagger UI, and the document as `openapi.json` beside it.
 *
 * @example
 * app.use('/docs', swaggerUi(() => openapi(app, { title: 'Shop', version: '1.0.0' })));
 */
export function swaggerUi(document: DocumentSource): Middleware {
  const site = siteFor(document);
  const pathIn = (url: unknown): string => String(url).split('?', 1)[0] as string;
  return (request, response, next) => {
    const file =
      request.method === 'GET' ? site(pathIn(request.url), pathIn((request as Request).originalUrl)) : undefined;
    if (file) file.then(({ status, headers, body }) => response.writeHead(status, headers).end(body)).catch(next);
    else next();
  };
}

// Middleware for Express 4 and 5. It is for production code, so it loads neither core nor the tester.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { CONTRACT, type Contract, type ContractOptions, type Problem } from './contract/declared.ts';
import { type Access, Enforcer, refusalFor, SERVER_ERROR } from './contract/enforcer.ts';
import { type DocumentSource, siteFor } from './ui/site.ts';

export type { BadResponse, Contract, ContractOptions, Problem } from './contract/declared.ts';

type Next = (error?: unknown) => void;
/** It says no more of a request than Node does, so that the route's own types are kept. */
type Middleware = (request: IncomingMessage, response: ServerResponse, next: Next) => void;
type Request = IncomingMessage &
  Record<string, unknown> & { readonly baseUrl?: string; readonly route?: { readonly path: unknown } };
type Response = ServerResponse & { json(body: unknown): unknown };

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
 * Declares a route's parts and responses. It converts the request, or answers 400 with each problem, and turns a JSON
 * response that breaks its schema into a 500.
 *
 * @example
 * app.post('/users', contract({ body: signUp, responses: { 201: user } }), createUser);
 */
export function contract(declaration: Contract, options: ContractOptions = {}): Middleware {
  const enforcer = new Enforcer(declaration, options, ACCESS);

  function watchResponse(request: Request, response: Response): void {
    const { json } = response;
    response.json = (body) => {
      response.json = json;
      const where = () => ({
        method: request.method ?? '',
        path: `${request.baseUrl ?? ''}${request.route?.path ?? ''}`,
      });
      const checked = enforcer.checkResponse(response.statusCode, body, where);
      if (checked === SERVER_ERROR) response.statusCode = 500;
      return json.call(response, checked);
    };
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

// A plugin for hapi, which validates routes itself. It is for production code, so it loads neither core nor the tester.
import { type DocumentSource, siteFor } from './ui/site.ts';

interface Request {
  readonly path: string;
  readonly params: { readonly file?: string };
}
interface Response {
  code(status: number): Response;
  header(name: string, value: string): Response;
}

/**
 * A plugin that serves Swagger UI under a path, and the document as `openapi.json` beside it. It asks for no login.
 *
 * @example
 * await server.register(swaggerUi(() => openapi(server, { title: 'Shop', version: '1.0.0' }), '/docs'));
 */
export function swaggerUi(
  document: DocumentSource,
  path = '/docs',
): { name: string; multiple: true; register(server: object): void } {
  const site = siteFor(document);
  async function handler(request: Request, toolkit: { response(body?: unknown): Response }): Promise<Response> {
    const file = await site(request.params.file ?? '', request.path);
    if (!file) return toolkit.response().code(404);
    return Object.entries(file.headers).reduce(
      (response, [name, value]) => response.header(name, value),
      toolkit.response(file.body),
    );
  }
  // `routesOf` passes over a route with this setting.
  const route = {
    method: 'GET',
    path: `${path.replace(/\/$/, '')}/{file?}`,
    handler,
    options: { auth: false, plugins: { joinery: false } },
  };
  return {
    name: 'joinery-swagger-ui',
    multiple: true,
    register: (server) => (server as { route(route: object): void }).route(route),
  };
}

import { aName, type Dictionary, fields, must, type Route } from '@joinery/core/adapter/schemas';
import { routesOf } from '../find/index.ts';
import { checkedRoutes, paramsIn, shapeOf } from '../route.ts';
import { Components } from './components.ts';
import { Converter } from './converter.ts';
import { type Holder, OperationWriter } from './operation.ts';

/** What a document says of the service as a whole. */
export interface OpenApiInfo {
  /** The service's name. */
  readonly title: string;
  /** The version of its API, such as `'1.0.0'`. */
  readonly version: string;
  /** More about the service. */
  readonly description?: string | undefined;
}

const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'OPTIONS', 'HEAD', 'PATCH', 'TRACE'];

/** OpenAPI takes two paths for one if only the names of their parameters differ, so the first one's names are used. */
function pathFor(paths: Dictionary, path: string): string {
  return Object.keys(paths).find((one) => shapeOf(one) === shapeOf(path)) ?? path;
}

function renameParameters(holders: readonly Holder[], from: string, to: string): void {
  for (const holder of holders.filter((one) => one.in === 'path'))
    holder.name = paramsIn(to)[paramsIn(from).indexOf(holder.name as string)];
}

/**
 * **A schema's `custom` rules and default functions run on its examples.** An application's routes are found as `routesOf`
 * does, which runs the getters that a validating step reads, and loads the modules that it loads.
 *
 * Gives an OpenAPI 3.1 document for an application, or for a list of routes. What JSON Schema cannot say is left open, and
 * described in words.
 *
 * @example
 * const document = await openapi(app, { title: 'Shop', version: '1.0.0' });
 */
export async function openapi(
  app: object | readonly Route<object>[],
  info: OpenApiInfo,
): Promise<Record<string, unknown>> {
  must(
    "{ title, version }, such as { title: 'Shop', version: '1.0.0' }",
    (value) => Object(value).title && Object(value).version,
  )(info, "openapi's second argument");
  fields({ title: aName, version: aName, description: aName })(info, 'options');
  const routes = Array.isArray(app) ? checkedRoutes(app) : await routesOf(app);
  const components = new Components();
  const converters = {
    requests: new Converter(components, 'requests'),
    responses: new Converter(components, 'responses'),
  };
  const paths: Record<string, Dictionary> = {};
  const holders: Holder[] = [];
  for (const route of routes.filter(({ method }) => METHODS.includes(method))) {
    const [writer, path] = [new OperationWriter(route, converters), pathFor(paths, route.path)];
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: writer.operation() };
    renameParameters(writer.holders, route.path, path);
    holders.push(...writer.holders);
  }
  for (const { schema } of holders) components.count(schema);
  for (const holder of holders) holder.schema = components.withReferences(holder.schema);
  // The trip through JSON drops what is undefined.
  return JSON.parse(JSON.stringify({ openapi: '3.1.0', info, paths, components: { schemas: components.finished() } }));
}

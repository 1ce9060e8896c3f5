// A handler that validates shows its schemas only to a real request. One with marked parts tells what each is for.
import { isPlainObject, keySchemas, type Route } from '@joinery/core/adapter/schemas';
import { MarkReader, markOf, markOfKey, type Sighting } from '../find/marks.ts';
import { paramsIn, takesBody } from '../route.ts';
import type { Exchange } from './client.ts';
import type { Draft } from './wire.ts';

const openParts = (route: Route): ('query' | 'body')[] => [
  ...(route.query ? [] : ['query' as const]),
  ...(route.body || !takesBody(route) ? [] : ['body' as const]),
];

export const mayHideSchemas = (route: Route): boolean =>
  route.noSchema === true || openParts(route).includes(route.method === 'GET' ? 'query' : 'body');

/** The schemas that the service shows for the parts which the route has none for. */
export async function learnSchemas(
  route: Route,
  base: Draft,
  send: (draft: Draft) => Promise<Exchange | undefined>,
): Promise<Sighting[]> {
  const probe = async (keys: readonly string[]): Promise<Exchange['validations']> => {
    const marks = openParts(route).map((part) => [
      part,
      { [markOf(part)]: '1', ...Object.fromEntries(keys.map((key) => [key, markOfKey(part, key)])) },
    ]);
    return (await send({ ...base, ...Object.fromEntries(marks) }))?.validations ?? [];
  };
  const reader = new MarkReader(route, base.params);
  const first = await probe([]);
  // Keys that were picked from a part show only if they have marks of their own.
  const keys = first
    .filter(({ error, value }) => error && (isPlainObject(value) || value === undefined))
    .filter((one) => reader.read(one).every(({ part }) => part === 'params'))
    .flatMap(({ schema }) => [...keySchemas(schema).keys()])
    .filter((key) => !paramsIn(route.path).includes(key));
  const validations = keys.length > 0 ? await probe(keys) : first;
  return validations.flatMap((one) => reader.read(one)).filter(({ part }) => !route[part]);
}

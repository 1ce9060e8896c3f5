// The file fields of multer, which no schema has.
import type { Route } from '@joinery/core/adapter/schemas';
import type { Middleware } from '../application.ts';
import { closureOf } from './closures.ts';

const isMulter = (value: unknown): value is Middleware =>
  typeof value === 'function' && value.name === 'multerMiddleware';

/** For Koa, multer's own middleware is wrapped in another. */
export function uploadsIn(chain: readonly Middleware[]): Pick<Route, 'bodyType' | 'files'> {
  const multer = chain.flatMap((one) => [one, closureOf(one).middleware]).find(isMulter);
  if (!multer) return {};
  const { setup } = closureOf(multer);
  const { fields } = typeof setup === 'function' ? closureOf(setup) : { fields: [] };
  return { bodyType: 'multipart', files: Array.isArray(fields) ? fields.map(({ name }) => String(name)) : ['file'] };
}

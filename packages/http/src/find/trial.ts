// Gives a copy of a validating step a marked request, and notes what it asks Joi about. The step itself is never called.
import { AsyncLocalStorage } from 'node:async_hooks';
import { promiseHooks } from 'node:v8';
import { type Dictionary, type Route, type Validation, whileWatchingJoi } from '@joinery/core/adapter/schemas';
import type { Middleware } from '../application.ts';
import { paramsIn } from '../route.ts';
import { MarkReader, markedPart, markOfKey, type Sighting } from './marks.ts';
import type { OwnerOf } from './owners.ts';
import { Sandbox } from './sandbox.ts';

export interface MarkedRequest extends Dictionary {
  readonly params: Dictionary;
}

/** Calls a step as its framework would. */
export type Caller = (step: Middleware, request: MarkedRequest) => unknown;

function markedRequest({ method, path }: Route): MarkedRequest {
  const headers = markedPart('headers', { 'content-type': 'application/json' });
  const header = (name: string): unknown => headers[name.toLowerCase()];
  const params = Object.fromEntries(paramsIn(path).map((name) => [name, markOfKey('params', name)]));
  return {
    ...{ method, path, url: path, originalUrl: path, params, headers, cookies: {} },
    ...{ query: markedPart('query'), body: markedPart('body'), get: header, header, is: () => 'json' },
  };
}

/** A made-up request may lead to errors that nothing catches, which would end the process. */
function ignoreRejections(isOwn: () => boolean): () => void {
  let isBusy = false;
  return promiseHooks.onInit((promise) => {
    if (isBusy || !isOwn()) return;
    isBusy = true;
    Promise.prototype.then.call(promise, undefined, () => {});
    isBusy = false;
  }) as () => void;
}

/** The parts pass whatever their schemas say, as a step ends at the first that does not. */
async function runCopy(route: Route, step: Middleware, call: Caller, sandbox: Sandbox): Promise<Sighting[]> {
  const [request, context] = [markedRequest(route), new AsyncLocalStorage<true>()];
  const reader = new MarkReader(route, { ...request.params });
  const seen: Sighting[] = [];
  // The validations of real requests meanwhile are left alone.
  const isOwn = (): boolean => context.getStore() === true;
  const passes = (validation: Validation): boolean => {
    if (isOwn()) seen.push(...reader.read(validation));
    return isOwn();
  };
  const work = (): unknown => call(sandbox.standIn(step) as Middleware, request);
  const stopIgnoring = ignoreRejections(isOwn);
  try {
    await whileWatchingJoi({ passes }, () => context.run(true, () => sandbox.run(work)));
    return seen;
  } finally {
    stopIgnoring();
    context.disable();
  }
}

export async function tryValidator(
  route: Route,
  step: Middleware,
  call: Caller,
  ownerOf: OwnerOf,
): Promise<Sighting[]> {
  const seen = await runCopy(route, step, call, new Sandbox('something', ownerOf));
  // It may validate only if a lookup finds nothing.
  return seen.length > 0 ? seen : runCopy(route, step, call, new Sandbox('nothing', ownerOf));
}

// Gives one validating step a marked request, and notes what it asks Joi about.
import { AsyncLocalStorage } from 'node:async_hooks';
import { clearTimeout, setTimeout } from 'node:timers';
import { promiseHooks } from 'node:v8';
import { type Dictionary, type Route, type Validation, whileWatchingJoi } from '@joinery/core/adapter/schemas';
import type { Middleware } from '../application.ts';
import { paramsIn } from '../route.ts';
import { MarkReader, markedPart, markOfKey, type Sighting } from './marks.ts';
import { Sandbox } from './sandbox.ts';

/** For how many milliseconds a real step is waited for, and for how many more it is still stopped when it validates. */
const PATIENCE = 300;
const LONGEST_WATCH = 60_000;

export interface MarkedRequest extends Dictionary {
  readonly params: Dictionary;
}

/** Calls a step as its framework would, and calls `done` when it answers or goes on. */
export type Caller = (step: Middleware, request: MarkedRequest, done: () => void) => unknown;

/** Whether a step of a route may itself be called, where a copy of it does not do. */
export type Permission = (route: Route) => boolean;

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

/** `rule` is given what each validation of the work shows. Those of real requests meanwhile are left alone. */
async function watch(
  route: Route,
  rule: (found: Sighting[]) => 'pass' | 'stop',
  work: (request: MarkedRequest) => Promise<void>,
): Promise<void> {
  const [request, context] = [markedRequest(route), new AsyncLocalStorage<true>()];
  const reader = new MarkReader(route, { ...request.params });
  const before = (validation: Validation) => context.getStore() && rule(reader.read(validation));
  const stopIgnoring = ignoreRejections(() => context.getStore() === true);
  try {
    await whileWatchingJoi({ before }, () => context.run(true, work, request));
  } finally {
    stopIgnoring();
    context.disable();
  }
}

/** Calls the step itself, and stops it at the last of so many validations. */
function callAndStop(route: Route, step: Middleware, call: Caller, validations: number): Promise<Sighting[]> {
  const seen: Sighting[][] = [];
  return new Promise((resolve) => {
    const report = (): void => resolve(seen.flat());
    let done = (): void => {};
    const rule = (found: Sighting[]): 'pass' | 'stop' => {
      if (found.length > 0) seen.push(found);
      if (seen.length < validations) return 'pass';
      setTimeout(done);
      return 'stop';
    };
    const work = (request: MarkedRequest): Promise<void> =>
      new Promise((end) => {
        const timers = [setTimeout(report, PATIENCE), setTimeout(end, LONGEST_WATCH).unref()];
        done = () => end(timers.forEach(clearTimeout));
        (async () => call(step, request, done))().catch(done);
      });
    watch(route, rule, work).then(report, report);
  });
}

/** Runs a copy of the step. The parts pass whatever their schemas say, as a step ends at the first that does not. */
async function runCopy(route: Route, step: Middleware, call: Caller, sandbox: Sandbox): Promise<Sighting[][]> {
  const seen: Sighting[][] = [];
  const rule = (found: Sighting[]): 'pass' => {
    if (found.length > 0) seen.push(found);
    return 'pass';
  };
  const copy = sandbox.standIn(step) as Middleware;
  await watch(route, rule, (request) => sandbox.run(() => call(copy, request, () => {})));
  return seen;
}

export async function tryValidator(
  route: Route,
  step: Middleware,
  call: Caller,
  mayCall: Permission,
): Promise<Sighting[]> {
  const sandbox = new Sandbox('something');
  const seen = await runCopy(route, step, call, sandbox);
  const { isIncomplete, missedValidations } = sandbox;
  if (isIncomplete && (seen.length === 0 || missedValidations > 0) && mayCall(route))
    return callAndStop(route, step, call, Math.max(1, seen.length + missedValidations));
  // It may validate only if a lookup finds nothing.
  return (seen.length > 0 ? seen : await runCopy(route, step, call, new Sandbox('nothing'))).flat();
}

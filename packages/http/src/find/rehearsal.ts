// Calls one validating middleware with a marked request, and notes what it asks Joi about.
import { type Dictionary, type Route, type Validation, whileWatchingJoi } from '@joinery/core/adapter';
import { paramsIn } from '../route.ts';
import { MarkReader, markedPart, markOfKey, type Sighting } from './marks.ts';

/** A middleware that neither answers nor goes on is given up after so many milliseconds. */
const PATIENCE = 300;

export interface MarkedRequest extends Dictionary {
  readonly params: Dictionary;
}

/** Calls something with a marked request. It calls `done` when it answers or goes on, or else returns a promise. */
export type Caller = (request: MarkedRequest, done: () => void) => unknown;

function markedRequest({ method, path }: Route): MarkedRequest {
  const headers = markedPart('headers', { 'content-type': 'application/json' });
  const header = (name: string): unknown => headers[name.toLowerCase()];
  const params = Object.fromEntries(paramsIn(path).map((name) => [name, markOfKey('params', name)]));
  return {
    ...{ method, path, url: path, originalUrl: path, params, headers, cookies: {} },
    ...{ query: markedPart('query'), body: markedPart('body'), get: header, header, is: () => 'json' },
  };
}

/** The parts pass whatever their schemas say, as a middleware stops at the first that does not. */
export async function rehearse(route: Route, call: Caller): Promise<Sighting[]> {
  const request = markedRequest(route);
  const reader = new MarkReader(route, { ...request.params });
  const sightings: Sighting[] = [];
  const before = (validation: Validation): boolean => {
    const found = reader.read(validation);
    sightings.push(...found);
    return found.length > 0;
  };
  let timer: NodeJS.Timeout | undefined;
  const work = (): Promise<void> =>
    new Promise((resolve) => {
      const done = (): void => resolve();
      timer = setTimeout(done, PATIENCE);
      // Whatever it throws about a made-up request is of no interest.
      (async () => call(request, done))().catch(done);
    });
  await whileWatchingJoi({ before }, work).finally(() => clearTimeout(timer));
  return sightings;
}

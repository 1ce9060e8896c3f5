// Loads the modules that a copy asks for, as a step may load its schemas only when it needs them.
import { AsyncResource } from 'node:async_hooks';
import { createRequire, isBuiltin } from 'node:module';
import { clearTimeout, setTimeout } from 'node:timers';
import { pathToFileURL } from 'node:url';
import { fileOf } from './closures.ts';

/** In milliseconds. A module may itself be waiting for the routes. */
const LONGEST_LOAD = 5000;

/** A module stays loaded, so what it validates at its top level must get Joi's real answer. */
const outsideTheTrial = new AsyncResource('joinery');

export const isRequire = (fn: object): boolean => ['resolve', 'cache', 'extensions'].every((name) => name in fn);

export const required = (require: (id: unknown) => unknown, id: unknown): unknown =>
  outsideTheTrial.runInAsyncScope(require, undefined, id);

async function importFrom(file: string, id: string): Promise<unknown> {
  const base = file.startsWith('file:') ? file : pathToFileURL(file);
  if (isBuiltin(id) || id.startsWith('file:')) return import(id);
  return import(String(id.startsWith('.') ? new URL(id, base) : pathToFileURL(createRequire(base).resolve(id))));
}

/** What `import(id)` gives in a function. */
export function imported(fn: object, id: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(reject, LONGEST_LOAD);
    const loading = outsideTheTrial.runInAsyncScope(importFrom, undefined, fileOf(fn), id);
    loading.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

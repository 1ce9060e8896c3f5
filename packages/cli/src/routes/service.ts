// The application that a module exports, and the package that works with it.
import { Server } from 'node:http';
import { type Dictionary, hasMethods, messageOf } from '@joinery/core/adapter/schemas';
import { load, pick } from '../load.ts';

export function loadHttp(): Promise<typeof import('@joinery/http')> {
  return import('@joinery/http').catch((cause: unknown) => {
    throw new Error('This command needs the package @joinery/http. Install it.', { cause });
  });
}

const isApplication = (value: unknown): boolean =>
  hasMethods(value, 'inject') || hasMethods(value, 'use', 'listen') || value instanceof Server;

/** hapi's own declarations are lists with a method and a path too, but each has a handler. */
export const isRouteList = (value: unknown): boolean =>
  Array.isArray(value) &&
  value.length > 0 &&
  value.every((one) => one?.method && one.path && !(one.handler ?? one.options ?? one.config));

export interface Service {
  readonly app: object;
  readonly exports: Dictionary;
}

/** A function is called only if it is asked for by name or is the default export, as it may do anything. */
export async function loadService(path: string, name: string | undefined, takesList = false): Promise<Service> {
  const exports = await load(path);
  const all = Object.values(exports);
  const hasApplication = all.some(isApplication);
  const mayMakeOne = (value: unknown): boolean =>
    hasMethods(value, 'then') ||
    (typeof value === 'function' && !hasMethods(value, 'use') && (!!name || value === exports.default));
  const isOther = (value: unknown): boolean => mayMakeOne(value) || (takesList && isRouteList(value));
  const found = pick(path, exports, name, {
    noun: 'application',
    cure: 'Export an Express or Koa application or a hapi server, or name a function that makes one with --export.',
    is: (value) => isApplication(value) || ((!!name || !hasApplication) && isOther(value)),
  });
  try {
    return { app: await (typeof found === 'function' && !isApplication(found) ? found() : found), exports };
  } catch (cause) {
    throw new Error(`${path} could not make its application: ${messageOf(cause)}`, { cause });
  }
}

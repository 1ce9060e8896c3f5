// The values that a sandbox hands out as they are, since nothing outside can be changed through them.
import { types } from 'node:util';
import { runInNewContext } from 'node:vm';
import { type Dictionary, isLiveSchema, isPrimitive, once } from '@joinery/core/adapter/schemas';

/** Of the language's own globals, these reach further. */
const FAR_REACHING = /^(globalThis|eval|Function|console|WebAssembly|Atomics|FinalizationRegistry)$/;
const OF_NODE = ['URL', 'URLSearchParams', 'Buffer', 'TextEncoder', 'TextDecoder', 'structuredClone', 'atob', 'btoa'];

const membersOf = (holder: unknown): unknown[] =>
  Object.values(Object.getOwnPropertyDescriptors(Object(holder))).map(({ value }) => value);

const builtins = once(() => {
  const names = Object.getOwnPropertyNames(runInNewContext('globalThis')).filter((name) => !FAR_REACHING.test(name));
  const globals = [...names, ...OF_NODE].map((name) => (globalThis as Dictionary)[name]);
  const prototypes = [Function.prototype, ...globals.map((one) => Object(one).prototype)];
  const all = new Set([...globals, ...prototypes].flatMap((one) => [one, ...membersOf(one)]));
  all.delete(Function);
  return all;
});

export const isJoi = (value: unknown): boolean =>
  typeof Object(value).isSchema === 'function' && typeof Object(value).attempt === 'function';

/** A proxy may claim to have any member, so it is never taken for Joi. */
export const isHarmless = (value: unknown): boolean =>
  isPrimitive(value) || builtins().has(value) || (!types.isProxy(value) && (isLiveSchema(value) || isJoi(value)));

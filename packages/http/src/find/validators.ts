// Tells the middleware that validates from the rest, which is not tried.
import { cached, type Dictionary, isLiveSchema, isPlainObject } from '@joinery/core/adapter/schemas';
import { isJoi } from './builtins.ts';
import { BOUND_ARGUMENTS, closureOf, sourceOf, TARGET } from './closures.ts';

/** How many calls away from a middleware its schema may be. */
const MOST_CALLS = 3;
const MOST_KEYS = 500;

function holdsSchema(value: unknown, depth = 0): boolean {
  if (isLiveSchema(value) || isJoi(value)) return true;
  const parts =
    value instanceof Map || Array.isArray(value)
      ? [...value.values()]
      : isPlainObject(value)
        ? Object.values(value)
        : [];
  return depth < 3 && parts.slice(0, MOST_KEYS).some((part) => holdsSchema(part, depth + 1));
}

/** What a function uses from outside: a variable, or just the members of it that the source names. */
function usedBy(fn: object): unknown[] {
  const source = sourceOf(fn);
  return Object.entries(closureOf(fn)).flatMap(([name, value]) => {
    const uses = [
      ...source.matchAll(new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$])(?:\\.([\\w$]+))?`, 'g')),
    ];
    const members = new Set(uses.map(([, member]) => member));
    const isWhole = isLiveSchema(value) || isJoi(value) || !isPlainObject(value);
    return [...members].map((member) => (member === undefined || isWhole ? value : (value as Dictionary)[member]));
  });
}

function reachesSchema(fn: object, calls: number): boolean {
  if (/\bJoi\.|\.validate(Async)?\([^)]/.test(sourceOf(fn))) return true;
  const { [TARGET]: target, [BOUND_ARGUMENTS]: bound } = closureOf(fn);
  if (target) return holdsSchema(bound) || reachesSchema(target, calls);
  const used = usedBy(fn);
  const isCalled = (one: unknown): one is object => typeof one === 'function' && !sourceOf(one).startsWith('class');
  return (
    used.some((one) => holdsSchema(one)) ||
    (calls < MOST_CALLS && used.filter(isCalled).some((one) => reachesSchema(one, calls + 1)))
  );
}

/** A handler may validate too, and have a step after it. It stores something, or answers with success. */
const HANDLING =
  /\.(create|insert|save|update|upsert|destroy|remove)(One|Many)?\(|status(\(| = )20\d|\bres(ponse)?\.(json|send|render)\(/;

function isHandler(fn: object): boolean {
  // What it does about an error is no sign of either.
  return HANDLING.test(sourceOf(fn).replace(/\b(if ?\([^)]*err[^)]*\)|catch ?\([^)]*\))\s*(\{[^}]*\}|[^;\n]*)/gi, ''));
}

const verdicts = new WeakMap<object, boolean>();

export function mayValidate(fn: object): boolean {
  return cached(verdicts, fn, () => {
    try {
      return !isHandler(fn) && reachesSchema(fn, 0);
    } catch {
      // A getter of the service's own may throw.
      return false;
    }
  });
}

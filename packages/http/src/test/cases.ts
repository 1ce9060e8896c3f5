// The cases for a route. Each changes one thing in a request that succeeded.
import { boundaryExamples, invalidExamples, type Seed } from '@joinery/core';
import {
  cached,
  copy,
  type Dictionary,
  isPlainObject,
  isPrimitive,
  type Route,
  reach,
} from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import { PARTS, type Part } from '../route.ts';
import { type Drafted, OWN_HEADERS } from './drafter.ts';
import { leavesIn } from './leaves.ts';
import { firstProblem } from './verdict.ts';
import type { Draft } from './wire.ts';

type Path = readonly (string | number)[];

/** What is special about a request. */
export interface Case {
  /** In words: "there is no body". */
  readonly trigger: string;
  /** The same for cases that are likely to fail for one reason. */
  readonly sort: string;
  /** The part that was changed, and where in it. */
  readonly part?: Part;
  readonly path?: Path;
  /** Whether the service has every reason to take it. */
  readonly isValid?: boolean;
}

export interface Change extends Case {
  /** `undefined` if it cannot be made in this request. */
  apply(draft: Draft): Draft | undefined;
}

interface Example {
  readonly value: unknown;
  readonly path: Path;
  readonly reason: string;
  readonly isValid: boolean;
}

export const VALID: Case = { trigger: 'the request is valid', sort: 'valid', isValid: true };
/** The work for one schema's examples, and the most cases of one kind for a part. */
const LIMITS = { cases: 150_000 };
const MOST_EXAMPLES = 200;
const MOST_TEXTS = 12;

function withPart(whole: unknown, [key, ...rest]: Path, part: unknown): unknown {
  if (key === undefined) return part;
  const changed = (Array.isArray(whole) ? [...whole] : { ...(whole as object) }) as Dictionary;
  changed[key] = withPart(changed[key], rest, part);
  if (changed[key] === undefined && !Array.isArray(changed)) delete changed[key];
  return changed;
}

export const changed = (draft: Draft, part: Part, path: Path, value: unknown): Draft => ({
  ...draft,
  [part]: withPart(draft[part], path, value),
});

/** Makes the examples of each schema once, as routes share them. */
export class Examples {
  private readonly seed: Seed;
  private readonly known = new WeakMap<Joi.Schema, Map<string, Example[]>>();

  constructor(seed: Seed) {
    this.seed = seed;
  }

  of(schema: Joi.Schema, preferences: Joi.ValidationOptions | undefined): Example[] {
    const options = { seed: this.seed, preferences, limits: LIMITS };
    const tagged = (list: readonly Omit<Example, 'isValid'>[], isValid: boolean): Example[] =>
      list.slice(0, MOST_EXAMPLES).map((one) => ({ ...one, isValid }));
    return cached(
      cached(this.known, schema, () => new Map()),
      JSON.stringify(preferences ?? {}),
      () => {
        try {
          return [
            ...tagged(boundaryExamples(schema, options), true),
            ...tagged(invalidExamples(schema, options), false),
          ];
        } catch {
          // The route is still sent the cases that need no schema.
          return [];
        }
      },
    );
  }
}

/** Takes as little of an example into a request as gives the example's verdict: its one value, then ever more around that. */
function transplanted(
  route: Route,
  part: Part,
  own: unknown,
  { value, path, isValid }: Example,
): { value: unknown } | undefined {
  const depth = path.findIndex(
    (_, i) =>
      isPrimitive(reach(own, path.slice(0, i))) ||
      (Array.isArray(reach(own, path.slice(0, i))) && reach(own, path.slice(0, i + 1)) === undefined),
  );
  const lengths = Array.from({ length: depth < 0 ? path.length : depth }, (_, i) => i + 1).reverse();
  const near = lengths.map((length) => withPart(own, path.slice(0, length), reach(value, path.slice(0, length))));
  const kept =
    isPlainObject(own) && isPlainObject(value)
      ? Object.fromEntries(Object.entries(value).map(([key, one]) => [key, key === path[0] ? one : (own[key] ?? one)]))
      : value;
  const fits = (whole: unknown): boolean =>
    !firstProblem(route[part] as Joi.Schema, whole, route.preferences) === isValid;
  return [...near, kept, value].filter(fits).map((whole) => ({ value: copy(whole) }))[0];
}

function fromExample(route: Route, part: Part, example: Example): Change {
  const { path, reason, isValid } = example;
  return {
    ...{
      part,
      path,
      isValid,
      trigger: `${reason}${part === 'body' ? '' : `, in the ${part === 'params' ? 'path' : part}`}`,
    },
    sort: `${isValid} ${part} ${path.filter((key) => typeof key === 'string')}`,
    apply(draft) {
      const found = transplanted(route, part, draft[part], example);
      // A parser refuses any other body before the route sees it.
      const isSendable = isPlainObject(found?.value) || (part === 'body' && Array.isArray(found?.value));
      return found && isSendable ? { ...draft, [part]: found.value } : undefined;
    },
  };
}

/** An id of the same form that nothing has. */
function unknownLike(id: unknown): unknown {
  if (Array.isArray(id)) return id.map(unknownLike);
  if (/^\d{1,15}$/.test(String(id))) return typeof id === 'number' ? 987_654_321 : '987654321';
  return String(id).replace(/.{1,6}$/s, (end) => (end.endsWith('0f0f') ? 'a1a1a1' : '0f0f0f').slice(-end.length));
}

const setting = (part: Part, path: Path, sort: string, what: string, make: (old: unknown) => unknown): Change => ({
  ...{ part, path, sort, trigger: `${path.join('.')} ${what}` },
  apply: (draft) =>
    reach(draft[part], path) === undefined ? undefined : changed(draft, part, path, make(reach(draft[part], path))),
});

/** Texts that the request does not have are taken from the examples, so that each free text gets a NUL. */
function nulCases(route: Route, part: Part, own: unknown, examples: readonly Example[]): Change[] {
  const withNul = (text: unknown): string => `${String(text).slice(0, 1)}\0${String(text).slice(2)}`;
  const texts = [...leavesIn(own)].filter(([holder, key]) => typeof holder[key] === 'string' || part === 'params');
  const absent = examples.filter(
    ({ value, path, isValid }) =>
      isValid && typeof reach(value, path) === 'string' && reach(value, path) !== '' && reach(own, path) === undefined,
  );
  const others = [...new Map(absent.map((one) => [one.path.join(), one])).values()].map((example) => ({
    ...fromExample(route, part, {
      ...example,
      value: withPart(example.value, example.path, withNul(reach(example.value, example.path))),
      reason: `${example.path.join('.')} has a NUL character`,
    }),
    ...{ sort: 'nul', isValid: false },
  }));
  return [...texts.map(([, , path]) => setting(part, path, 'nul', 'has a NUL character', withNul)), ...others].slice(
    0,
    MOST_TEXTS,
  );
}

/** `ownHeaders` are the actor's, which no case changes. */
export function casesFor(
  route: Route,
  { draft, ids }: Drafted,
  examples: Examples,
  ownHeaders: readonly string[],
): Change[] {
  const isFree = ({ path: [name] }: Example): boolean =>
    name !== undefined && !OWN_HEADERS.test(String(name)) && !ownHeaders.includes(String(name).toLowerCase());
  // The lowest id is likely to be an actor's, or something that all else needs.
  const isHarmless = ({ value, path, isValid }: Example): boolean =>
    path.length > 0 && (route.method === 'GET' || !isValid || !/^[1-9]\d?$/.test(String(reach(value, path))));
  const ofSchemas = PARTS.flatMap((part) => {
    const all = route[part] ? examples.of(route[part], route.preferences) : [];
    const usable = all.filter((one) => (part === 'headers' ? isFree(one) : part !== 'params' || isHarmless(one)));
    const cases = usable.map((example) => fromExample(route, part, example));
    return part === 'headers' ? cases : [...cases, ...nulCases(route, part, draft[part], usable)];
  });
  const params = Object.keys(draft.params).map((name) => ['params', name] as const);
  const unknown = [...params, ...ids.filter(([part]) => part !== 'params')].map(([part, ...path]) =>
    setting(part, path, 'unknown id', 'is an id that does not exist', unknownLike),
  );
  const malformed = params.flatMap(([part, name]) => [
    setting(part, [name], 'malformed id', 'is a word', () => 'none'),
    setting(part, [name], 'malformed id', 'is a fraction', () => '1.5'),
  ]);
  const noBody: Change = {
    trigger: 'there is no body',
    sort: 'no body',
    part: 'body',
    apply: (one) => ({ ...one, body: undefined }),
  };
  return [...(draft.body === undefined ? [] : [noBody]), ...unknown, ...malformed, ...ofSchemas];
}

// Makes valid requests for one route, with fresh values and with ids that exist.
import { type Factory, factory, type Seed } from '@joinery/core';
import { cached, type Dictionary, isPlainObject, isPrimitive, keySchemas, type Route } from '@joinery/core/adapter';
import type Joi from 'joi';
import { type Part, paramsIn, subjectOf, takesBody, titleOf } from '../route.ts';
import { type Candidate, isIdName, type Memory, nounOfKey, nounOfParam, type Resource } from './memory.ts';
import { firstProblem } from './verdict.ts';
import type { Draft } from './wire.ts';

/** How a request is made. The plan of one that succeeded gives more like it. */
export interface Plan {
  readonly actor: string | undefined;
  /** Just the required keys, those without a flag too, or all. */
  readonly keys: 'required' | 'usual' | 'all';
  /** Which of the candidates for an id to take. */
  readonly choice: number;
  /** Whether it repeats the values of an earlier request or response, as a login does. */
  readonly remembers?: boolean;
  readonly isInFuture?: boolean;
  readonly isForm?: boolean;
}

export interface Drafted {
  readonly draft: Draft;
  /** Where the ids are that came from elsewhere, each as a part and a path. */
  readonly ids: readonly (readonly [Part, ...string[]])[];
  /** What the last parameter names. */
  readonly target: Resource | undefined;
}

export interface Surroundings {
  readonly seed: Seed;
  readonly memory: Memory;
  readonly values: Readonly<Dictionary>;
  /** The names in `values` that were used. */
  readonly used: Set<string>;
}

/** These are the transport's own. */
export const OWN_HEADERS =
  /^(host|connection|content-length|content-type|content-encoding|transfer-encoding|expect|upgrade)$/i;
const OFTEN_UNIQUE = /(name|title|email|slug|code|sku|phone|number|login|handle)$/i;
const CHANCES = {
  required: { optional: 0, unflagged: 0, allowed: 0, default: 1, example: 0 },
  usual: { optional: 0, allowed: 0, default: 1, example: 0 },
  all: { optional: 1, allowed: 0, default: 0, example: 1 },
};
const YEAR = 365 * 86_400_000;

/** The paths of the texts that a service is likely to want unique. */
function likelyUnique(schema: Joi.Schema, depth = 0): string[] {
  return [...keySchemas(schema)].flatMap(([key, own]) => {
    if (key.includes('.')) return [];
    if (own.type === 'object' && depth === 0) return likelyUnique(own, 1).map((path) => `${key}.${path}`);
    return own.type === 'string' && OFTEN_UNIQUE.test(key) && !own.$_getFlag('only') ? [key] : [];
  });
}

/** Every key with a plain value or a list of them, with the object that has it. */
export function* leavesIn(
  value: unknown,
  path: string[] = [],
): Generator<[holder: Dictionary, key: string, path: string[]]> {
  if (!isPlainObject(value) && !Array.isArray(value)) return;
  for (const [key, part] of Object.entries(value)) {
    if (isPrimitive(part) || (Array.isArray(part) && part.every(isPrimitive)))
      yield [value as Dictionary, key, [...path, key]];
    else yield* leavesIn(part, [...path, key]);
  }
}

export class Drafter {
  private readonly route: Route;
  private readonly around: Surroundings;
  private readonly factories = new Map<string, Factory<unknown>[]>();
  private index = 0;

  constructor(route: Route, around: Surroundings) {
    this.route = route;
    this.around = around;
  }

  /** Forgets what was made for the route's earlier schemas. */
  refresh(): void {
    this.factories.clear();
  }

  /** The one with unique texts comes first, if there can be one. */
  private factoriesFor(part: Part, schema: Joi.Schema, { keys, isInFuture }: Plan): Factory<unknown>[] {
    const { route, around } = this;
    const now = isInFuture ? Math.floor(Date.now() / YEAR + 5) * YEAR : undefined;
    const options = {
      seed: `${around.seed}/${titleOf(route)}/${part}`,
      chance: CHANCES[keys],
      preferences: route.preferences,
      subject: subjectOf(route.path),
      now,
    };
    const unique = part === 'body' ? likelyUnique(schema) : [];
    return [...(unique.length > 0 ? [factory(schema, { ...options, unique })] : []), factory(schema, options)];
  }

  private generated(part: Part, plan: Plan): unknown {
    const schema = this.route[part];
    if (!schema) return undefined;
    const all = cached(this.factories, `${part} ${plan.keys} ${plan.isInFuture}`, () =>
      this.factoriesFor(part, schema, plan),
    );
    try {
      return all[0]?.at(this.index);
    } catch (error) {
      if (all.length === 1) throw error;
      all.shift();
      return this.generated(part, plan);
    }
  }

  private given(name: string): Candidate[] {
    const { values, used } = this.around;
    if (!Object.hasOwn(values, name)) return [];
    used.add(name);
    return [values[name]].flat().map((value) => ({ value }));
  }

  /** Puts the first candidate that the schema takes into a key, beginning with the plan's choice. */
  private place(
    part: Part,
    whole: unknown,
    [holder, key]: [Dictionary, string],
    candidates: readonly Candidate[],
    choice: number,
  ): Candidate | undefined {
    const [schema, before] = [this.route[part], holder[key]];
    for (let i = 0; i < Math.min(candidates.length, 4); i++) {
      const candidate = candidates[(choice + i) % candidates.length] as Candidate;
      for (const form of new Set([
        candidate.value,
        isPrimitive(candidate.value) || isPlainObject(candidate.value) ? candidate.value : String(candidate.value),
        String(candidate.value),
      ])) {
        holder[key] = Array.isArray(before) && !Array.isArray(form) ? [form] : form;
        if (!schema || !firstProblem(schema, whole, this.route.preferences)) return candidate;
      }
    }
    holder[key] = before;
    return undefined;
  }

  /** The last parameter is chosen first, as it brings its parents' ids. */
  private params(plan: Plan, ids: [Part, ...string[]][]): Pick<Drafted, 'target'> & { params: Dictionary } {
    const { path } = this.route;
    const names = paramsIn(path);
    const params: Dictionary = {
      ...Object.fromEntries(names.map((name) => [name, '1'])),
      ...(this.generated('params', { ...plan, keys: 'all' }) as Dictionary),
    };
    const chosen: Resource[] = [];
    for (const name of names.toReversed()) {
      const noun = nounOfParam(path, name);
      const inherited = chosen
        .flatMap(({ parents }) => (noun in parents ? [{ value: parents[noun] }] : []))
        .slice(0, 1);
      const known =
        inherited.length > 0
          ? inherited
          : [...this.given(name), ...this.around.memory.candidates(name, noun, plan.actor)];
      const found = this.place(
        'params',
        params,
        [params, name],
        this.route.method === 'DELETE' ? known.toSorted((a, b) => sparing(a) - sparing(b)) : known,
        plan.choice,
      );
      if (found) ids.push(['params', name]);
      if (found?.resource) chosen.push(found.resource);
    }
    return { params, target: ids[0]?.[1] === names.at(-1) ? chosen[0] : undefined };
  }

  private withKnownValues(part: Part, plan: Plan, params: Dictionary, ids: [Part, ...string[]][]): unknown {
    const { memory } = this.around;
    const whole = this.generated(part, plan);
    const leaves = [...leavesIn(whole)];
    const remembered = plan.remembers ? memory.remembered(leaves.map(([, key]) => key)) : {};
    const ofPath = (noun: string): Candidate[] =>
      paramsIn(this.route.path)
        .filter((name) => nounOfParam(this.route.path, name) === noun)
        .map((name) => ({ value: params[name] }));
    for (const [holder, key, path] of leaves) {
      const noun =
        nounOfKey(key) ||
        (path.length > 1
          ? nounOfKey(path.findLast((one) => one !== key && !/^\d/.test(one)) ?? '')
          : nounOfKey(subjectOf(this.route.path) ?? ''));
      const isOwnId = nounOfKey(key) === '' && path.length === 1 && this.route.method === 'POST';
      const refers =
        !isOwnId &&
        (isIdName(key)
          ? !/slug|key/i.test(key) || nounOfKey(key) !== ''
          : /^[\da-f-]{24,36}$/.test(String([holder[key]].flat()[0])));
      const own = refers ? ofPath(noun) : [];
      const known =
        own.length > 0
          ? own
          : [
              ...(isOwnId ? [] : this.given(key)),
              ...(key in remembered ? [{ value: remembered[key] }] : []),
              ...(refers ? memory.candidates(key, noun, plan.actor) : []),
            ];
      if (this.place(part, whole, [holder, key], known, plan.choice) && (refers || key in this.around.values))
        ids.push([part, ...path]);
    }
    return whole;
  }

  /** Throws a `GenerationError` if a schema has no value. */
  next(plan: Plan): Drafted {
    const { route } = this;
    const ids: [Part, ...string[]][] = [];
    this.index++;
    const { params, target } = this.params(plan, ids);
    const [query, headers, body] = (['query', 'headers', 'body'] as const).map((part) =>
      this.withKnownValues(part, plan, params, ids),
    );
    const draft = {
      ...{ method: route.method, path: route.path, params, query: isPlainObject(query) ? query : {} },
      headers: Object.fromEntries(Object.entries(headers ?? {}).filter(([name]) => !OWN_HEADERS.test(name))),
      body: route.body || !takesBody(route) ? body : {},
      bodyType: plan.isForm ? 'form' : (route.bodyType ?? 'json'),
    } as const;
    return { draft, ids, target };
  }
}

/** What the tests have made is deleted first, and an actor last. */
const sparing = ({ resource }: Candidate): number => (resource?.isActors ? 2 : resource?.makeAnother ? 0 : 1);

// Makes valid requests for one route, with fresh values and with ids that exist.
import { type Factory, factory, type Seed } from '@joinery/core';
import { cached, type Dictionary, isPlainObject, keySchemas, type Route, reach } from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import { nounOf, type Part, paramsIn, subjectOf, takesBody, titleOf } from '../route.ts';
import { type Leaf, leavesIn } from './leaves.ts';
import { type Candidate, distinct, isIdName, type Memory, nounOfKey, nounOfParam, type Resource } from './memory.ts';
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
  readonly remembers?: boolean | undefined;
  readonly isInFuture?: boolean;
  /** Another way to send the body than the route's own. */
  readonly bodyType?: 'form' | 'multipart';
  /** Optional keys that made the request fail. */
  readonly without?: readonly RequestPath[];
  /** Whether its last parameter is made up, as for a name that has to be free. */
  readonly invents?: boolean;
}

/** A part, and a path in it. */
export type RequestPath = readonly [Part, ...string[]];

export interface Drafted {
  readonly draft: Draft;
  /** Where the ids are that came from elsewhere. */
  readonly ids: readonly RequestPath[];
  /** What the last parameter names. */
  readonly target: Resource | undefined;
}

type Aim = Pick<Drafted, 'target'> & Pick<Draft, 'params'>;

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
      for (const form of new Set([candidate.value, String(candidate.value)])) {
        holder[key] = Array.isArray(before) && !Array.isArray(form) ? [form] : form;
        if (!schema || !firstProblem(schema, whole, this.route.preferences)) return candidate;
      }
    }
    holder[key] = before;
    return undefined;
  }

  /** In `/members/{userId}`, the members that were listed are likelier than other users. */
  private forParam(name: string, { actor }: Plan): Candidate[] {
    const { path, method } = this.route;
    const nouns = new Set([nounOf(subjectOf(path.slice(0, path.indexOf(`{${name}}`))) ?? ''), nounOfParam(path, name)]);
    const seen = [...nouns].flatMap((noun) => this.around.memory.candidates(name, noun, actor));
    const all = [...this.given(name), ...distinct(seen)];
    return method === 'DELETE' ? all.toSorted((a, b) => sparing(a) - sparing(b)) : all;
  }

  /** The last parameter is chosen first, as it brings its parents' ids. */
  private params(plan: Plan, ids: RequestPath[]): Aim {
    const { path } = this.route;
    const names = paramsIn(path);
    const params: Dictionary = {
      ...Object.fromEntries(names.map((name) => [name, '1'])),
      ...(this.generated('params', { ...plan, keys: 'all' }) as Dictionary),
    };
    const chosen: Resource[] = [];
    for (const name of names.toReversed().slice(plan.invents ? 1 : 0)) {
      const noun = nounOfParam(path, name);
      const child = chosen.find(({ parents }) => noun in parents);
      const known = child ? [{ value: child.parents[noun] }] : this.forParam(name, plan);
      const found = this.place('params', params, [params, name], known, plan.choice);
      if (found) ids.push(['params', name]);
      if (found?.resource) chosen.push(found.resource);
    }
    return { params, target: ids[0]?.[1] === names.at(-1) ? chosen[0] : undefined };
  }

  /** What the id in a key stands for, if it holds one. A bare `id` is of the object that it is in. */
  private referentOf([holder, key, path]: Leaf): string | undefined {
    const own = nounOfKey(key);
    const looksLikeId = /^[\da-f-]{24,36}$/.test(String([holder[key]].flat()[0]));
    if (own) return isIdName(key) || looksLikeId ? own : undefined;
    if (/slug|key/i.test(key)) return undefined;
    return nounOfKey(path.findLast((one) => one !== key && !/^\d/.test(one)) ?? subjectOf(this.route.path) ?? '');
  }

  private forKey(leaf: Leaf, plan: Plan, { params, target }: Aim, remembered: Dictionary): Candidate[] {
    const [{ path, method }, [, key, where], noun] = [this.route, leaf, this.referentOf(leaf)];
    if (nounOfKey(key) === '' && where.length === 1 && method === 'POST') return [];
    const param = paramsIn(path).find((name) => nounOfParam(path, name) === noun);
    if (param) return [{ value: params[param] }];
    const isOldPassword = /^(old|current)_?password$/i.test(key) && target?.password !== undefined;
    return [
      ...this.given(key),
      ...(isOldPassword ? [{ value: target.password }] : []),
      ...(key in remembered ? [{ value: remembered[key] }] : []),
      ...(noun === undefined ? [] : this.around.memory.candidates(key, noun, plan.actor)),
    ];
  }

  private withKnownValues(part: Part, plan: Plan, aim: Aim, ids: RequestPath[]): unknown {
    const whole = this.generated(part, plan);
    for (const [, ...path] of plan.without?.filter(([own]) => own === part) ?? [])
      delete Object(reach(whole, path.slice(0, -1)))[path.at(-1) as string];
    const leaves = [...leavesIn(whole)];
    const keys = leaves.map(([, key]) => key);
    const remembered = plan.remembers ? this.around.memory.remembered(keys, plan.actor) : {};
    for (const leaf of leaves) {
      const [holder, key, path] = leaf;
      const found = this.place(part, whole, [holder, key], this.forKey(leaf, plan, aim, remembered), plan.choice);
      if (found && (this.referentOf(leaf) !== undefined || key in this.around.values)) ids.push([part, ...path]);
    }
    return whole;
  }

  /** Throws a `GenerationError` if a schema has no value. */
  next(plan: Plan): Drafted {
    const { route } = this;
    const ids: RequestPath[] = [];
    this.index++;
    const { params, target } = this.params(plan, ids);
    const [query, headers, body] = (['query', 'headers', 'body'] as const).map((part) =>
      this.withKnownValues(part, plan, { params, target }, ids),
    );
    const draft = {
      ...{ method: route.method, path: route.path, params, query: isPlainObject(query) ? query : {} },
      headers: Object.fromEntries(Object.entries(headers ?? {}).filter(([name]) => !OWN_HEADERS.test(name))),
      body: route.body || !takesBody(route) ? body : {},
      bodyType: plan.bodyType ?? route.bodyType ?? 'json',
      files: plan.bodyType === 'multipart' ? ['file'] : route.files,
    } as const;
    return { draft, ids, target };
  }
}

/** What the tests have made is deleted first, and an actor last. */
const sparing = ({ resource }: Candidate): number => (resource?.isActors ? 2 : resource?.makeAnother ? 0 : 1);

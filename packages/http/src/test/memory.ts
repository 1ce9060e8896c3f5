// What the service has shown so far, from which later requests take their ids.
import { cached, type Dictionary, isPlainObject, isPrimitive } from '@joinery/core/adapter';
import { nounOf, paramsIn, subjectOf } from '../route.ts';
import type { Exchange } from './client.ts';

/** An object from a response. */
export interface Resource {
  readonly fields: Dictionary;
  /** What it may be called, and the parameters of the request that showed it, by what each stands for. */
  readonly nouns: readonly string[];
  readonly parents: Dictionary;
  readonly actor: string | undefined;
  /** Makes another like it, if a request made this one. */
  readonly makeAnother: (() => Promise<unknown>) | undefined;
  /** Whether it is from a login, so that changing it might lock the actor out. */
  readonly isActors: boolean;
  isGone: boolean;
}

export type Provenance = Pick<Resource, 'actor' | 'makeAnother' | 'isActors'>;

/** A value for a parameter or a key, and where it is from. */
export interface Candidate {
  readonly value: unknown;
  readonly resource?: Resource;
}

/** Keys that only wrap what a response is about. */
const WRAPPERS = /^(data|result|item|row|record|doc|payload|body|response|list|content|value|attribute|edge|node)$/;
const MOST_ITEMS = 5;
const MOST_KEPT = 60;
const ID = /(?:^|(?<=[a-z])(?=[A-Z])|[_-])(?:[iI][dD]|[uU]uid|[sS]lug|[kK]ey)s?$/;

/** What a parameter stands for: `{userId}` and `/users/{id}` are both a user. */
export function nounOfParam(path: string, name: string): string {
  const own = name.replace(ID, '');
  return nounOf(
    own !== name && own.replace(/_/g, '') ? own : (subjectOf(path.slice(0, path.indexOf(`{${name}}`))) ?? name),
  );
}

export const isIdName = (name: string): boolean => ID.test(name);
export const nounOfKey = (name: string): string => nounOf(name.replace(ID, ''));

function* objectsIn(
  value: unknown,
  nouns: readonly string[],
  depth = 0,
): Generator<[Dictionary, readonly string[], number]> {
  if (Array.isArray(value)) for (const item of value.slice(0, MOST_ITEMS)) yield* objectsIn(item, nouns, depth);
  if (!isPlainObject(value) || depth > 3) return;
  yield [value, nouns, depth];
  const isRecord = 'id' in value || '_id' in value;
  for (const [key, part] of Object.entries(value).filter(([, one]) => !isPrimitive(one))) {
    const noun = nounOf(key);
    // In `{ article: { … } }`, the article is what the request was about.
    const isMain =
      depth < 2 && !isRecord && (WRAPPERS.test(noun) || nouns.includes(noun) || Object.keys(value).length <= 3);
    yield* objectsIn(part, isMain ? [...nouns, noun] : [noun], isMain ? depth + 0.5 : Math.max(depth + 1, 2));
  }
}

export class Memory {
  private readonly byNoun = new Map<string, Resource[]>();
  /** The bodies that created something, the latest last. A login may want a sign-up's. */
  private readonly bodies: Dictionary[] = [];

  learn({ draft, body, answer }: Exchange, provenance: Provenance): void {
    const { path, params } = draft;
    const parents = Object.fromEntries(paramsIn(path).map((name) => [nounOfParam(path, name), params[name]]));
    const own = [nounOf(subjectOf(path) ?? '')];
    const location = /([^/?]+)\/?(\?.*)?$/.exec(
      answer?.status === 201 ? String(answer.headers.location ?? '') : '',
    )?.[1];
    const shown = [
      location && { id: location },
      isPrimitive(body) && body !== undefined && provenance.makeAnother ? { id: body } : body,
    ];
    for (const [object, nouns, depth] of objectsIn(shown, own)) {
      const fields = Object.fromEntries(
        Object.entries(object).filter(([, value]) => isPrimitive(value) && value !== null && value !== ''),
      );
      const resource = {
        fields,
        nouns,
        parents,
        ...provenance,
        ...(depth >= 2 && { makeAnother: undefined }),
        isGone: false,
      };
      for (const noun of Object.keys(fields).length > 0 ? new Set(nouns) : []) this.keep(noun, resource);
    }
    if (draft.method === 'POST') for (const [object] of objectsIn([draft.body, body], [])) this.bodies.push(object);
  }

  private keep(noun: string, resource: Resource): void {
    const list = cached(this.byNoun, noun, () => []);
    list.push(resource);
    if (list.length > MOST_KEPT)
      list.splice(
        Math.max(
          0,
          list.findIndex((one) => one.isGone || !one.makeAnother),
        ),
        1,
      );
  }

  /** The values that may do for a name, the likeliest first. `noun` is what it stands for. */
  candidates(name: string, noun: string, actor: string | undefined): Candidate[] {
    const same = (a: string): boolean => a.replace(/_/g, '').toLowerCase() === name.replace(/_/g, '').toLowerCase();
    const suffix = ID.exec(name)?.[0]
      .replace(/[_-]|s$/g, '')
      .toLowerCase();
    const fieldIn = ({ fields }: Resource, isOwn: boolean): unknown => {
      const keys = Object.keys(fields);
      const exact = keys.find((key) => same(key) && (isOwn || nounOfKey(key) !== ''));
      const general = isOwn
        ? [
            suffix ?? '',
            'id',
            '_id',
            'uuid',
            keys.find((key) => isIdName(key) && nounOfKey(key) === noun) ?? '',
            'slug',
          ]
        : [];
      return fields[[exact ?? '', ...general].find((key) => Object.hasOwn(fields, key)) ?? ''];
    };
    const rank = (one: Resource): number =>
      (one.isActors ? 1 : one.makeAnother ? 0 : 2) + (one.actor === actor ? 0 : 3);
    const from = (list: readonly Resource[], isOwn: boolean): Candidate[] =>
      list
        .filter(({ isGone }) => !isGone)
        .reverse()
        .sort((a, b) => rank(a) - rank(b))
        .map((resource) => ({ value: fieldIn(resource, isOwn), resource }));
    const own = [noun, ...(PEOPLE.test(noun) ? ['user', 'register', 'signup'] : [])].flatMap((one) =>
      from(this.byNoun.get(one) ?? [], true),
    );
    const all = [...own, ...(own.length < 3 ? from([...this.byNoun.values()].flat(), false) : [])].filter(
      ({ value }) => value !== undefined,
    );
    return all.filter((one, i) => all.findIndex(({ value }) => value === one.value) === i);
  }

  /** The same thing may have been seen in several responses. */
  forget({ nouns }: Resource, id: unknown): void {
    const all = nouns.flatMap((noun) => this.byNoun.get(noun) ?? []);
    const isNamed = ({ fields }: Resource): boolean =>
      Object.entries(fields).some(
        ([key, value]) => String(value) === String(id) && (typeof value === 'string' || nounOfKey(key) === ''),
      );
    for (const one of all.filter(isNamed)) one.isGone = true;
  }

  /** The latest object that has most of some keys. */
  remembered(keys: readonly string[]): Dictionary {
    const shared = (object: Dictionary): number =>
      keys.filter((key) => isPrimitive(object[key]) && object[key] !== undefined).length;
    return this.bodies.reduce((best, object) => (shared(object) >= Math.max(1, shared(best)) ? object : best), {});
  }
}

const PEOPLE =
  /^(user|author|owner|member|assignee|creator|customer|profile|recipient|receiver|sender|friend|follower|account|manager|participant)$/;

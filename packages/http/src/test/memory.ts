// What the service has shown so far, from which later requests take their ids.
import { cached, type Dictionary, isPlainObject, isPrimitive } from '@joinery/core/adapter/schemas';
import { nounOf, paramsIn, shapeOf, subjectOf } from '../route.ts';
import type { Exchange } from './client.ts';
import { leavesIn } from './leaves.ts';

/** An object from a response. */
export interface Resource {
  readonly fields: Dictionary;
  /** What it may be called, and the parameters of the request that showed it, by what each stands for. */
  readonly nouns: readonly string[];
  readonly parents: Dictionary;
  readonly actor: string | undefined;
  /** Makes another like it, if a request made this one. `remembers` is as in a plan. It says whether that succeeded. */
  readonly makeAnother: ((remembers?: boolean) => Promise<boolean>) | undefined;
  /** Whether it is from a login, so that changing it might lock the actor out. */
  readonly isActors: boolean;
  /** The password that it was made with, which a change of it may have to repeat. */
  readonly password: unknown;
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

const plain = (key: string): string => key.replace(/_/g, '').toLowerCase();
const fieldNamed = ({ fields }: Resource, name: string): unknown =>
  Object.entries(fields).find(([key]) => plain(key) === plain(name))?.[1];

/** What a resource goes by. For `{articleSlug}` that is its slug. */
function idOf({ fields }: Resource, name: string, noun: string): unknown {
  const suffix = ID.exec(name)?.[0].replace(/[_-]|s$/g, '') ?? '';
  const named = Object.keys(fields).find((key) => isIdName(key) && nounOfKey(key) === noun) ?? '';
  const key = [suffix.toLowerCase(), 'id', '_id', 'uuid', named, 'slug'].find((one) => Object.hasOwn(fields, one));
  return key && fields[key];
}

export const distinct = (all: readonly Candidate[]): Candidate[] =>
  all.filter((one, i) => all.findIndex(({ value }) => value === one.value) === i);

export class Memory {
  private readonly byNoun = new Map<string, Resource[]>();
  /** What creates have sent and got, the latest last, with the actor whose login it was. A login may want a sign-up's. */
  private readonly bodies: { readonly fields: Dictionary; readonly actor: string | undefined }[] = [];
  private readonly deleted = new Set<string>();
  /** By actor and path, in the order that they first succeeded. */
  private readonly makers = new Map<string, Resource['makeAnother']>();

  learn({ draft, body, answer }: Exchange, provenance: Provenance): void {
    const { path, params } = draft;
    const parents = Object.fromEntries(paramsIn(path).map((name) => [nounOfParam(path, name), params[name]]));
    const own = [nounOf(subjectOf(path) ?? '')];
    const location = /([^/?]+)\/?(\?.*)?$/.exec(
      answer?.status === 201 ? String(answer.headers.location ?? '') : '',
    )?.[1];
    const password = [...leavesIn(draft.body)]
      .filter(([, key]) => /^password$/i.test(key))
      .map(([at, key]) => at[key])[0];
    if (provenance.makeAnother) this.makers.set(`${provenance.actor} ${shapeOf(path)}`, provenance.makeAnother);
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
        password,
        isGone: false,
      };
      for (const noun of Object.keys(fields).length > 0 ? new Set(nouns) : []) this.keep(noun, resource);
    }
    // What was sent comes last, so that it wins over a response that has the hash of a password.
    for (const [fields] of draft.method === 'POST' ? objectsIn([body, draft.body], []) : [])
      this.bodies.push({ fields, actor: provenance.isActors ? provenance.actor : undefined });
  }

  /** What was first made late may depend on what was made before it. */
  turnOfMaker(path: string): number {
    return [...this.makers.keys()].findIndex((key) => key.endsWith(` ${shapeOf(path).replace(/\/\{\}$/, '')}`));
  }

  /** What makes another of that which a path's last parameter names. */
  makerFor(path: string, actor: string | undefined): Resource['makeAnother'] {
    const shape = shapeOf(path);
    const name = paramsIn(path).at(-1);
    const own = this.makers.get(`${actor} ${shape.replace(/\/\{\}$/, '')}`);
    if (own || !name) return own;
    return this.byNoun.get(nounOfParam(path, name))?.findLast((one) => one.makeAnother)?.makeAnother;
  }

  private keep(noun: string, resource: Resource): void {
    const list = cached(this.byNoun, noun, () => []);
    const text = JSON.stringify(resource.fields);
    if (list.some((one) => one.actor === resource.actor && !one.isGone && JSON.stringify(one.fields) === text)) return;
    list.push(resource);
    // A database may give out an id again.
    if (resource.makeAnother) this.deleted.delete(`${noun} ${idOf(resource, '', noun)}`);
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
    const rank = (one: Resource): number =>
      (one.isActors ? 1 : one.makeAnother ? 0 : 2) + (one.actor === actor ? 0 : 3);
    const ranked = (list: readonly Resource[] = []): Resource[] =>
      list
        .filter(({ isGone }) => !isGone)
        .reverse()
        .sort((a, b) => rank(a) - rank(b));
    const own = [noun, ...(PEOPLE.test(noun) ? USERS : [])].flatMap((one) => ranked(this.byNoun.get(one)));
    // Other records may refer to one that no response has shown.
    const others = own.length < 3 && nounOfKey(name) !== '' ? ranked([...this.byNoun.values()].flat()) : [];
    // A link between two records may go by the id of one of them.
    const linked = own.slice(0, 1).flatMap((resource) =>
      Object.keys(resource.fields)
        .filter((key) => isIdName(key) && nounOfKey(name) === '')
        .map((key) => ({ value: resource.fields[key], resource })),
    );
    const all = [
      ...own.map((resource) => ({ value: fieldNamed(resource, name) ?? idOf(resource, name, noun), resource })),
      ...others.map((resource) => ({ value: fieldNamed(resource, name), resource })),
      ...linked,
    ];
    return distinct(all.filter(({ value }) => value !== undefined && !this.deleted.has(`${noun} ${value}`)));
  }

  /** The same thing may have been seen in several responses, and others may still refer to it. */
  forget(target: Resource, noun: string, id: string): void {
    target.isGone = true;
    this.deleted.add(`${noun} ${id}`);
    for (const one of this.byNoun.get(noun) ?? [])
      one.isGone ||= String(idOf(one, '', noun)) === id || one.fields.slug === id;
  }

  /**
   * The latest object that has most of some keys. A login takes no actor's, as its cases may lock the account. Anything
   * else prefers another actor's, who can then go on with it, as with an invitation.
   */
  remembered(keys: readonly string[], own: string | undefined): Dictionary {
    const isLogin = keys.some((key) => /password/i.test(key));
    const scores = this.bodies.map(({ fields, actor }) => {
      const shared = keys.filter((key) => isPrimitive(fields[key]) && fields[key] !== undefined).length;
      const isPreferred = isLogin ? actor === undefined : actor !== undefined && actor !== own;
      return shared === 0 ? 0 : shared + (isPreferred ? 0.5 : 0);
    });
    const best = scores.reduce((most, score) => Math.max(most, score), 1);
    return this.bodies[scores.lastIndexOf(best)]?.fields ?? {};
  }
}

const USERS = ['user', 'register', 'signup'];
const PEOPLE =
  /^(user|author|owner|member|assignee|creator|customer|profile|recipient|receiver|sender|friend|follower|account|manager|participant)$/;

// Those who use the service, each with the headers of a login.
import {
  type Actor,
  type ActorRequest,
  type Dictionary,
  isPlainObject,
  messageOf,
  type Send,
} from '@joinery/core/adapter/schemas';
import type { Client } from './client.ts';
import type { Memory } from './memory.ts';
import type { Secrets } from './secrets.ts';
import { refusalIn, succeeded } from './verdict.ts';
import { type Draft, wireOf } from './wire.ts';

function draftOf({ method, path, query = {}, headers = {}, body, ...others }: ActorRequest): Draft {
  const [stray] = Object.keys(others);
  if (stray !== undefined)
    throw new TypeError(`send() takes { method, path, query, headers, body }, but got "${stray}".`);
  if (typeof path !== 'string' || !/^\/(?!\/)/.test(path))
    throw new TypeError("send() needs the path of a route of this service, such as '/login'.");
  const isForm = Object.entries(headers).some(
    ([name, value]) => /^content-type$/i.test(name) && value.includes('urlencoded'),
  );
  return {
    method: (method ?? (body === undefined ? 'GET' : 'POST')).toUpperCase(),
    path,
    params: {},
    query,
    headers,
    body,
    bodyType: isForm ? 'form' : 'json',
  };
}

/** A response's `set-cookie` has attributes that a request's `cookie` does not. */
function headerFrom(name: string, value: unknown): string {
  const text = [value].flat().join('; ');
  const attributes =
    /;\s*(path|domain|expires|max-age|samesite|priority|httponly|secure|partitioned)(=[^;]*)?(?=;|$)/gi;
  return /^cookie$/i.test(name) ? text.replace(attributes, '') : text;
}

export class Actors {
  /** Each by name, and last nobody. */
  readonly names: readonly (string | undefined)[];
  private readonly given: Readonly<Record<string, Actor>>;
  private readonly around: { readonly client: Client; readonly memory: Memory; readonly secrets: Secrets };
  private readonly headers = new Map<string | undefined, Record<string, string>>();

  constructor(given: Readonly<Record<string, Actor>>, around: Actors['around']) {
    this.given = given;
    this.around = around;
    this.names = [...Object.keys(given), undefined];
  }

  headersOf(name: string | undefined): Readonly<Record<string, string>> {
    return this.headers.get(name) ?? {};
  }

  private senderFor(actor: string, refusals: string[]): Send {
    const { client, memory, secrets } = this.around;
    return (async (first: ActorRequest | string, path?: string, more?: object) => {
      const draft = draftOf(typeof first === 'string' ? { ...more, method: first, path: path as string } : first);
      const wire = wireOf(draft);
      if (!wire)
        throw new TypeError(
          `The request to ${draft.path} cannot be sent: check its headers, and that its body is JSON.`,
        );
      secrets.addFrom([draft.body, draft.query, draft.headers]);
      const exchange = await client.send(draft, wire);
      secrets.addFrom(exchange.body);
      if (succeeded(exchange)) memory.learn(exchange, { actor, makeAnother: undefined, isActors: true });
      else refusals.push(` ${draft.method} ${draft.path} answered: ${refusalIn(exchange)}.`);
      const { status = 0, headers = {}, text } = exchange.answer ?? {};
      return { status, headers, body: exchange.body ?? text };
    }) as Send;
  }

  /** Throws if the actor's function does, or gives no headers. */
  async logIn(name: string): Promise<void> {
    const { secrets } = this.around;
    const [actor, refusals] = [this.given[name], [] as string[]];
    const refuse = (why: string): Error =>
      new Error(
        secrets.masked(`The actor "${name}" could not log in: ${why.replace(/\.?$/, '.')}${refusals.at(-1) ?? ''}`),
      );
    const login: unknown = await (async () =>
      typeof actor === 'function' ? actor(this.senderFor(name, refusals)) : actor)().catch((error: unknown) => {
      throw refuse(messageOf(error));
    });
    const headers = Object(login).headers as Dictionary;
    const entries = isPlainObject(headers)
      ? Object.entries(headers).map(([key, value]) => [key.toLowerCase(), headerFrom(key, value)] as const)
      : undefined;
    if (!entries) throw refuse("it has to give { headers }, such as { headers: { authorization: 'Bearer …' } }");
    const [broken] = entries.find(([, value]) => !/^[ -~]+$/.test(value) || /\bundefined$/.test(value)) ?? [];
    if (broken) throw refuse(`its header "${broken}" is empty, ends in "undefined" or is not ASCII`);
    for (const [, value] of entries) secrets.addHeader(value);
    this.headers.set(name, Object.fromEntries(entries));
  }

  /** After a 401, as a route may have ended the session. Says whether there are new headers. */
  async logInAgain(name: string | undefined): Promise<boolean> {
    if (name === undefined || typeof this.given[name] !== 'function') return false;
    return this.logIn(name).then(
      () => true,
      () => false,
    );
  }
}

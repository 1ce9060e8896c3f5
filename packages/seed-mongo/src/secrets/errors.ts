// Takes secrets out of the errors of the driver and of Mongoose, which a logger prints with all that they hold.

import { types } from 'node:util';
import { type Dictionary, escapeRegex, isPlainObject, isPrimitive, MASK } from '@joinery/core/adapter/seeding';
import { leadsToSecret, secretsIn, withoutSecrets } from './values.ts';

/** The properties in which errors keep a document, or a part of one. */
const DATA = ['op', 'keyValue', 'value', 'consideredValue', 'consideredValues'];
/** The driver's classes that hold a document and are no errors. */
const HOLDERS = ['WriteError', 'BulkWriteResult'];
/** Mongoose cuts a value in a message to this length. */
const QUOTED = 30;
/** A shorter secret is masked only as a word of its own, or no text would be left to read. */
const DISTINCTIVE = 6;

/** The server's text for a key may be escaped, cut or a collation's, so all of it goes if a part is secret. */
function withoutSecretKey(text: string): string {
  return text.replace(/dup key: \{.*/g, (key) => {
    const secret = [...key.matchAll(/[{,] ([^\s:]+):/g)].map(([, path]) => path as string).find(leadsToSecret);
    return secret ? `dup key: { ${secret}: ${MASK} }` : key;
  });
}

function maskedText(text: string, secrets: readonly string[]): string {
  const forms = secrets.flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1), secret.slice(0, QUOTED)]);
  return forms
    .filter((form) => text.includes(form))
    .sort((a, b) => b.length - a.length)
    .reduce(
      (rest, form) =>
        rest.replaceAll(
          form.length < DISTINCTIVE ? new RegExp(`(?<!\\w)${escapeRegex(form)}(?!\\w)`, 'g') : form,
          MASK,
        ),
      withoutSecretKey(text),
    );
}

/** The secrets that an error itself knows of: those of a refused document, and those that a model's setters made. */
function secretsOf({ op, keyValue, path, value, errors }: Dictionary): string[] {
  const parts = isPlainObject(errors) ? Object.entries(errors) : [];
  return [
    ...secretsIn([op, keyValue]),
    ...secretsIn(value, typeof path === 'string' && leadsToSecret(path)),
    ...parts.flatMap(([at, part]) => secretsIn((Object(part) as Dictionary).value, leadsToSecret(at))),
  ];
}

/** An error keeps its identity, and so its class and labels. Plain data may be the user's own, and is copied. */
function masked(value: unknown, outer: readonly string[], seen: Map<unknown, unknown>): unknown {
  if (typeof value === 'string') return maskedText(value, outer);
  if (isPrimitive(value) || seen.has(value)) return seen.get(value) ?? value;
  const given = value as Dictionary;
  const isPlain = isPlainObject(value) || Array.isArray(value);
  const isError = value instanceof Error || types.isNativeError(value);
  if (!isPlain && !isError && !HOLDERS.includes(given.constructor?.name)) return value;
  const target = (isPlain ? Object.assign(Array.isArray(value) ? [] : {}, value) : value) as Dictionary;
  seen.set(value, target);
  const secrets = [...outer, ...secretsOf(given)];
  for (const key of Object.getOwnPropertyNames(target)) {
    const part = target[key];
    const safe = DATA.includes(key) ? maskedData(part, secrets) : masked(part, secrets, seen);
    if (safe !== part) Reflect.set(target, key, safe);
  }
  return target;
}

function maskedData(data: unknown, secrets: readonly string[]): unknown {
  return secrets.length > 0 ? withoutSecrets(data, secrets) : data;
}

/** What was thrown, without the secrets of the documents that it is about. */
export function maskedError(thrown: unknown, documents: readonly unknown[] = []): unknown {
  return masked(thrown, secretsIn(documents), new Map());
}

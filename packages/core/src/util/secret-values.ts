// Takes secrets out of values and of Joi's messages. The build of @joinery/http copies this file into its production
// entries, so it imports only what they can take along.
import { withoutPasswords } from './passwords.ts';
import { isSecretPath } from './secret-names.ts';

export const MASK = '***';

type AnyPath = readonly unknown[];
type Part = readonly [key: unknown, value: unknown];

/** That a secret is missing, empty or a flag gives nothing away, and is often what is wrong. */
export const canBeSecret = (value: unknown): boolean =>
  (typeof value === 'string' && value !== '') ||
  typeof value === 'number' ||
  typeof value === 'bigint' ||
  ArrayBuffer.isView(value);

function partsOf(value: object, items: number): Part[] {
  if (value instanceof Map) return [...value];
  if (value instanceof Set || Array.isArray(value))
    return [...(Array.isArray(value) ? value.slice(0, items) : [...value]).entries()];
  const own = Object.entries(Object.getOwnPropertyDescriptors(value));
  return own.filter(([, one]) => one.enumerable && 'value' in one).map(([key, one]) => [key, one.value]);
}

function rebuilt(like: object, parts: readonly Part[]): object {
  if (like instanceof Map) return new Map(parts);
  const values = parts.map(([, part]) => part);
  if (like instanceof Set) return new Set(values);
  if (Array.isArray(like)) return Object.assign(like.slice(), values);
  // A copy lacks the private state that a class's own methods need, so it keeps only the name.
  const name = Object.getPrototypeOf(like)?.constructor?.name ?? 'Object';
  const Named = name === 'Object' ? Object : ({ [name]: class {} }[name] as new () => object);
  return Object.setPrototypeOf(Object.fromEntries(parts as [string, unknown][]), Named.prototype);
}

/** Where to look: how many levels down, at how many items of each list, and under which keys. */
interface Reach {
  readonly depth?: number;
  readonly items?: number;
  readonly isSecret?: (path: AnyPath) => boolean;
}

/** A value with each secret in it replaced. A part that holds none is the same object as before. */
export function mapSecrets(
  whole: unknown,
  start: AnyPath,
  replace: (secret: unknown, path: AnyPath) => unknown,
  { depth = 20, items = Infinity, isSecret = isSecretPath }: Reach = {},
): unknown {
  // Many ways may lead to one object, so it is looked at once for each depth and name.
  const [open, done] = [new Set<unknown>(), new Map<object, Map<string, object>>()];
  function inside(value: object, path: AnyPath): object {
    const parts = partsOf(value, items);
    open.add(value);
    const mapped = parts.map(([key, part]): Part => [key, visit(part, [...path, key])]);
    const isSame = mapped.every(([, part], i) => Object.is(part, parts[i]?.[1]));
    // A circle would lead back to the value as it was.
    const result = isSame
      ? value
      : rebuilt(
          value,
          mapped.map(([key, part]) => [key, open.has(part) ? '[Circular]' : part]),
        );
    open.delete(value);
    return result;
  }
  function visit(value: unknown, path: AnyPath): unknown {
    if (canBeSecret(value)) return isSecret(path) ? replace(value, path) : value;
    if (typeof value !== 'object' || value === null || path.length - start.length > depth || open.has(value))
      return value;
    const [known, place] = [
      done.get(value) ?? new Map(),
      `${path.length} ${path.findLast((key) => typeof key === 'string')}`,
    ];
    if (!known.has(place)) done.set(value, known.set(place, inside(value, path)));
    return known.get(place);
  }
  return visit(whole, start);
}

export const withoutSecrets = (value: unknown, path: AnyPath = [], reach?: Reach): unknown =>
  mapSecrets(value, path, () => MASK, reach);

/** Whether a pattern spells a text out, and does not just give its form. */
export function spellsOut({ source }: RegExp): boolean {
  const literal = source.replace(/\[(?:\\.|[^\]\\])*\]|\\[a-z]|\{[\d,]+\}/gi, '\0').replace(/\\(.)/g, '-');
  return /[\w-]{10}/.test(literal) || /^[\^(?:]*[\w |!@#%&=/-]{4,}[)$]*$/.test(literal);
}

/** What Joi says of one problem. */
interface Said {
  readonly message: string;
  readonly type?: string | undefined;
  readonly context?:
    | { readonly label?: unknown; readonly value?: unknown; readonly [name: string]: unknown }
    | undefined;
}

/** A short text is also found inside the message's own words, where it is no quote. */
const quotes = (message: string, text: string): boolean =>
  text.length >= 4 ? message.includes(text) : message.split(/[\s"'`[\],:]+/).includes(text);

/** Whether a message about a secret may tell its value, or the values that it is allowed to have. */
function mayTell(said: string, { type = '', context = {} }: Said): boolean {
  const { value, valids, regex } = context;
  const isPlainReference = (one: unknown): boolean => typeof Object(one).resolve === 'function' && !Object(one).render;
  if (type === 'any.only') return !(Array.isArray(valids) && valids.every(isPlainReference) && !said.includes('{'));
  if (/^(any\.custom|alternatives\.)/.test(type)) return true;
  if (typeof Object(regex).source === 'string' && spellsOut(regex as RegExp)) return true;
  return type !== 'object.unknown' && canBeSecret(value) && quotes(said, String(value));
}

/** Joi's message without the value that it quotes for a pattern. */
export function withoutQuote({ message, context }: Said): string {
  return typeof context?.value === 'string' ? message.replace(` with value "${context.value}" `, ' ') : message;
}

/** Joi's message about the value at a place, with nothing of the secrets there or inside it. */
export function discreetMessage(problem: Said, path: AnyPath, isSecret = isSecretPath(path)): string {
  const { context } = problem;
  const label = `"${context?.label}"`;
  const message = isSecret ? withoutQuote(problem) : problem.message;
  const start = message.startsWith(label) ? label : '';
  let said = message.slice(start.length);
  if (isSecret && mayTell(said, problem)) return `${context?.label ? label : 'It'} is not valid`;
  const mask = (secret: unknown): unknown => {
    if (String(secret).length >= 4) said = said.replaceAll(String(secret), MASK);
    return secret;
  };
  // A rule on an object may quote one of its keys.
  if (problem.type?.match(/custom|external/)) mapSecrets(context?.value, path, mask, { depth: 3, items: 100 });
  return start + (said.includes('://') ? withoutPasswords(said) : said);
}

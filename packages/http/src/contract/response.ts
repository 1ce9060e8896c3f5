// Judges a response as the client would get it.
import type Joi from 'joi';

type Holder = Record<string | number, unknown>;

const TIMESTAMP = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;
/** Deeper data, and so a circle, takes the slow way. */
const DEEPEST = 20;

/** Whether JSON would show just what Joi sees of a value. A model may have a `toJSON`, and fields of its own. */
function isPlainData(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Date) return typeof value !== 'function';
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && depth < DEEPEST && Object.values(value).every((part) => isPlainData(part, depth + 1));
}

const reach = (whole: unknown, path: readonly (string | number)[]): unknown =>
  path.reduce((at, key) => (at as Holder | null | undefined)?.[key], whole);

/** JSON has turned dates, ids and buffers into something else. A schema that wants them as they were gets them so. */
function restore(sent: unknown, body: unknown, { type, path, context }: Joi.ValidationErrorItem): boolean {
  const [holder, key, original] = [reach(sent, path.slice(0, -1)) as Holder, path.at(-1), reach(body, path)];
  const isDate = type === 'date.base' && TIMESTAMP.test(String(context?.value));
  const isAsItWas = /^(object|binary)\.base$/.test(type) && typeof original === 'object' && original !== null;
  if (key === undefined || !holder || !(isDate || isAsItWas)) return false;
  holder[key] = isDate ? new Date(context?.value) : original;
  return true;
}

export function judgeResponse(
  schema: Joi.Schema,
  body: unknown,
  options?: Joi.ValidationOptions,
): Joi.ValidationResult {
  const direct = isPlainData(body) ? schema.validate(body ?? null, options) : undefined;
  if (direct && !direct.error) return direct;
  const sent: unknown = JSON.parse(JSON.stringify(body) ?? 'null');
  const result = schema.validate(sent, options);
  const restored = result.error?.details?.filter((detail) => restore(sent, body, detail)) ?? [];
  return restored.length > 0 ? schema.validate(sent, options) : result;
}

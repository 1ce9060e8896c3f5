// A response as the client would get it, in the form that its schema knows it by.
import { atItem, atKey, type Candidate } from './candidates.ts';

type Holder = Record<string | number, unknown>;

const TIMESTAMP = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;
/** Deeper data, and so a circle, takes the slow way. */
const DEEPEST = 20;

export const isObject = (value: unknown): value is Holder => typeof value === 'object' && value !== null;

/** Whether JSON would show just what Joi sees of a value. A model may have a `toJSON`, and fields of its own. */
export function isPlainData(value: unknown, depth = 0): boolean {
  if (!isObject(value)) return typeof value !== 'function';
  if (value.toJSON !== undefined) return value instanceof Date && value.toJSON === Date.prototype.toJSON;
  const isPlain = Object.getPrototypeOf(value) === (Array.isArray(value) ? Array.prototype : Object.prototype);
  return isPlain && depth < DEEPEST && Object.values(value).every((part) => isPlainData(part, depth + 1));
}

export const throughJson = (body: unknown): unknown => JSON.parse(JSON.stringify(body) ?? 'null');

/** JSON has turned dates, ids and buffers into something else. Where a schema wants them as they were, they are put back. */
export function restored(sent: unknown, original: unknown, candidates: readonly Candidate[]): unknown {
  const wants = (type: string): boolean => candidates.some(({ schema }) => schema.type === type);
  if (wants('binary') && Buffer.isBuffer(original)) return original;
  if (!isObject(sent)) {
    const isTime = typeof sent === 'string' && TIMESTAMP.test(sent) && wants('date');
    if (isTime && (original instanceof Date || !wants('string'))) return new Date(sent);
    return sent !== null && isObject(original) && wants('object') && !wants('string') ? original : sent;
  }
  for (const key of candidates.length > 0 ? Object.keys(sent) : []) {
    const inner = Array.isArray(sent) ? atItem(candidates, Number(key)) : atKey(candidates, key);
    if (inner.length > 0) sent[key] = restored(sent[key], Object(original)[key], inner);
  }
  return sent;
}

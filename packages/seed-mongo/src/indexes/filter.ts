// Whether a partial index holds a document. Query libraries do not compare BSON's own types, so this is done here.
import { type Dictionary, isPlainObject } from '@joinery/core/adapter/seeding';
import { keyText } from '../bson/keys.ts';
import { digitsOf } from '../bson/numbers.ts';
import { hasType, isNumeric, typeOf } from '../bson/types.ts';
import type { Compare } from './collation.ts';

/** `undefined` where only the server can tell. */
type Verdict = boolean | undefined;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  1: 'double',
  2: 'string',
  3: 'object',
  4: 'array',
  5: 'binData',
  7: 'objectId',
  8: 'bool',
  9: 'date',
  10: 'null',
  11: 'regex',
  16: 'int',
  17: 'timestamp',
  18: 'long',
  19: 'decimal',
};

const ORDERS: Readonly<Record<string, (order: number) => boolean>> = {
  $gt: (order) => order > 0,
  $gte: (order) => order >= 0,
  $lt: (order) => order < 0,
  $lte: (order) => order <= 0,
};

const some = (verdicts: readonly Verdict[]): Verdict =>
  verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
const every = (verdicts: readonly Verdict[]): Verdict =>
  !verdicts.includes(false) && (verdicts.includes(undefined) ? undefined : true);

/** What a query tests at a path: a list at its end, and each of its items. */
function candidatesAt(value: unknown, path: readonly string[]): unknown[] {
  const [key, ...rest] = path;
  if (key === undefined) return Array.isArray(value) ? [value, ...value] : [value];
  if (!Array.isArray(value)) return candidatesAt(isPlainObject(value) ? value[key] : undefined, rest);
  const inItems = value.filter(isPlainObject).flatMap((item) => candidatesAt(item, path));
  return /^\d+$/.test(key) ? [...candidatesAt(value[Number(key)], rest), ...inItems] : inItems;
}

function orderOfNumbers(a: unknown, b: unknown): number | undefined {
  const [x, y] = [digitsOf(a), digitsOf(b)];
  if (/^-?\d+$/.test(x) && /^-?\d+$/.test(y)) return Number(BigInt(x) - BigInt(y));
  return Number(x) === Number(y) ? undefined : Number(x) - Number(y);
}

/** Below or above zero as `a` sorts before or after `b`. A query puts no order between types, which gives NaN. */
function orderOf(a: unknown, b: unknown, compare: Compare): number | undefined {
  if (typeof a === 'string' && typeof b === 'string') return compare(a, b);
  if (keyText(a) === keyText(b)) return 0;
  if (isNumeric(a) && isNumeric(b)) return orderOfNumbers(a, b);
  const type = typeOf(b);
  if (type === 'minKey' || type === 'maxKey') return type === 'minKey' ? 1 : -1;
  if (typeOf(a) !== type) return Number.NaN;
  if (type === 'date' || type === 'bool') return Number(a) - Number(b);
  return type === 'objectId' ? String(a).localeCompare(String(b), 'en') : undefined;
}

function passes(value: unknown, operator: string, operand: unknown, compare: Compare): Verdict {
  if (operator === '$exists') return (value !== undefined) === Boolean(operand);
  if (operator === '$type')
    return [operand].flat().some((type) => hasType(value, TYPE_NAMES[String(type)] ?? String(type)));
  if (operator === '$in') return some((operand as unknown[]).map((one) => passes(value, '$eq', one, compare)));
  if (operator === '$eq') return typeOf(operand) === 'regex' ? undefined : orderOf(value, operand, compare) === 0;
  const accepts = ORDERS[operator];
  const order = accepts && orderOf(value, operand, compare);
  return order === undefined ? undefined : accepts?.(order);
}

export function matches(filter: Dictionary, document: Dictionary, compare: Compare): Verdict {
  const verdicts = Object.entries(filter).map(([path, condition]) => {
    if (path === '$and' || path === '$or')
      return (path === '$and' ? every : some)(
        (condition as Dictionary[]).map((part) => matches(part, document, compare)),
      );
    if (path.startsWith('$')) return undefined;
    const isOperators = isPlainObject(condition) && Object.keys(condition)[0]?.startsWith('$');
    const values = candidatesAt(document, path.split('.'));
    const tests = Object.entries(isOperators ? condition : { $eq: condition });
    return every(
      tests.map(([operator, operand]) => some(values.map((value) => passes(value, operator, operand, compare)))),
    );
  });
  return every(verdicts);
}

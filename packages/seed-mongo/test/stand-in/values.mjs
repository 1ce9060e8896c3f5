// BSON's types, order and collations, as far as the stand-in needs them. It shares no code with the seeder.
import { Query } from 'mingo';

const TYPES = {
  Int32: 'int',
  Long: 'long',
  Double: 'double',
  Decimal128: 'decimal',
  ObjectId: 'objectId',
  Binary: 'binData',
};
const NUMBERS = ['int', 'long', 'double', 'decimal'];
const isObject = (value) => value?.constructor === Object;

function typeOf(value) {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'array';
  if (value instanceof Date) return 'date';
  return TYPES[value?._bsontype] ?? (typeof value === 'boolean' ? 'bool' : typeof value);
}

const hasType = (value, names) =>
  [names].flat().some((name) => name === typeOf(value) || (name === 'number' && NUMBERS.includes(typeOf(value))));

/** Strength 2 ignores case, and strength 1 accents too. */
function folded(text, { strength = 3 } = {}) {
  if (strength > 2) return text;
  return (Number(strength) === 1 ? text.normalize('NFD').replace(/\p{Mark}/gu, '') : text).toLowerCase();
}

/** Mingo compares plain values, so ids, binary and numbers of over 15 digits become tagged strings for it. */
export function plain(value, collation) {
  const type = typeOf(value);
  if (type === 'objectId') return `ObjectId:${value.toHexString()}`;
  if (type === 'binData') return `Binary:${value.sub_type}:${value.toString('hex')}`;
  if (type === 'int' || type === 'double') return value.valueOf();
  if (type === 'long' || type === 'decimal')
    return String(value).length > 15 ? `Number:${value}` : Number(String(value));
  if (type === 'string') return folded(value, collation);
  if (type === 'array') return value.map((item) => plain(item, collation));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item, collation)]));
}

export function valuesAt(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  return path.length > 0 ? valuesAt(value?.[path[0]], path.slice(1)) : [value];
}

function fitsKeys({ required = [], properties = {}, patternProperties = {}, additionalProperties = {} }, object) {
  const schemasFor = (key) => {
    const patterns = Object.keys(patternProperties).filter((source) => new RegExp(source).test(key));
    const own = [properties[key] ?? [], patterns.map((source) => patternProperties[source])].flat();
    return own.length > 0 ? own : [additionalProperties];
  };
  return (
    required.every((key) => key in object) &&
    Object.entries(object).every(([key, item]) => schemasFor(key).every((one) => fitsSchema(one, item)))
  );
}

function fitsSchema(schema, value) {
  const { bsonType, items = {}, allOf = [], anyOf = [{}], oneOf } = schema;
  if (typeof schema === 'boolean' || Object.keys(schema).length === 0) return schema !== false;
  const fits = (one) => fitsSchema(one, value);
  return [
    !bsonType || hasType(value, bsonType),
    !schema.enum || plain(schema.enum).includes(plain(value)),
    !isObject(value) || fitsKeys(schema, value),
    !Array.isArray(value) ||
      value.every((item, i) => fitsSchema(Array.isArray(items) ? (items[i] ?? {}) : items, item)),
    allOf.every(fits) && anyOf.some(fits),
    !oneOf || oneOf.filter(fits).length === 1,
  ].every(Boolean);
}

/** Mingo does not see BSON's types, so `$type` and `$jsonSchema` are tested here. */
function clauseMatcher(path, condition, collation) {
  if (path === '$jsonSchema') return (document) => fitsSchema(condition, document);
  if (path === '$and' || path === '$or') {
    const parts = condition.map((part) => matcher(part, collation));
    return (document) => parts[path === '$and' ? 'every' : 'some']((part) => part(document));
  }
  if (condition?.$type)
    return (document) => valuesAt(document, path.split('.')).some((value) => hasType(value, condition.$type));
  const query = new Query({ [path]: plain(condition, collation) });
  const [top] = path.split('.');
  return (document) => query.test(top in document ? { [top]: plain(document[top], collation) } : {});
}

export function matcher(filter = {}, collation = undefined) {
  const clauses = Object.entries(filter).map(([path, condition]) => clauseMatcher(path, condition, collation));
  return (document) => clauses.every((clause) => clause(document));
}

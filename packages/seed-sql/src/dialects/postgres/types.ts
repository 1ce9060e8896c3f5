// From PostgreSQL's types to column types. A domain stands for what is beneath it, however deep.

import { cached } from '@joinery/core/adapter/seeding';
import { type ColumnType, decimals, integers } from '../../columns/type.ts';
import type { Postgres } from './connection.ts';
import { rangeSample, shapeOf } from './shapes.ts';

/** A check in which `VALUE` stands for a value of the domain, or with `ofItems` for each item of an array of it. */
export interface DomainCheck {
  readonly name: string;
  readonly sql: string;
  readonly ofItems?: boolean;
}

interface TypeRow {
  oid: string;
  name: string;
  /** As SQL names it, without any length. */
  sql: string;
  /** For a domain, the type beneath it with its modifier. For an array, that of its items. */
  base: string | null;
  modifier: number;
  item: string | null;
  required: boolean;
  default: string | null;
  labels: string[] | null;
  checks: DomainCheck[] | null;
  /** For a composite type, its fields. For a range, the type of its bounds. */
  fields: { name: string; oid: string; modifier: number }[] | null;
  bound: string | null;
  isMultirange: boolean;
  /** The decimals of money, which go by the server's locale. */
  cents: number;
}

// Servers before 14 have no column for a range's multirange.
const BOUND = `(select rngsubtype from pg_range r where typtype in ('r', 'm')
  and (rngtypid = pg_type.oid or to_jsonb(r) ->> 'rngmultitypid' = pg_type.oid::text))`;
const FIELDS = 'from pg_attribute where attrelid = typrelid and attnum > 0 and not attisdropped';

const TYPES = `
  select oid::text, typname as name, format_type(oid, -1) as sql, nullif(typbasetype, 0)::text as base,
    typtypmod as modifier, case when typinput = 'array_in'::regproc then typelem::text end as item,
    typnotnull as required, pg_get_expr(typdefaultbin, 0) as default, scale(0::money::numeric) as cents,
    (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = pg_type.oid) as labels,
    (select json_agg(json_build_object('name', conname, 'sql', pg_get_expr(conbin, 0)) order by conname)
      from pg_constraint where contypid = pg_type.oid and contype = 'c') as checks,
    (select json_agg(json_build_object('name', attname, 'oid', atttypid::text, 'modifier', atttypmod) order by attnum)
      ${FIELDS}) as fields,
    ${BOUND}::text as bound, typtype = 'm' as "isMultirange"
  from pg_type where oid = any ($1::text::oid[])`;

const lengthOf = (modifier: number): number | undefined => (modifier > 4 ? modifier - 4 : undefined);
const secondsOf = (modifier: number): number => (modifier < 0 ? 6 : modifier);

const BUILT_IN: Record<string, (modifier: number, row: TypeRow) => ColumnType> = {
  text: () => ({ kind: 'text' }),
  citext: () => ({ kind: 'text' }),
  varchar: (modifier) => ({ kind: 'text', maxLength: lengthOf(modifier) }),
  bpchar: (modifier) => ({ kind: 'text', maxLength: lengthOf(modifier), padded: true }),
  name: () => ({ kind: 'text', maxLength: 63, bytes: true }),
  char: () => ({ kind: 'text', maxLength: 1, bytes: true }),
  uuid: () => ({ kind: 'uuid' }),
  int2: () => integers(16),
  int4: () => integers(32),
  int8: () => integers(64),
  oid: () => integers(32, true),
  // The scale is the low eleven bits, with a sign.
  numeric: (modifier) =>
    modifier < 0
      ? { kind: 'decimal', infinite: true }
      : decimals((modifier - 4) >> 16, (((modifier - 4) & 0x7ff) ^ 1024) - 1024),
  money: (_, { cents }) => ({ ...decimals(18, cents), money: true }),
  float4: () => ({ kind: 'float', digits: 6, infinite: true }),
  float8: () => ({ kind: 'float', infinite: true }),
  bool: () => ({ kind: 'boolean' }),
  date: () => ({ kind: 'date', infinite: true }),
  timestamp: (modifier) => ({ kind: 'timestamp', scale: secondsOf(modifier), clock: 'local', infinite: true }),
  timestamptz: (modifier) => ({ kind: 'timestamp', scale: secondsOf(modifier), infinite: true }),
  time: (modifier) => ({ kind: 'time', scale: secondsOf(modifier) }),
  timetz: (modifier) => ({ kind: 'time', scale: secondsOf(modifier), zoned: true }),
  bytea: () => ({ kind: 'binary' }),
  json: () => ({ kind: 'json' }),
  jsonb: () => ({ kind: 'json' }),
};

export interface ResolvedType {
  readonly type: ColumnType;
  /** The types that its text is cast through. */
  readonly casts: readonly string[];
  /** What its domains add. */
  readonly required: boolean;
  readonly default: string | undefined;
  readonly checks: readonly DomainCheck[];
  /** Whether it has limits that only the database can judge, as `interval(0)` has. */
  readonly isLimited: boolean;
}

export type TypeResolver = (oid: string, modifier: number) => ResolvedType;

function otherType(
  { name, fields, bound, isMultirange }: TypeRow,
  modifier: number,
  resolve: TypeResolver,
): ColumnType {
  if (fields)
    return { kind: 'other', fields: new Map(fields.map((one) => [one.name, resolve(one.oid, one.modifier).type])) };
  if (bound) return { kind: 'other', sample: rangeSample(resolve(bound, -1).type, isMultirange) };
  return { kind: 'other', shape: shapeOf(name, modifier), hasPairs: name === 'hstore' };
}

const known = new WeakMap<Postgres, Map<string, TypeRow>>();

/** Reads the types that this transaction has not met yet, and those that they are made of. */
async function rowsFor(db: Postgres, oids: readonly string[]): Promise<ReadonlyMap<string, TypeRow>> {
  const rows = cached(known, db, () => new Map<string, TypeRow>());
  const missing = oids.filter((oid) => !rows.has(oid));
  if (missing.length === 0) return rows;
  const found = await db.catalog<TypeRow>(TYPES, `{${missing}}`);
  for (const row of found) rows.set(row.oid, row);
  const parts = found.flatMap(({ base, item, bound, fields }) => [
    base,
    item,
    bound,
    ...(fields ?? []).map(({ oid }) => oid),
  ]);
  return rowsFor(
    db,
    parts.filter((oid) => oid !== null),
  );
}

export async function readTypes(db: Postgres, oids: readonly string[]): Promise<TypeResolver> {
  const rows = await rowsFor(db, oids);
  const resolve: TypeResolver = (oid, modifier) => {
    const row = rows.get(oid) as TypeRow;
    if (row.base) {
      const beneath = resolve(row.base, row.modifier);
      const checks = [...beneath.checks, ...(row.checks ?? [])];
      return {
        ...beneath,
        checks,
        required: row.required || beneath.required,
        default: row.default ?? beneath.default,
      };
    }
    const plain = { required: false, default: undefined, checks: [] };
    if (row.item) {
      const { type: items, casts, isLimited, checks } = resolve(row.item, modifier);
      // No type is an array of arrays, except through the domain between them.
      const own = items.kind === 'array' ? [row.sql] : casts.map((cast) => `${cast}[]`);
      const ofItems = checks.map((check) => ({ ...check, ofItems: true }));
      return { ...plain, type: { kind: 'array', items }, casts: own, isLimited, checks: ofItems };
    }
    const known = Object.hasOwn(BUILT_IN, row.name) ? BUILT_IN[row.name]?.(modifier, row) : undefined;
    const type: ColumnType = row.labels
      ? { kind: 'text', values: row.labels }
      : (known ?? otherType(row, modifier, resolve));
    // Money's own text goes by the locale, where a point may stand between thousands.
    const casts = row.sql === 'money' ? ['numeric', 'money'] : [row.sql];
    return { ...plain, type, casts, isLimited: type.kind === 'other' && modifier >= 0 };
  };
  return resolve;
}

import { type Column, type ColumnType, DAY, decimals, instants, integers, literalsIn, type Table } from '../table.ts';

export type Query = <Row>(sql: string, parameters?: readonly unknown[]) => Promise<Row[]>;

export interface PostgresTable extends Table {
  /** Views, rules and row security all rule `COPY` out. */
  readonly copyable: boolean;
}

interface ColumnRow {
  name: string;
  type: string;
  base: string;
  modifier: number;
  isArray: boolean;
  labels: string[] | null;
  required: boolean;
  default: string | null;
  identity: string;
  generated: string;
  checks: string[] | null;
}

const TABLE = `
  select c.oid::text as oid, n.nspname as schema, c.relname as name,
    c.relkind in ('r', 'p') and not c.relrowsecurity and not c.relhasrules as copyable
  from pg_class c join pg_namespace n on n.oid = c.relnamespace where c.oid = to_regclass($1::text)`;

// A domain stands for its base type, and an array for its items'.
const COLUMNS = `
  select a.attname as name, format_type(a.atttypid, -1) as type, coalesce(e.typname, b.typname) as base,
    case when t.typtype = 'd' then t.typtypmod else a.atttypmod end as modifier, e.oid is not null as "isArray",
    (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = coalesce(e.oid, b.oid)) as labels,
    a.attnotnull or t.typnotnull as required, coalesce(pg_get_expr(d.adbin, d.adrelid), t.typdefault) as default,
    a.attidentity::text as identity, a.attgenerated::text as generated,
    (select json_agg(pg_get_constraintdef(k.oid)) from pg_constraint k
      where k.conrelid = a.attrelid and k.contype = 'c' and k.conkey = array[a.attnum]) as checks
  from pg_attribute a
  join pg_type t on t.oid = a.atttypid
  join pg_type b on b.oid = case when t.typtype = 'd' then t.typbasetype else t.oid end
  left join pg_type e on e.oid = b.typelem and b.typcategory = 'A'
  left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  where a.attrelid = $1::text::oid and a.attnum > 0 and not a.attisdropped order by a.attnum`;

const INDEXES = `
  select c.relname as name, i.indisprimary as primary, i.indpred is not null or i.indexprs is not null as partial,
    (select json_agg(pg_get_indexdef(i.indexrelid, k, true) order by k) from generate_series(1, i.indnkeyatts::int) k) as parts
  from pg_index i join pg_class c on c.oid = i.indexrelid where i.indrelid = $1::text::oid and i.indisunique order by c.relname`;

const namesOf = (table: string, numbers: string): string => `
  (select json_agg(a.attname order by u.place) from unnest(k.${numbers}) with ordinality u(number, place)
    join pg_attribute a on a.attrelid = k.${table} and a.attnum = u.number)`;

// A key to a partitioned table is listed again for each partition.
const FOREIGN_KEYS = `
  select n.nspname as schema, c.relname as name, ${namesOf('conrelid', 'conkey')} as columns, ${namesOf('confrelid', 'confkey')} as references
  from pg_constraint k join pg_class c on c.oid = k.confrelid join pg_namespace n on n.oid = c.relnamespace
  where k.conrelid = $1::text::oid and k.contype = 'f'
    and not exists (select from pg_constraint p where p.oid = k.conparentid and p.conrelid = k.conrelid)
  order by k.conname`;

function typeOf({ base, modifier, labels, checks }: ColumnRow): ColumnType {
  const list = checks?.find(
    (check) =>
      /^CHECK \(+(?:"[^"]+"|\w+)\)?(?:::[\w ]+)? = ANY \(+ARRAY\['/.test(check) && !/\) (?:AND|OR) \(/.test(check),
  );
  const values = labels ?? (list ? literalsIn(list) : undefined);
  switch (base) {
    case 'varchar':
    case 'bpchar':
      return { kind: 'text', maxLength: modifier > 4 ? modifier - 4 : undefined, values };
    case 'text':
    case 'citext':
      return { kind: 'text', values };
    case 'int2':
    case 'int4':
    case 'int8':
      return integers(Number(base.slice(3)) * 8);
    case 'numeric':
      // The scale is the low eleven bits, with a sign.
      return modifier < 0
        ? { kind: 'decimal' }
        : decimals((modifier - 4) >> 16, (((modifier - 4) & 0x7ff) ^ 1024) - 1024);
    case 'float4':
      return { kind: 'float', digits: 6 };
    case 'float8':
      return { kind: 'float' };
    case 'date':
      return { kind: 'date', step: DAY };
    case 'timestamp':
    case 'timestamptz':
      return instants(modifier < 0 ? 6 : modifier, base === 'timestamp');
    default: {
      const kind = ({ bool: 'boolean', bytea: 'binary', json: 'json', jsonb: 'json', uuid: 'uuid' } as const)[
        base as 'bool'
      ];
      return values ? { kind: 'text', values } : { kind: kind ?? 'other' };
    }
  }
}

function columnOf(row: ColumnRow): Column {
  const own = typeOf(row);
  return {
    ...(row.isArray ? { kind: 'other', items: own } : own),
    name: row.name,
    type: row.type,
    nullable: !row.required,
    default: row.default ?? undefined,
    serial: row.identity !== '' || (own.kind === 'integer' && /^nextval\(/.test(row.default ?? '')),
    generated: row.generated !== '',
  };
}

export async function readTable(query: Query, quotedName: string): Promise<PostgresTable | undefined> {
  const [found] = await query<{ oid: string; schema: string; name: string; copyable: boolean }>(TABLE, [quotedName]);
  if (!found) return undefined;
  const columns = (await query<ColumnRow>(COLUMNS, [found.oid])).map(columnOf);
  /** The columns that one part of an index names, as `lower(email)` names `email`. */
  const named = (part: string): string[] => {
    const words = [...part.matchAll(/"((?:[^"]|"")+)"|'(?:[^']|'')*'|(?<!:)\b([\p{L}_][\p{L}\d_$]*)(?![\w(])/gu)];
    return words
      .map(([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare ?? '')
      .filter((word) => columns.some(({ name }) => name === word));
  };
  const indexes = await query<{ name: string; primary: boolean; partial: boolean; parts: string[] }>(INDEXES, [
    found.oid,
  ]);
  const keys = await query<{ schema: string; name: string; columns: string[]; references: string[] }>(FOREIGN_KEYS, [
    found.oid,
  ]);
  return {
    ...found,
    columns,
    unique: indexes.map(({ parts, ...index }) => ({
      ...index,
      columns: parts.flatMap((part) => (columns.some(({ name }) => name === part) ? part : named(part))),
    })),
    foreignKeys: keys.map(({ schema, name, ...key }) => ({ ...key, table: { schema, name } })),
  };
}

import type { ForeignKey, Index, TableName, TriggerEvent } from '../../catalog/table.ts';
import { namedIn, tokensOf } from '../../catalog/tokens.ts';
import { groupBy } from '../../lists.ts';
import { qualified } from '../syntax.ts';
import { type Postgres, type PostgresColumn, type PostgresTable, quote } from './connection.ts';
import { NO_CONSTRAINTS, onColumn, readConstraints, withPartitions } from './constraints.ts';
import { readTypes, type TypeResolver } from './types.ts';

interface ColumnRow {
  name: string;
  type: string;
  typeOid: string;
  modifier: number;
  required: boolean;
  default: string | null;
  identity: string;
  generated: string;
  sequence: string | null;
}

type TableRow = Omit<PostgresTable, 'columns' | 'unique' | 'foreignKeys' | 'triggers' | 'checks' | 'quoting'> & {
  events: number;
  hasRules: boolean;
  hasConstraints: boolean;
};

// `set constraints` takes a name for every constraint of the schema that has it, and fails if one cannot be deferred.
const CAN_BE_SET = `k.condeferrable and not exists (select from pg_constraint twin
  where twin.conname = k.conname and twin.connamespace = k.connamespace and not twin.condeferrable)`;

const deferredOf = (types: string): string => `
  (select coalesce(json_agg(format('%I.%I', n.nspname, conname) order by conname), '[]') from pg_constraint k
    where conrelid = c.oid and condeferred and ${CAN_BE_SET} and contype in (${types}))`;

// A table in a schema that the role may not use counts as missing.
const TABLE = `
  select c.oid::text as oid, n.nspname as schema, c.relname as name, c.relkind = 'v' as "isView",
    c.relkind = 'p' as "isPartitioned", c.relkind = 'r' and c.relhassubclass as "hasHeirs",
    row_security_active(c.oid) as "hidesRows", c.relkind = 'f' as "isForeign",
    c.relkind in ('r', 'p') and not c.relrowsecurity and not c.relhasrules as copyable, c.relhasrules as "hasRules",
    c.relchecks > 0 or c.relispartition or c.relkind = 'p'
      or exists (select from pg_index where indrelid = c.oid and indisexclusion) as "hasConstraints",
    (select coalesce(bit_or(tgtype), 0) from pg_trigger
      where tgrelid = any (array(${withPartitions('c.oid')})) and not tgisinternal and tgenabled <> 'D') as events,
    ${deferredOf("'p', 'u', 'x', 'f', 't'")} as deferred, ${deferredOf("'p', 'u', 'x'")} as "deferredUnique",
    ${deferredOf("'t'")} as "deferredTriggers",
    (select coalesce(json_agg(json_build_object('sql', pg_get_expr(indpred, indrelid), 'isUnique', indisunique or indisexclusion)
      order by indexrelid::regclass::text), '[]') from pg_index where indrelid = c.oid and indpred is not null) as "indexConditions"
  from pg_class c join pg_namespace n on n.oid = c.relnamespace 
  where c.oid = (select to_regclass($1::text)
    where not exists (select from pg_namespace where nspname = $2::text and not has_schema_privilege(oid, 'usage')))`;

// A sequence belongs to an identity column, or is one that a default draws from, whoever owns it.
const COLUMNS = `
  select a.attname as name, format_type(a.atttypid, a.atttypmod) as type, a.atttypid::text as "typeOid", a.atttypmod as modifier,
    a.attnotnull as required, pg_get_expr(d.adbin, d.adrelid) as default, a.attidentity as identity, a.attgenerated as generated,
    case when a.attidentity <> '' then pg_get_serial_sequence(a.attrelid::regclass::text, a.attname) end as sequence
  from pg_attribute a left join pg_attrdef d on d.adrelid = a.attrelid and d.adnum = a.attnum
  where a.attrelid = $1::text::oid and a.attnum > 0 and not a.attisdropped order by a.attnum`;

const INDEXES = `
  select c.relname as name, i.indisprimary as primary,
    i.indpred is not null or i.indexprs is not null or not i.indisvalid as partial,
    (select json_agg(pg_get_indexdef(i.indexrelid, k, true) order by k) from generate_series(1, i.indnkeyatts::int) k) as parts
  from pg_index i join pg_class c on c.oid = i.indexrelid where i.indrelid = $1::text::oid and i.indisunique order by c.relname`;

const namesOf = (table: string, numbers: string): string => `
  (select json_agg(a.attname order by u.place) from unnest(k.${numbers}) with ordinality u(number, place)
    join pg_attribute a on a.attrelid = k.${table} and a.attnum = u.number)`;

/** The two lists of columns of the constraint `k`. */
export const KEY_COLUMNS = `${namesOf('conrelid', 'conkey')} as columns, ${namesOf('confrelid', 'confkey')} as references`;

// A key to a partitioned table is listed again for each partition. One that only partitions declare counts for all.
const FOREIGN_KEYS = `
  select json_build_object('schema', n.nspname, 'name', c.relname) as table, ${KEY_COLUMNS}, k.condeferred as "isDeferred",
    case when ${CAN_BE_SET} then format('%s.%I', k.connamespace::regnamespace, k.conname) end as "deferrableAs"
  from pg_constraint k join pg_class c on c.oid = k.confrelid join pg_namespace n on n.oid = c.relnamespace
  where k.contype = 'f' and k.conrelid = any (array(${withPartitions('$1::text::oid')}))
    and (k.conrelid = $1::text::oid or k.conparentid = 0)
    and not exists (select from pg_constraint p where p.oid = k.conparentid and p.conrelid = k.conrelid)
  order by k.conrelid <> $1::text::oid, k.conname`;

/** The bits of `pg_trigger.tgtype`. */
const EVENT_BITS: Record<TriggerEvent, number> = { insert: 4, delete: 8, update: 16 };
/** A default that is a sequence's next number and no more. */
const NEXT_VALUE = /^\(?nextval\(\(?'((?:[^']|'')+)'(?:::text\))?::regclass\)\)?(?:::[\w ]+)?$/;

function columnOf(row: ColumnRow, resolve: TypeResolver): PostgresColumn {
  const { type, casts, isLimited, ...domain } = resolve(row.typeOid, row.modifier);
  const fallback = row.default ?? domain.default;
  const isNumber = type.kind === 'integer' || type.kind === 'decimal';
  const drawsFrom = isNumber ? NEXT_VALUE.exec(fallback ?? '')?.[1]?.replaceAll("''", "'") : undefined;
  return {
    ...type,
    name: row.name,
    type: row.type,
    cast: casts.map((cast) => `::${cast}`).join(''),
    limitedType: isLimited ? row.type : undefined,
    nullable: !row.required && !domain.required,
    default: fallback,
    serial: row.identity !== '' || (type.kind === 'integer' && drawsFrom !== undefined),
    sequence: row.sequence ?? drawsFrom,
    generated: row.generated !== '',
  };
}

export async function readTable(db: Postgres, name: TableName): Promise<PostgresTable | undefined> {
  const [found] = await db.catalog<TableRow>(TABLE, qualified(name, quote), name.schema ?? '');
  if (!found) return undefined;
  const { events, hasRules, hasConstraints, ...table } = found;
  const rows = await db.catalog<ColumnRow>(COLUMNS, table.oid);
  const resolve = await readTypes(
    db,
    rows.map(({ typeOid }) => typeOid),
  );
  const columns = rows.map((row) => columnOf(row, resolve));
  const names = columns.map((column) => column.name);
  const indexes = await db.catalog<Omit<Index, 'columns'> & { parts: string[] }>(INDEXES, table.oid);
  const columnsIn = (part: string): string[] => {
    const tokens = tokensOf(part, 'standard');
    const own = tokens.length === 1 ? tokens[0]?.text : undefined;
    return own !== undefined && names.includes(own) ? [own] : namedIn(tokens, names);
  };
  const constraints =
    hasConstraints || events & EVENT_BITS.insert ? await readConstraints(db, table.oid, names) : NO_CONSTRAINTS;
  const ofDomains = rows.flatMap((row) =>
    resolve(row.typeOid, row.modifier).checks.map((one) => onColumn(one, row.name)),
  );
  const keys = await db.catalog<ForeignKey>(FOREIGN_KEYS, table.oid);
  return {
    ...table,
    ...constraints,
    quoting: 'standard',
    columns,
    checks: [...ofDomains, ...constraints.checks],
    unique: [
      ...indexes.map(({ parts, ...index }) => ({ ...index, columns: parts.flatMap(columnsIn) })),
      ...constraints.unique,
    ],
    foreignKeys: groupBy(keys, (key) => JSON.stringify([key.columns, key.table, key.references])).map(([key]) => key),
    triggers: (Object.keys(EVENT_BITS) as TriggerEvent[]).filter((event) => hasRules || events & EVENT_BITS[event]),
  };
}

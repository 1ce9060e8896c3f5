import type { Dictionary } from '@joinery/core/adapter';
import type { Queries } from '../queries.ts';
import { chunks, type Dialect, toParameter } from './dialect.ts';

/** SQL Server's limit is the lowest of knex's databases. */
const MOST_PARAMETERS = 2000;

/** Any other database, through knex alone. Knex can tell a table's columns, but not its keys or indexes. */
export function generic(queries: Queries): Dialect {
  return {
    batchSize: 1000,
    assumedKey: 'id',
    async read(name) {
      const infos = Object.entries(await queries.columnInfo(name));
      const columns = infos.map(([column, { type, maxLength, nullable, defaultValue }]) => ({
        name: column,
        type,
        kind: /json/i.test(type) ? ('json' as const) : /char|text/i.test(type) ? ('text' as const) : ('other' as const),
        maxLength: Number(maxLength) > 0 ? Number(maxLength) : undefined,
        // An identity column looks like any other here, so the database is left to say what is missing.
        nullable: nullable || /int|number/i.test(type),
        default: defaultValue === null ? undefined : String(defaultValue),
        serial: false,
        generated: false,
      }));
      return columns.length > 0 ? { ...name, columns, unique: [], foreignKeys: [] } : undefined;
    },
    async insert(table, columns, rows, returning) {
      const stored: Dictionary[] = [];
      for (const part of chunks(rows, Math.min(500, Math.ceil(MOST_PARAMETERS / (columns.length + 1))))) {
        const records = part.map((row) =>
          Object.fromEntries(columns.map((column, i) => [queries.name(column.name), toParameter(column, row[i])])),
        );
        const insert = queries.from(table).insert(records);
        const result: unknown = await (returning ? insert.returning('*') : insert);
        if (returning) stored.push(...(result as Dictionary[]));
      }
      return stored;
    },
    atomically: (work) => work(),
    diagnose: () => undefined,
  };
}

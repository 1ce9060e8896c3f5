// Tells from the text of triggers what a delete may reach.

import type { Table } from '../../catalog/table.ts';
import { readTriggers } from './catalog.ts';
import type { Mysql } from './connection.ts';

interface Named {
  readonly name: string;
  readonly kind: 'table' | 'routine' | 'database';
}

function wordsOf(body: string): Set<string> {
  return new Set([...body.toLowerCase().matchAll(/`([^`]+)`|[\p{L}\d_$]+/gu)].map(([bare, quoted]) => quoted ?? bare));
}

/** The name before a dot, where a table's is expected. Such a database may be one that the user cannot see. */
const QUALIFIER = /\b(?:from|update|into|join|using|ignore)\s+`?(?!(?:old|new)\b)([\p{L}\d_$-]+)`?\s*\./giu;

function namesOtherDatabase(body: string, own: string, known: readonly Named[]): boolean {
  const databases = known.filter(
    ({ kind, name }) => kind === 'database' && body.replaceAll('`', '').includes(`${name}.`),
  );
  const names = [...databases.map(({ name }) => name), ...[...body.matchAll(QUALIFIER)].map(([, name]) => name)];
  return names.some((name) => name !== own);
}

/** One that only inserts loses nothing. `named` is what it mentions in its own database. */
function mayChangeOthers(words: ReadonlySet<string>, named: readonly Named[], reachesOut: boolean): boolean {
  if (words.has('call') || named.some(({ kind }) => kind === 'routine')) return true;
  return ['delete', 'update', 'replace'].some((word) => words.has(word)) && (named.length === 0 || reachesOut);
}

/** The name of a trigger that may change rows outside `tables`: a delete trigger, or one that it sets off. */
export async function riskyTrigger(db: Mysql, table: Table, tables: readonly Table[]): Promise<string | undefined> {
  const { schema = '' } = table;
  const queue = (await readTriggers(db, table)).filter(({ event }) => event === 'delete');
  if (queue.length === 0) return undefined;
  const known = await db.catalog<Named>(`
    select table_name as name, 'table' as kind from information_schema.tables where table_schema = ${db.text(schema)}
    union select routine_name, 'routine' from information_schema.routines where routine_schema = ${db.text(schema)}
    union select schema_name, 'database' from information_schema.schemata`);
  const emptied = tables.filter((one) => one.schema === table.schema).map(({ name }) => name.toLowerCase());
  for (const { name: trigger, body } of queue) {
    const words = wordsOf(body ?? '');
    const named = known.filter(({ name, kind }) => kind !== 'database' && words.has(name.toLowerCase()));
    const reachesOut =
      named.some(({ name }) => !emptied.includes(name.toLowerCase())) || namesOtherDatabase(body ?? '', schema, known);
    if (!body || mayChangeOthers(words, named, reachesOut)) return trigger;
    for (const { name } of named) {
      const fired = (await readTriggers(db, { schema, name })).filter(
        ({ event }) => words.has(event) || words.has('replace'),
      );
      queue.push(...fired.filter((one) => !queue.some((seen) => seen.name === one.name)));
    }
  }
  return undefined;
}

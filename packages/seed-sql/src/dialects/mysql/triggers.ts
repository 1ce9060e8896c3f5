// Tells from the text of triggers what a delete may reach.

import type { Table } from '../../catalog/table.ts';
import { readTriggers } from './catalog.ts';
import type { Mysql } from './connection.ts';

interface Named {
  readonly name: string;
  readonly kind: 'table' | 'routine';
}

function wordsOf(body: string): Set<string> {
  return new Set([...body.toLowerCase().matchAll(/`([^`]+)`|[\p{L}\d_$]+/gu)].map(([bare, quoted]) => quoted ?? bare));
}

/** One that only inserts loses nothing. `named` is what it mentions. */
function mayChangeOthers(words: ReadonlySet<string>, named: readonly Named[], emptied: readonly string[]): boolean {
  if (words.has('call') || named.some(({ kind }) => kind === 'routine')) return true;
  const changes = ['delete', 'update', 'replace'].some((word) => words.has(word));
  return changes && (named.length === 0 || named.some(({ name }) => !emptied.includes(name.toLowerCase())));
}

/** The name of a trigger that may change rows outside `tables`: a delete trigger, or one that it sets off. */
export async function riskyTrigger(db: Mysql, table: Table, tables: readonly Table[]): Promise<string | undefined> {
  const { schema = '' } = table;
  const queue = (await readTriggers(db, table)).filter(({ event }) => event === 'delete');
  if (queue.length === 0) return undefined;
  const known = await db.catalog<Named>(`
    select table_name as name, 'table' as kind from information_schema.tables where table_schema = ${db.text(schema)}
    union select routine_name, 'routine' from information_schema.routines where routine_schema = ${db.text(schema)}`);
  const emptied = tables.map(({ name }) => name.toLowerCase());
  for (const { name: trigger, body } of queue) {
    const words = wordsOf(body ?? '');
    const named = known.filter(({ name }) => words.has(name.toLowerCase()));
    if (!body || mayChangeOthers(words, named, emptied)) return trigger;
    for (const { name } of named) {
      const fired = (await readTriggers(db, { schema, name })).filter(
        ({ event }) => words.has(event) || words.has('replace'),
      );
      queue.push(...fired.filter((one) => !queue.some((seen) => seen.name === one.name)));
    }
  }
  return undefined;
}

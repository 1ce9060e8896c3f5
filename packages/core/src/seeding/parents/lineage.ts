// What the engine, and through it the user's functions, know of a record's parents.

import type { Lineage } from '../../realistic/types.ts';
import { camelCase } from '../../util/names.ts';
import type { Dictionary } from '../../util/values.ts';
import { mapAt, pathOf, topKeyOf } from '../call/keys.ts';
import type { Relation } from '../destination.ts';
import type { TablePlan } from '../plan/table.ts';
import type { Parents } from './read.ts';
import type { RelatedRows } from './related.ts';

function refuseLate(key: string): never {
  throw new TypeError(
    `related.${key} cannot be read, as ${key} gets its parent after the record is made: it refers to its own table, or is part of a cycle.`,
  );
}

function rowIn(related: RelatedRows, record: Dictionary, relation: Relation, name: string): unknown {
  if (relation.keys.length > 1)
    return related.rowOf(
      relation,
      relation.keys.map((key) => record[key]),
    );
  return mapAt(record[name], [], (value) => related.rowOf(relation, [value])) ?? undefined;
}

/** `late` are the relations whose parents a record does not have yet as it is drawn. */
export function lineageOf(
  { job, destination }: TablePlan,
  { filter, related }: Parents,
  late: readonly Relation[],
): Lineage {
  const known = [...destination.relations.filter((one) => !late.includes(one)), ...destination.overriddenRelations];
  const dated = known.filter((relation) => [...filter.factsOf(relation).values()].some(({ time }) => time > -Infinity));
  const nameOf = (key: string): string => pathOf(job, key).at(-1) as string;
  const finders = new Map<string, (record: Dictionary) => unknown>();
  for (const key of late.flatMap(({ keys }) => keys)) finders.set(nameOf(key), () => refuseLate(key));
  // A key that several relations share stands for the one that is all its own.
  for (const relation of known.toSorted((a, b) => b.keys.length - a.keys.length))
    for (const name of relation.keys.map(nameOf)) finders.set(name, (record) => rowIn(related, record, relation, name));
  // A key that the schema lacks has its column's name.
  for (const [name, find] of [...finders]) if (!finders.has(camelCase(name))) finders.set(camelCase(name), find);
  return {
    keys: dated.flatMap(({ keys }) => keys.map((key) => topKeyOf(job, key))),
    notBefore: (record) => filter.newestIn(record, dated),
    related: finders,
    needRelated: () => related.need(),
    callOnce: (index, stream, call) => related.callOnce(index, stream, call),
  };
}

// A pair such as `likeable_type` and `likeable_id`, which names a row of any table.

import { bareName, singular, snakeCase } from '@joinery/core/adapter/seeding';
import { type Column, idOf, isInForeignKey, literalsIn, type Table } from '../catalog/table.ts';
import { listedValues, valuesInIndexes } from '../checks/index.ts';

export interface TypedId {
  readonly type: Column;
  readonly id: Column;
  /** Whether it names somebody, and not something. */
  readonly isActor: boolean;
}

const ACTOR = /^(owner|actor|author|causer|notifiable|tokenable|authenticatable)$/;
/** A `device_type` beside a `device_id` says what kind of device it is, and names no table. */
const ANY_ROW = /.{3}able$|^(subject|record|resource|entity|item|target|object|model)$/;
const PEOPLE = /^(user|account|admin|member)$/;

export function typedIdsOf(table: Table): TypedId[] {
  const { columns } = table;
  const isFree = (column: Column): boolean => !column.generated && !column.serial && !isInForeignKey(table, column);
  return columns.filter(isFree).flatMap((type) => {
    const [, stem = ''] = /^(.+)_type$/.exec(snakeCase(type.name)) ?? [];
    const id = columns.find((one) => bareName(one.name) === `${bareName(stem)}id` && isFree(one));
    const isActor = ACTOR.test(stem) || (ANY_ROW.test(stem) && /has_(role|permission)s$/.test(table.name));
    return id && type.kind === 'text' && (isActor || ANY_ROW.test(stem)) ? [{ type, id, isActor }] : [];
  });
}

const nounOf = (name: string): string => singular(snakeCase(name.split(/\\|::/).at(-1) as string));

/** The table that such a pair will name, and what its type is called. `candidates` are those whose keys fit. */
export function targetOf(
  table: Table,
  { type, isActor }: TypedId,
  candidates: readonly Table[],
): { table: Table; typeName: string } | undefined {
  const named = [
    ...listedValues(table, type),
    ...valuesInIndexes(table, type),
    ...literalsIn(type.default ?? ''),
  ].filter(Boolean);
  if (named.length > 0)
    return named.flatMap((typeName) =>
      candidates.filter(({ name }) => nounOf(name) === nounOf(typeName)).map((one) => ({ table: one, typeName })),
    )[0];
  // The table that most others refer to is the likeliest to be commented on or liked.
  const childrenOf = (one: Table): number =>
    candidates.filter(({ foreignKeys }) => foreignKeys.some((key) => idOf(key.table) === idOf(one))).length;
  const rankOf = (one: Table): number => (PEOPLE.test(nounOf(one.name)) === isActor ? childrenOf(one) : -1);
  const [best] = candidates.map((one) => ({ one, rank: rankOf(one) })).toSorted((a, b) => b.rank - a.rank);
  const typeName = best && nounOf(best.one.name).replace(/(?:^|_)(.)/g, (_, first: string) => first.toUpperCase());
  return typeName && typeName.length <= (type.maxLength ?? Infinity) ? { table: best.one, typeName } : undefined;
}

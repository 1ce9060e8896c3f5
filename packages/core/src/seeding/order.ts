import type { Relation } from './destination.ts';
import { SeedProblem } from './error.ts';

export interface Needs {
  readonly name: string;
  readonly id: string;
  readonly overlaps: readonly string[];
  readonly relations: readonly Relation[];
  /** The relation that cannot wait, as the records are made for its parents. */
  readonly per: Relation | undefined;
}

export interface Ordered<T> {
  readonly table: T;
  /** The relations that are filled in once every table has its records. */
  readonly deferred: readonly Relation[];
}

/** Whether one table writes parents that another looks for under `id`. Two parts of one whole do not wait for each other. */
function writesFor(parent: Needs, child: Needs, id: string): boolean {
  return parent.id === id || (parent.overlaps.includes(id) && !child.overlaps.includes(id));
}

/** Puts parents before their children, and breaks each cycle at a relation that can wait. */
export function inOrder<T extends Needs>(tables: readonly T[]): Ordered<T>[] {
  const left = new Set(tables);
  const ordered: Ordered<T>[] = [];
  const waitingFor = (table: T): Relation[] =>
    table.relations.filter(
      (one) => one.table !== table.id && [...left].some((other) => writesFor(other, table, one.table)),
    );
  const canWait = (table: T, relation: Relation): boolean => relation.deferrable && relation !== table.per;
  const answersTo = (table: T, id: string): boolean => table.id === id || table.overlaps.includes(id);
  const leadsTo = (from: string, to: T, seen = new Set<string>()): boolean =>
    answersTo(to, from) ||
    (!seen.has(from) &&
      [...left].some(
        (table) => answersTo(table, from) && waitingFor(table).some((one) => leadsTo(one.table, to, seen.add(from))),
      ));

  while (left.size > 0) {
    const candidates = [...left];
    const breaks = (table: T): boolean => waitingFor(table).every((one) => canWait(table, one));
    const next =
      candidates.find((table) => waitingFor(table).length === 0) ??
      candidates.find((table) => breaks(table) && waitingFor(table).every((one) => leadsTo(one.table, table))) ??
      candidates.find(breaks);
    if (!next)
      throw cycle(
        candidates.filter((table) => waitingFor(table).some((one) => leadsTo(one.table, table))),
        waitingFor,
      );
    ordered.push({ table: next, deferred: waitingFor(next) });
    left.delete(next);
  }
  return ordered;
}

function cycle<T extends Needs>(tables: readonly T[], waitingFor: (table: T) => Relation[]): SeedProblem {
  const nameOf = (id: string): string => tables.find((table) => table.id === id)?.name ?? id;
  const links = tables.flatMap((table) =>
    waitingFor(table).map((one) => `${table.name}.${one.keys.join('+')} → ${nameOf(one.table)}`),
  );
  const problem = `these references form a cycle in which none may be empty, so none can be written first: ${links.join(', ')}. Let one of them be null`;
  return new SeedProblem({ table: tables[0]?.name ?? '', problem });
}

// Puts parents before their children.

import { cached } from '../../util/memo.ts';
import type { Destination, Relation } from '../destination.ts';
import { few, SeedProblem } from '../error.ts';
import type { OpenedTable } from './open.ts';

export interface Ordered {
  readonly table: OpenedTable;
  /** The relations that are filled in once every table has its records. */
  readonly later: readonly Relation[];
}

/** Whether one table writes parents that another looks for under `id`. Two parts of one whole do not wait for each other. */
function writesFor(parent: Destination, child: Destination, id: string): boolean {
  return parent.id === id || (parent.overlaps?.includes(id) === true && !child.overlaps?.includes(id));
}

class Sorter {
  readonly left: Set<OpenedTable>;
  private readonly writers = new Map<Relation, OpenedTable[]>();
  /** By a table's id, those that had better come before it. */
  private readonly earlier = new Map<string, OpenedTable[]>();

  constructor(tables: readonly OpenedTable[]) {
    this.left = new Set(tables);
    for (const table of tables) {
      const { destination } = table;
      const { writesTo = [], reads = [] } = destination.triggers ?? {};
      // The rows that a trigger writes can count towards a table only if that comes later.
      for (const id of writesTo) if (id !== destination.id) cached(this.earlier, id, () => []).push(table);
      const read = tables.filter((other) => other !== table && reads.includes(other.destination.id));
      cached(this.earlier, destination.id, () => []).push(...read);
      for (const one of destination.relations.filter((relation) => relation.table !== destination.id))
        this.writers.set(
          one,
          tables.filter((other) => writesFor(other.destination, destination, one.table)),
        );
    }
  }

  private writersLeft(relation: Relation): OpenedTable[] {
    return (this.writers.get(relation) ?? []).filter((table) => this.left.has(table));
  }

  waitingFor(table: OpenedTable): Relation[] {
    return table.destination.relations.filter((one) => this.writersLeft(one).length > 0);
  }

  /** Whether a relation's parents wait for its own table in turn. */
  isInCycle(table: OpenedTable, relation: Relation): boolean {
    const reached = new Set(this.writersLeft(relation));
    for (const other of reached) {
      if (other === table) return true;
      for (const one of other.destination.relations) for (const writer of this.writersLeft(one)) reached.add(writer);
    }
    return false;
  }

  /** The table whose turn costs least: no waiting, then an empty key for a while, then a lifted constraint. */
  next(): OpenedTable | undefined {
    const tables = [...this.left];
    const isFree = (table: OpenedTable): boolean => this.waitingFor(table).length === 0;
    const isEarly = ({ destination: { id } }: OpenedTable): boolean =>
      this.earlier.get(id)?.some((table) => this.left.has(table)) ?? false;
    const free = tables.find((table) => !isEarly(table) && isFree(table)) ?? tables.find(isFree);
    if (free) return free;
    const breaking = (canWait: (one: Relation) => boolean | undefined): OpenedTable | undefined => {
      const able = tables.filter((table) => this.waitingFor(table).every((one) => one !== table.per && canWait(one)));
      const cyclic = (table: OpenedTable): boolean[] => this.waitingFor(table).map((one) => this.isInCycle(table, one));
      return able.find((table) => cyclic(table).every(Boolean)) ?? able.find((table) => cyclic(table).some(Boolean));
    };
    return breaking((one) => one.deferrable) ?? breaking((one) => one.deferrable || one.liftable);
  }

  /** The tables of the cycles that cannot be broken, and why. */
  stuck(): { tables: OpenedTable[]; problem: SeedProblem } {
    const firm = (table: OpenedTable): Relation[] =>
      this.waitingFor(table).filter((one) => (one === table.per || !one.deferrable) && this.isInCycle(table, one));
    const cyclic = [...this.left].filter((table) => firm(table).length > 0);
    const tables = cyclic.length > 0 ? cyclic : [...this.left];
    const links = tables.flatMap((table) =>
      firm(table).map((one) => `${table.job.name}.${one.keys.join('+')} → ${this.writersLeft(one)[0]?.job.name}`),
    );
    const problem = `these references form a cycle in which none may be empty, so none can be written first: ${few(links)}. Let one of them be null, or make it a deferrable foreign key`;
    return { tables, problem: new SeedProblem({ table: tables[0]?.job.name ?? '', problem }) };
  }
}

/** Breaks each cycle at a relation that can wait. */
export function inOrder(
  tables: readonly OpenedTable[],
  leaveOut: (table: OpenedTable, problem: SeedProblem) => void,
): Ordered[] {
  const sorter = new Sorter(tables);
  const ordered: Ordered[] = [];
  while (sorter.left.size > 0) {
    const next = sorter.next();
    if (next) {
      ordered.push({ table: next, later: sorter.waitingFor(next) });
      sorter.left.delete(next);
      continue;
    }
    const stuck = sorter.stuck();
    for (const table of stuck.tables) {
      leaveOut(table, stuck.problem);
      sorter.left.delete(table);
    }
  }
  return ordered;
}

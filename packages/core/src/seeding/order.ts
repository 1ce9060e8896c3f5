import { cached } from '../util/memo.ts';
import type { Relation } from './destination.ts';
import { few, SeedProblem } from './error.ts';

export interface Needs {
  readonly name: string;
  readonly id: string;
  readonly overlaps: readonly string[];
  /** The tables that its triggers write to. They come after it if they can, so that those rows count. */
  readonly feeds: readonly string[];
  /** The tables that its triggers read. They come before it if they can. */
  readonly reads: readonly string[];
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

class Sorter<T extends Needs> {
  readonly left: Set<T>;
  private readonly writers = new Map<Relation, T[]>();
  /** By a table's id, those that had better come before it. */
  private readonly earlier = new Map<string, T[]>();

  constructor(tables: readonly T[]) {
    this.left = new Set(tables);
    for (const table of tables) {
      for (const id of table.feeds) if (id !== table.id) cached(this.earlier, id, () => []).push(table);
      const read = tables.filter((other) => other !== table && table.reads.includes(other.id));
      cached(this.earlier, table.id, () => []).push(...read);
      for (const one of table.relations)
        this.writers.set(
          one,
          one.table === table.id ? [] : tables.filter((other) => writesFor(other, table, one.table)),
        );
    }
  }

  private writersLeft(relation: Relation): T[] {
    return (this.writers.get(relation) ?? []).filter((table) => this.left.has(table));
  }

  waitingFor(table: T): Relation[] {
    return table.relations.filter((one) => this.writersLeft(one).length > 0);
  }

  /** Whether a relation's parents wait for its own table in turn. */
  isInCycle(table: T, relation: Relation): boolean {
    const reached = new Set(this.writersLeft(relation));
    for (const other of reached) {
      if (other === table) return true;
      for (const one of other.relations) for (const writer of this.writersLeft(one)) reached.add(writer);
    }
    return false;
  }

  /** The table whose turn costs least: no waiting, then an empty key for a while, then a lifted constraint. */
  next(): T | undefined {
    const tables = [...this.left];
    const isFree = (table: T): boolean => this.waitingFor(table).length === 0;
    const isEarly = ({ id }: T): boolean => this.earlier.get(id)?.some((table) => this.left.has(table)) ?? false;
    const free = tables.find((table) => !isEarly(table) && isFree(table)) ?? tables.find(isFree);
    if (free) return free;
    const breaking = (canWait: (one: Relation) => boolean | undefined): T | undefined => {
      const able = tables.filter((table) => this.waitingFor(table).every((one) => one !== table.per && canWait(one)));
      const cyclic = (table: T): boolean[] => this.waitingFor(table).map((one) => this.isInCycle(table, one));
      return able.find((table) => cyclic(table).every(Boolean)) ?? able.find((table) => cyclic(table).some(Boolean));
    };
    return breaking((one) => one.deferrable) ?? breaking((one) => one.deferrable || one.liftable);
  }

  /** The tables of the cycles that cannot be broken, and why. */
  stuck(): { tables: T[]; problem: SeedProblem } {
    const firm = (table: T): Relation[] =>
      this.waitingFor(table).filter((one) => (one === table.per || !one.deferrable) && this.isInCycle(table, one));
    const cyclic = [...this.left].filter((table) => firm(table).length > 0);
    const tables = cyclic.length > 0 ? cyclic : [...this.left];
    const links = tables.flatMap((table) =>
      firm(table).map((one) => `${table.name}.${one.keys.join('+')} → ${this.writersLeft(one)[0]?.name}`),
    );
    const problem = `these references form a cycle in which none may be empty, so none can be written first: ${few(links)}. Let one of them be null, or make it a deferrable foreign key`;
    return { tables, problem: new SeedProblem({ table: tables[0]?.name ?? '', problem }) };
  }
}

/** Puts parents before their children, and breaks each cycle at a relation that can wait. */
export function inOrder<T extends Needs>(
  tables: readonly T[],
  leaveOut: (table: T, problem: SeedProblem) => void,
): Ordered<T>[] {
  const sorter = new Sorter(tables);
  const ordered: Ordered<T>[] = [];
  while (sorter.left.size > 0) {
    const next = sorter.next();
    if (next) {
      ordered.push({ table: next, deferred: sorter.waitingFor(next) });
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

// What core may know of the tables that a plan's tables refer to, and of theirs.

import { cached, type Destination, type Outline, type ParentLink } from '@joinery/core/adapter/seeding';
import type { Catalog } from '../catalog/index.ts';
import { idOf, type TableName } from '../catalog/table.ts';
import type { Guesser } from '../derive/guess.ts';

export class Outlines {
  private readonly catalog: Catalog;
  private readonly planned: ReadonlyMap<string, Destination>;
  private readonly guesser: Guesser | undefined;
  private readonly outlines = new Map<string, Promise<Outline>>();
  /** By their ids, the tables that links lead to. They are read only when they are asked for. */
  private readonly names = new Map<string, TableName>();

  constructor(catalog: Catalog, planned: ReadonlyMap<string, Destination>, guesser: Guesser | undefined) {
    this.catalog = catalog;
    this.planned = planned;
    this.guesser = guesser;
  }

  of(id: string): Promise<Outline> {
    return cached(this.outlines, id, () => this.read(id));
  }

  private async read(id: string): Promise<Outline> {
    const name = this.names.get(id);
    const table = name ? await this.catalog.lookUp(name) : this.catalog.withId(id);
    if (!table) return { columns: [], links: [] };
    const keys = [...table.foreignKeys, ...(this.guesser?.keysOf(table) ?? [])];
    for (const key of keys) this.names.set(idOf(key.table), key.table);
    const declared = keys.map(({ columns, table: to, references }) => ({ columns, table: idOf(to), references }));
    return { columns: table.columns.map((column) => column.name), links: [...declared, ...this.givenLinks(id)] };
  }

  /** The plan's `references` count as foreign keys. */
  private givenLinks(id: string): ParentLink[] {
    const destination = this.planned.get(id);
    return (destination?.relations ?? []).flatMap(({ keys, table, columns: references }) => {
      const columns = keys.flatMap((key) => destination?.columnOf(key) ?? []);
      return columns.length === keys.length ? [{ columns, table, references }] : [];
    });
  }
}

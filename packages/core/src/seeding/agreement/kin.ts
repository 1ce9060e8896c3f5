// What the records of one table know of their parents, so that they can agree with them.
import type { Lineage } from '../../realistic/hint.ts';
import { cached } from '../../util/memo.ts';
import { camelCase, type Dictionary } from '../../util/values.ts';
import type { Relation, Tuple } from '../destination.ts';
import type { Job } from '../job.ts';
import { isEmpty, mapAt, pathOf } from '../keys.ts';
import { type Parent, type Pool, printOfAll } from '../pool.ts';
import { type Facts, type Tenants, tenantOf } from './facts.ts';
import type { RelatedRows } from './related.ts';
import type { Scope } from './tenancy.ts';
import { TenantIndex } from './tenant-index.ts';

export class Kin {
  readonly scopes: readonly Scope[];
  readonly related: RelatedRows;
  /** Set while a record is drawn that has been turned down too often to be choosy about its parents. */
  isRelaxed = false;
  private readonly job: Job;
  /** For each relation, by the print of a parent's key. */
  private readonly facts = new Map<Relation, Map<string, Facts>>();
  private readonly indexes = new Map<Pool, TenantIndex>();
  private readonly paths = new Map<Relation, string[]>();

  constructor(job: Job, related: RelatedRows, scopes: readonly Scope[] = []) {
    this.related = related;
    this.job = job;
    this.scopes = scopes;
  }

  /** By the print of a parent's key. It may be added to. */
  factsOf(relation: Relation): Map<string, Facts> {
    return cached(this.facts, relation, () => new Map());
  }

  isScoped(relation: Relation): boolean {
    return this.scopes.some(({ key, paths }) => key === relation.keys.join() || paths.has(relation));
  }

  private pathOf(relation: Relation): string[] {
    return cached(this.paths, relation, () => pathOf(this.job, relation.keys[0] as string));
  }

  /** The keys of the parents that a record has by one relation. A list may name several. */
  keysIn(record: Dictionary, relation: Relation): Tuple[] {
    const path = this.pathOf(relation);
    const keys: Tuple[] = [];
    if (relation.keys.length > 1) keys.push(relation.keys.map((key) => record[key]));
    else mapAt(record[path[0] as string], path.slice(1), (value) => keys.push([value]));
    return keys;
  }

  private parentsIn(record: Dictionary, relation: Relation): Facts[] {
    const facts = this.factsOf(relation);
    return this.keysIn(record, relation).flatMap((key) => facts.get(printOfAll(key)) ?? []);
  }

  /** A record's tenants, as far as some of its keys tell. */
  tenantsIn(record: Dictionary, tells: (key: string) => boolean = () => true): Tenants {
    return this.scopes.map(({ key, paths }, i) => {
      if (key !== undefined && tells(key) && !isEmpty(record[key])) return tenantOf(record[key]);
      for (const relation of paths.keys()) {
        const tenant = tells(this.pathOf(relation)[0] as string)
          ? this.parentsIn(record, relation)[0]?.tenants[i]
          : undefined;
        if (tenant !== undefined) return tenant;
      }
      return undefined;
    });
  }

  tenantsOf({ relation }: Pool, { stored }: Parent): Tenants {
    const facts = this.factsOf(relation).get(printOfAll(stored));
    return this.scopes.map(({ key }, i) => (key === relation.keys.join() ? tenantOf(stored[0]) : facts?.tenants[i]));
  }

  /** The parents that are of some tenants, or of none. */
  agreeing(pool: Pool, known: Tenants): readonly Parent[] {
    if (this.isRelaxed || !this.isScoped(pool.relation)) return pool.parents;
    return cached(this.indexes, pool, () => new TenantIndex(pool, (parent) => this.tenantsOf(pool, parent))).agreeing(
      known,
    );
  }

  /** For the engine. `settled` are the relations whose parents a record has as it is drawn, and `later` the others. */
  lineage(settled: readonly Relation[], later: readonly Relation[]): Lineage {
    const dated = settled.filter((relation) =>
      [...this.factsOf(relation).values()].some(({ time }) => time > -Infinity),
    );
    const nameOf = (key: string): string => pathOf(this.job, key).at(-1) as string;
    const related = new Map<string, (record: Dictionary) => unknown>();
    for (const key of later.flatMap(({ keys }) => keys)) related.set(nameOf(key), () => refuseLater(key));
    // A key that several relations share stands for the one that is all its own.
    for (const relation of settled.toSorted((a, b) => b.keys.length - a.keys.length))
      for (const key of relation.keys) related.set(nameOf(key), (record) => this.rowIn(record, relation, nameOf(key)));
    // A key that the schema lacks has its column's name.
    for (const [name, find] of [...related]) if (!related.has(camelCase(name))) related.set(camelCase(name), find);
    return {
      keys: dated.flatMap(({ keys }) => keys.map((key) => pathOf(this.job, key)[0] as string)),
      related,
      needRelated: () => this.related.need(),
      callOnce: (index, stream, call) => this.related.callOnce(index, stream, call),
      notBefore: (record) => {
        let newest = -Infinity;
        for (const relation of dated)
          for (const { time } of this.parentsIn(record, relation)) newest = Math.max(newest, time);
        return newest;
      },
    };
  }

  private rowIn(record: Dictionary, relation: Relation, name: string): unknown {
    const rowOf = (key: Tuple): unknown => this.related.rowOf(relation, key);
    if (relation.keys.length > 1) return rowOf(relation.keys.map((key) => record[key]));
    return mapAt(record[name], [], (value) => rowOf([value])) ?? undefined;
  }
}

function refuseLater(key: string): never {
  throw new TypeError(
    `related.${key} cannot be read, as ${key} gets its parent after the record is made: it refers to its own table, or is part of a cycle.`,
  );
}

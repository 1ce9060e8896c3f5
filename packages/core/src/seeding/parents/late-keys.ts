// The keys of a relation whose parents are not there when a record is first made. The schema draws a value for
// them as for any key, which only says whether the record wants a parent, and in a list how many.

import { judge, NOWHERE } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import { type Dictionary, isPlainObject } from '../../util/values.ts';
import { objectsOf } from '../call/fields.ts';
import type { Job } from '../call/job.ts';
import { mapAt, ownKeys, pathOf, topKeyOf, withoutParent } from '../call/keys.ts';
import type { Relation } from '../destination.ts';
import type { TablePlan } from '../plan/table.ts';
import { ITSELF, isEmpty, mapLeaves, plainForms } from '../values.ts';
import type { Parent } from './pool.ts';

export class LateKeys {
  readonly relation: Relation;
  /** The keys that take the parent's values, and those that the parent has to agree with, such as a tenant. */
  readonly open: readonly string[];
  readonly fixed: readonly string[];
  /** Whether a parent may have only one such record. */
  readonly isSingle: boolean;
  private readonly job: Job;
  private readonly empty: Dictionary | undefined;

  /** With `isLifted`, keys that may not be empty wait too. */
  constructor({ job, destination }: TablePlan, relation: Relation, isLifted = false) {
    this.job = job;
    this.relation = relation;
    const isOwnTable = relation.table === destination.id;
    const refersToItself = (key: string): boolean =>
      destination.keyOf(relation.columns[relation.keys.indexOf(key)] as string) === key;
    this.open = ownKeys(job, destination, relation).filter((key) =>
      isOwnTable ? !refersToItself(key) : isLifted || !relation.waitsAsNull || relation.nullableKeys.includes(key),
    );
    this.fixed = relation.keys.filter((key) => !this.open.includes(key));
    this.isSingle = destination.unique.some(
      ({ keys }) => keys.every((key) => relation.keys.includes(key)) && keys.some((key) => this.open.includes(key)),
    );
    this.empty = withoutParent(job, relation, this.open);
  }

  get mayBeEmpty(): boolean {
    return this.empty !== undefined;
  }

  /** The drawn values of the open top-level keys, or `undefined` if the record wants no parent. */
  drawnIn(record: Dictionary): Dictionary | undefined {
    const topOf = (key: string): string => topKeyOf(this.job, key);
    if (this.open.length === 0 || this.relation.keys.some((key) => isEmpty(record[topOf(key)]))) return undefined;
    return Object.fromEntries(this.open.map((key) => [topOf(key), record[topOf(key)]]));
  }

  fixedValues(record: Dictionary): Dictionary {
    return Object.fromEntries(this.fixed.map((key) => [key, record[key]]));
  }

  /** The drawn values with parents in their place, from `start` on. `undefined` if the schema cannot do with so few. */
  withParents(drawn: Dictionary, parents: readonly Parent[], start: number): Dictionary | undefined {
    const parentValue = (taken: number, part: number): unknown =>
      parents[(start + taken) % parents.length]?.values[part];
    const distinct = this.filled(drawn, (taken, part) =>
      taken < parents.length ? parentValue(taken, part) : undefined,
    );
    if (!this.isList(drawn)) return parents.length > 0 ? distinct : this.empty;
    return [distinct, this.filled(drawn, parentValue)].find((values) => this.isAccepted(values));
  }

  /** The same where the record is its own parent. */
  withItself(drawn: Dictionary): Dictionary {
    return this.filled(drawn, () => ITSELF);
  }

  private filled(drawn: Dictionary, valueFor: (taken: number, part: number) => unknown): Dictionary {
    const values = { ...drawn };
    for (const key of this.open) {
      const [top = '', ...rest] = pathOf(this.job, key);
      let taken = 0;
      // The items and keys for which there is no parent are dropped.
      values[top] = mapLeaves(
        mapAt(values[top], rest, () => valueFor(taken++, this.relation.keys.indexOf(key))),
        (item) => item,
      );
    }
    return values;
  }

  /** Whether the parents lie inside a list or an object, whose own rules may ask for a number of them. */
  private isList(drawn: Dictionary): boolean {
    return Object.values(drawn).some((value) => Array.isArray(value) || isPlainObject(value));
  }

  private isAccepted(values: Dictionary): boolean {
    const keys = objectsOf(this.job.spec).flatMap((object) => object.keys);
    return Object.entries(values).every(([name, value]) => {
      const spec = keys.find((key) => key.name === name)?.spec;
      return !spec || traitsOf(spec).targets.length > 0 || !judge(spec, plainForms(value), NOWHERE).error;
    });
  }
}

// A relation whose parents are not there when a record is first made. The schema draws a value for it as for any key,
// which only says whether the record wants a parent, and in a list how many.
import { judge, NOWHERE } from '../spec/judge.ts';
import { traitsOf } from '../spec/traits.ts';
import { type Dictionary, isPlainObject } from '../util/values.ts';
import { type Destination, formOf, ITSELF, type Relation } from './destination.ts';
import { objectsOf } from './fields.ts';
import { ownKeys, withoutParent } from './group.ts';
import type { Job } from './job.ts';
import { isEmpty, mapAt, pathOf } from './keys.ts';
import type { Parent } from './pool.ts';

export class LateLink {
  readonly relation: Relation;
  /** The keys that take the parent's values, and those that the parent has to agree with, such as a tenant. */
  readonly open: readonly string[];
  readonly fixed: readonly string[];
  /** Whether a parent may have only one such record. */
  readonly single: boolean;
  private readonly job: Job;
  private readonly empty: Dictionary | undefined;

  /** With `isLifted`, keys that may not be empty wait too. */
  constructor(job: Job, destination: Destination, relation: Relation, isLifted = false) {
    this.job = job;
    this.relation = relation;
    const isOwnTable = relation.table === destination.id;
    const refersToItself = (key: string): boolean =>
      destination.keyOf(relation.columns[relation.keys.indexOf(key)] as string) === key;
    this.open = ownKeys(job, destination, relation).filter((key) =>
      isOwnTable ? !refersToItself(key) : isLifted || !relation.waitsAsNull || relation.nullableKeys.includes(key),
    );
    this.fixed = relation.keys.filter((key) => !this.open.includes(key));
    this.single = destination.unique.some(
      ({ keys }) => keys.every((key) => relation.keys.includes(key)) && keys.some((key) => this.open.includes(key)),
    );
    this.empty = withoutParent(job, relation, this.open);
  }

  get mayBeEmpty(): boolean {
    return this.empty !== undefined;
  }

  /** The drawn values of the open top-level keys, or `undefined` if the record wants no parent. */
  wishOf(record: Dictionary): Dictionary | undefined {
    const topOf = (key: string): string => pathOf(this.job, key)[0] as string;
    if (this.open.length === 0 || this.relation.keys.some((key) => isEmpty(record[topOf(key)]))) return undefined;
    return Object.fromEntries(this.open.map((key) => [topOf(key), record[topOf(key)]]));
  }

  fixedValues(record: Dictionary): Dictionary {
    return Object.fromEntries(this.fixed.map((key) => [key, record[key]]));
  }

  /** A wish with parents for its drawn values, from `start` on. `undefined` if the schema cannot do with so few. */
  granted(wish: Dictionary, parents: readonly Parent[], start: number): Dictionary | undefined {
    const parentValue = (taken: number, part: number): unknown =>
      parents[(start + taken) % parents.length]?.values[part];
    const distinct = this.filled(wish, (taken, part) =>
      taken < parents.length ? parentValue(taken, part) : undefined,
    );
    if (!this.isList(wish)) return parents.length > 0 ? distinct : this.empty;
    return [distinct, this.filled(wish, parentValue)].find((values) => this.isAccepted(values));
  }

  /** A wish in which the record is its own parent. */
  selfGranted(wish: Dictionary): Dictionary {
    return this.filled(wish, () => ITSELF);
  }

  private filled(wish: Dictionary, valueFor: (taken: number, part: number) => unknown): Dictionary {
    const values = { ...wish };
    for (const key of this.open) {
      const [top = '', ...rest] = pathOf(this.job, key);
      let taken = 0;
      values[top] = withoutGaps(mapAt(values[top], rest, () => valueFor(taken++, this.relation.keys.indexOf(key))));
    }
    return values;
  }

  /** Whether the parents lie inside a list or an object, whose own rules may ask for a number of them. */
  private isList(wish: Dictionary): boolean {
    return Object.values(wish).some((value) => Array.isArray(value) || isPlainObject(value));
  }

  private isAccepted(values: Dictionary): boolean {
    const keys = objectsOf(this.job.spec).flatMap((object) => object.keys);
    return Object.entries(values).every(([name, value]) => {
      const spec = keys.find((key) => key.name === name)?.spec;
      return !spec || traitsOf(spec).targets.length > 0 || !judge(spec, plainForms(value), NOWHERE).error;
    });
  }
}

function mapDeep(value: unknown, change: (value: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapDeep(item, change)).filter((item) => item !== undefined);
  if (!isPlainObject(value)) return change(value);
  const entries = Object.entries(value).map(([key, item]) => [key, mapDeep(item, change)]);
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}

/** Drops the items and keys for which there was no parent. */
const withoutGaps = (value: unknown): unknown => mapDeep(value, (item) => item);

/** A value as Joi knows it. */
export const plainForms = (value: unknown): unknown => mapDeep(value, formOf);

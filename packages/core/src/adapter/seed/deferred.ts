// References that are filled in last: those of a table to itself, and those that break a cycle.
import { fingerprint } from '../../generate/types/array/unique.ts';
import { fork, hashText } from '../../random/hash.ts';
import { Random } from '../../random/random.ts';
import { seedBits } from '../../random/seed.ts';
import { type Dictionary, isPlainObject } from '../../values.ts';
import type { Job } from './job.ts';
import { accepted, mapAt, noParents, pathOf, type Tuple } from './parents.ts';
import { mayBeEmpty } from './records.ts';
import type { Reference, Stored, Target } from './types.ts';

export class Deferred {
  readonly reference: Reference;
  private readonly job: Job;
  private readonly target: Target;
  private readonly paths: string[][];
  /** The values that the schema gave, which say where a record wants a parent. */
  private readonly wishes = new WeakMap<Dictionary, Dictionary>();
  private readonly waiting: { readonly stored: Stored; readonly values: Dictionary }[] = [];

  constructor(job: Job, target: Target, reference: Reference) {
    this.job = job;
    this.target = target;
    this.reference = reference;
    this.paths = reference.keys.map((key) => pathOf(job, key));
  }

  /** Takes the reference out of a record that is about to be written. */
  withhold(record: Dictionary): void {
    const keys = this.paths.map(([key]) => key as string);
    if (keys.some((key) => record[key] === undefined || record[key] === null)) return;
    this.wishes.set(record, Object.fromEntries(keys.map((key) => [key, record[key]])));
    if (this.reference.nullable) for (const key of keys) record[key] = null;
  }

  note(record: Dictionary, stored: Stored): void {
    const values = this.wishes.get(record);
    if (values) this.waiting.push({ stored, values });
  }

  /** Gives each waiting record a parent. In its own table that is an earlier one, so the records form trees. */
  async resolve(parents: readonly Tuple[], written: readonly Stored[]): Promise<void> {
    const { job, target, reference, paths } = this;
    const own = reference.table === target.id;
    const tupleOf = ({ row }: Stored): Tuple => reference.columns.map((column) => row[column]);
    const ours = new Set(own ? written.map((stored) => fingerprint(tupleOf(stored).map(String))) : []);
    const before = own ? parents.filter((tuple) => !ours.has(fingerprint(tuple.map(String)))) : parents;
    const all = accepted(job, reference, own ? [...before, ...written.map(tupleOf)] : parents);
    const pool = all.filter((tuple) => tuple !== undefined);
    /** How many of the pool come before each written record. */
    const earlier = new Map<Stored, number>();
    let count = all.slice(0, before.length).filter(Boolean).length;
    for (const [i, stored] of (own ? written : []).entries()) {
      earlier.set(stored, count);
      if (all[before.length + i]) count++;
    }

    const optional = reference.keys.every((key) => mayBeEmpty(job, key));
    const single = target.unique.some(({ keys }) => keys.every((key) => reference.keys.includes(key)));
    const random = new Random(seedBits(job.options.seed), 0);
    const changes = this.waiting.map(({ stored, values }, i) => {
      const place = earlier.get(stored) ?? 0;
      // The first record of a table that must have a parent is its own.
      const reach = own ? place || Number(!optional && pool.length > 0) : pool.length;
      // Where each parent may be taken only once, the newest are the ones that are sure to be free.
      const newest = own ? place - Number(optional) : pool.length - 1 - i;
      const start = single ? newest : random.seek(fork(hashText(reference.keys.join()), i)).below(reach);
      if ((reach === 0 || start < 0) && !optional) throw noParents(job, reference, parents.length);
      let changed: unknown = values;
      for (const [part, path] of paths.entries()) {
        let taken = 0;
        const next = (): unknown =>
          taken >= reach || start < 0 ? undefined : pool[(start + taken++) % (single ? pool.length : reach)]?.[part];
        changed = withoutGaps(mapAt(changed, path, next));
      }
      for (const key of Object.keys(values)) {
        const value = (changed as Dictionary)[key];
        if (value === undefined && !mayBeNull(job, key)) delete stored.record[key];
        else stored.record[key] = value ?? null;
      }
      return { ...stored, values: Object.fromEntries(Object.keys(values).map((key) => [key, stored.record[key]])) };
    });
    await target.update(reference, changes);
  }
}

function mayBeNull({ spec }: Job, key: string): boolean {
  return (
    spec.type === 'object' && spec.keys.some((one) => one.name === key && one.spec.allowed.literals.includes(null))
  );
}

/** Drops the items and keys for which there was no parent. */
function withoutGaps(value: unknown): unknown {
  if (Array.isArray(value)) return value.filter((item) => item !== undefined).map(withoutGaps);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, withoutGaps(item)]])),
  );
}

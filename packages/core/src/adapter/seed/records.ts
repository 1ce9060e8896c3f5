// Makes the records of one table: narrowed to what it can store, unique where it must be, and pointing at real parents.
import type Joi from 'joi';
import { GenerationError } from '../../errors.ts';
import type { Maker } from '../../factory/maker.ts';
import { makerFor } from '../../factory/recipe.ts';
import { mergePins, type Pin, pinAt } from '../../generate/pin.ts';
import type { Run } from '../../generate/run.ts';
import { hashText } from '../../random/hash.ts';
import { live } from '../../spec/internals.ts';
import type { Spec } from '../../spec/types.ts';
import { copy, type Dictionary } from '../../values.ts';
import { Stop } from './error.ts';
import { isAlwaysThere, specAt } from './fields.ts';
import type { Job } from './job.ts';
import { changeAt, narrow, oneOf } from './narrow.ts';
import { noParents, pathOf, type Tuple } from './parents.ts';
import type { Reference, Target, UniqueRule } from './types.ts';

export interface Sources {
  /** The parents that each reference draws from. Those not listed keep the values that the schema gives. */
  readonly pools: ReadonlyMap<Reference, readonly Tuple[]>;
  /** The reference that `per` sets, and those that are set later. */
  readonly per: Reference | undefined;
  readonly later: readonly Reference[];
  /** The most records that will be made, without redraws. */
  readonly total: number;
}

export class Records {
  private readonly job: Job;
  private readonly target: Target;
  private readonly per: Reference | undefined;
  private readonly maker: Maker;
  /** Picks the parents of references that have several keys. */
  private readonly pin: Pin | undefined;

  constructor(job: Job, target: Target, { pools, per, later, total }: Sources) {
    this.job = job;
    this.target = target;
    this.per = per;
    const elsewhere = [...(per ? [per] : []), ...later].flatMap((reference) => reference.keys);
    const rules = target.unique.filter(
      ({ keys }) =>
        !keys.some((key) => elsewhere.includes(key) || (key.includes('.') && pathOf(job, key).length === 1)),
    );
    const uniqueKeys = new Set(rules.flatMap((rule) => rule.keys));

    const adjust = (root: Spec): Spec => {
      let spec = root;
      const referring = [...elsewhere, ...[...pools.keys()].flatMap((reference) => reference.keys)];
      for (const [key, narrowing] of target.narrowings) {
        const kept = referring.includes(key)
          ? { required: narrowing.required ?? false, fits: narrowing.fits }
          : narrowing;
        spec = changeAt(spec, pathOf(job, key), (own) => narrow(own, kept));
      }
      for (const key of per?.keys ?? [])
        spec = changeAt(spec, pathOf(job, key), (own) => narrow(own, { required: true, fits: Boolean }));
      for (const [reference, pool] of pools) spec = this.refer(spec, reference, pool, uniqueKeys);
      return spec;
    };
    for (const [reference, pool] of pools) {
      if (reference.keys.length === 1 || pool.length === 0) continue;
      const label = hashText(reference.keys.join());
      this.pin = mergePins(
        this.pin,
        this.pinOf(reference, (run) => run.aside(label).pick(pool)),
      );
    }

    const make = (used: readonly UniqueRule[]): Maker => {
      const given = [job.options.unique ?? job.recipe.options.unique ?? []].flat();
      const options = { form: 'output' as const, ...job.options, unique: [...given, ...used.map((rule) => rule.keys)] };
      const maker = makerFor({ ...job.recipe, schema: withReferenceKeys(job, target) }, options, adjust);
      maker.uniqueness?.ensure(total);
      return maker;
    };
    const composite = new Set([...pools.keys()].filter(({ keys }) => keys.length > 1).flatMap(({ keys }) => keys));
    const countable = rules.filter(({ keys }) => !keys.some((key) => composite.has(key)));
    const firm = countable.filter((rule) => !rule.partial);
    this.maker = this.explained(undefined, () => {
      try {
        const maker = make(countable);
        if (firm.length === countable.length || !maker.uniqueness?.remembers) return maker;
      } catch (error) {
        if (firm.length === countable.length) throw error;
      }
      return make(firm);
    });
  }

  private refer(spec: Spec, reference: Reference, pool: readonly Tuple[], uniqueKeys: ReadonlySet<string>): Spec {
    if (reference.keys.length > 1 && pool.length > 0) return spec;
    return reference.keys.reduce((outer, key) => {
      const values = pool.map(([value]) => value);
      const change = (own: Spec): Spec => {
        const nulls = own.allowed.literals.includes(null) && (pool.length === 0 || !uniqueKeys.has(key));
        if (pool.length === 0 && !nulls && own.presence === 'required') throw noParents(this.job, reference, 0);
        // About one value in ten is null, as elsewhere.
        return oneOf(own, nulls ? values.concat(Array(Math.ceil(values.length / 9) || 1).fill(null)) : values);
      };
      return changeAt(outer, pathOf(this.job, key), change, true);
    }, spec);
  }

  private pinOf(reference: Reference, tupleFor: (run: Run) => Tuple): Pin | undefined {
    const draw =
      (i: number) =>
      (run: Run): unknown => {
        // The values were accepted one by one, and may still be converted or break a rule between keys.
        run.verify = true;
        return copy(tupleFor(run)[i]);
      };
    return reference.keys
      .map((key, i): Pin | undefined => pinAt(pathOf(this.job, key), { kind: 'draw', soft: true, draw: draw(i) }))
      .reduce(mergePins);
  }

  /** Turns a failure to generate into one that names the table, and the constraint if it was one. */
  private explained<T>(record: number | undefined, work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof GenerationError)) throw cause;
      const { path, rule, message } = cause;
      const key = path.join('.');
      const constraint =
        rule === 'unique' ? this.target.unique.find(({ keys }) => keys.includes(key))?.name : undefined;
      const narrowed = !constraint && cause.kind === 'contradiction' && this.target.narrowings.has(String(path[0]));
      const problem = constraint
        ? `the unique constraint "${constraint}" has too few values left. ${message}`
        : `${narrowed ? 'under the limits of its column too, ' : ''}${message}`;
      throw new Stop({ table: this.job.name, problem, record, rule: constraint ?? rule, path, cause });
    }
  }

  at(index: number, parent: Tuple | undefined): Dictionary {
    const pin =
      parent && this.per
        ? mergePins(
            this.pin,
            this.pinOf(this.per, () => parent),
          )
        : this.pin;
    try {
      return this.maker.at(index, undefined, pin) as Dictionary;
    } catch (error) {
      return this.explained(index, () => {
        throw error;
      });
    }
  }
}

/** A reference needs no key in the schema: the schema is given one. */
function withReferenceKeys({ recipe: { schema }, spec, fields }: Job, target: Target): Job['recipe']['schema'] {
  const missing = target.references
    .flatMap(({ keys }) => keys)
    .filter((key) => !fields.some(({ name }) => name === key) && !specAt(spec, key.split('.')));
  if (missing.length === 0) return schema;
  const any = spec.inherited.toolkit.root.any().required();
  return live((schema as unknown as Joi.ObjectSchema).keys(Object.fromEntries(missing.map((key) => [key, any]))));
}

/** Whether the schema lets a key be absent or null. */
export function mayBeEmpty(job: Job, key: string): boolean {
  const path = pathOf(job, key);
  const spec = specAt(job.spec, path);
  return spec !== undefined && (path.length > 1 || !isAlwaysThere(spec));
}

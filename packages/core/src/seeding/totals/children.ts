// Totals of the children in another table. They are written once that is filled.

import { judge, NOWHERE } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import { validateAll } from '../../spec/validate.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Change, Destination, Relation, Store, Stored } from '../destination.ts';
import { SeedProblem } from '../error.ts';
import type { Job } from '../job.ts';
import { specOfKey, topKeys } from '../keys.ts';
import { plainForms } from '../late-link.ts';
import { printOfAll } from '../pool.ts';
import type { Total } from '../types.ts';
import { sumOf } from './own.ts';

/** A table of the plan. */
interface Table {
  readonly job: Job;
  readonly destination: Destination;
}

/** One key's total of the children in another table. */
interface Counter {
  readonly key: string;
  readonly total: Total;
  readonly table: string;
  readonly relation: Relation;
  /** The children's columns that refer to the parent, and the one to sum. */
  readonly columns: readonly string[];
  readonly summed: string | undefined;
}

function counterFor({ job, destination }: Table, key: string, total: Total, plan: readonly Table[]): Counter {
  const refuse = (why: string): SeedProblem =>
    new SeedProblem({ table: job.name, problem: `totals.${key} ${why}`, rule: 'totals' });
  if (!topKeys(job, destination).includes(key) || destination.columnOf(key) === undefined)
    throw refuse('is no key that is stored. Name one');
  const named = total.sum ?? total.count;
  const child = plan.find(({ job: { name } }) => (total.sum ? named.startsWith(`${name}.`) : named === name));
  if (!child)
    throw refuse(
      `names "${named}", which is neither a list of the record nor a table of the plan. Put both in one plan`,
    );
  const { relations, overriddenRelations, id } = child.destination;
  const found = [...relations, ...overriddenRelations].filter(
    ({ table, keys }) => table === destination.id && keys.includes(total.key ?? (keys[0] as string)),
  );
  const [relation] = found;
  if (!relation)
    throw refuse(`names "${child.job.name}", but no key there refers to "${job.name}". Name one in references`);
  if (found.length > 1)
    throw refuse(`could go by several keys. Choose one with key: ${found.map(({ keys }) => keys.at(-1)).join(', ')}`);
  const summed = total.sum && child.destination.columnOf(named.slice(child.job.name.length + 1));
  if (total.sum && !summed) throw refuse(`names "${named}", but "${child.job.name}" has no such key`);
  const columns = relation.keys.map((one) => child.destination.columnOf(one) as string);
  return { key, total, table: id, relation, columns, summed };
}

export class Totals {
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly counters: readonly Counter[];

  constructor(own: Table, plan: readonly Table[]) {
    this.job = own.job;
    this.destination = own.destination;
    this.counters = Object.entries(own.job.totals).map(([key, total]) => counterFor(own, key, total, plan));
    own.destination.identify('totals');
    for (const { relation } of this.counters) own.destination.track(relation.columns);
  }

  async write(store: Store<unknown>, parents: readonly Stored[]): Promise<void> {
    const changes = parents.map((stored) => ({ stored, values: {} as Dictionary }));
    for (const counter of this.counters) {
      const { key, total, table, relation, columns, summed } = counter;
      const keys = parents.map(({ row }) => relation.columns.map((column) => row[column]));
      const parts = new Map(keys.map((one): [string, unknown[]] => [printOfAll(one), []]));
      for (const row of await store.find(table, columns, keys, summed ? [summed] : []))
        parts.get(printOfAll(row.slice(0, columns.length)))?.push(row[columns.length]);
      for (const [i, { values }] of changes.entries()) {
        const own = parts.get(printOfAll(keys[i] ?? [])) ?? [];
        values[key] = this.accepted(key, total.sum ? sumOf(own, total.sum) : String(own.length));
      }
    }
    if (traitsOf(this.job.spec).contextual || this.job.spec.opaque.length > 0 || this.hasReferences)
      for (const change of changes) this.checkWhole(change);
    const rule = (await this.destination.update(changes)).find(Boolean);
    if (!rule) return;
    const isUnique = this.destination.unique.some(({ name }) => name === rule);
    const obstacle =
      rule === 'trigger' ? 'are refused by a trigger' : `break the ${isUnique ? 'unique ' : ''}constraint "${rule}"`;
    throw new SeedProblem({ table: this.job.name, problem: `the totals ${obstacle}`, rule });
  }

  private get hasReferences(): boolean {
    const { job } = this;
    return job.fields.some(({ name }) => traitsOf(specOfKey(job, name) ?? job.spec).targets.length > 0);
  }

  /** The total as its key has it: a number, or else a text. */
  private accepted(key: string, total: string): unknown {
    const spec = specOfKey(this.job, key);
    const fits = (value: unknown): boolean => this.destination.narrowings.get(key)?.fits(value) !== false;
    // The digits come first where a number would lose some, and may be too fine for a column of floats.
    const forms = sumOf([Number(total)], key) === total ? [Number(total), total] : [total, Number(total)];
    const valid = forms
      .map((value) =>
        spec && traitsOf(spec).targets.length === 0 ? judge(spec, value, NOWHERE, true) : { value, error: undefined },
      )
      .filter(({ error }) => !error);
    if (valid.length === 0) throw this.refusal(`${key} comes to ${total}, which its schema does not accept`);
    const found = valid.find(({ value }) => fits(value));
    if (!found) throw this.refusal(`${key} comes to ${total}, which its column cannot hold`);
    return found.value;
  }

  /** A stored record may have what Joi would not take as input, so only new complaints count. */
  private checkWhole({ stored: { record }, values }: Change): void {
    const { recipe, options } = this.job;
    const complaints = (value: Dictionary): string[] =>
      validateAll(recipe.schema, plainForms(value), {
        ...(options.preferences ?? recipe.options.preferences),
        allowUnknown: true,
      }).error?.details.map(({ message }) => message) ?? [];
    const after = complaints({ ...record, ...values });
    const before = after.length > 0 ? complaints(record) : [];
    const added = after.find((message) => !before.includes(message));
    if (added) throw this.refusal(`with its totals a record is not valid: ${added}`);
  }

  private refusal(why: string): SeedProblem {
    const problem = `${why}. Change how many children there are with per, or their values with overrides`;
    return new SeedProblem({ table: this.job.name, problem, rule: 'totals' });
  }
}

// Totals of the children in another table. They are written once that is filled.

import { judge, NOWHERE } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import { validateAll } from '../../spec/validate.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Job } from '../call/job.ts';
import { specOfKey } from '../call/keys.ts';
import { sumOf } from '../call/totals.ts';
import { SeedProblem } from '../error.ts';
import type { TablePlan } from '../plan/table.ts';
import type { PlannedTotal } from '../plan/totals.ts';
import type { Change, Store, Stored } from '../store.ts';
import { plainForms, printOfAll } from '../values.ts';
import type { Account } from './account.ts';

function refusal({ name }: Job, why: string): SeedProblem {
  const problem = `${why}. Change how many children there are with per, or their values with overrides`;
  return new SeedProblem({ table: name, problem, rule: 'totals' });
}

/** The total as its key has it: a number, or else a text. */
function accepted({ job, destination }: TablePlan, key: string, total: string): unknown {
  const spec = specOfKey(job, key);
  const isJudged = spec !== undefined && traitsOf(spec).targets.length === 0;
  // The digits come first where a number would lose some, and may be too fine for a column of floats.
  const forms = sumOf([Number(total)], key) === total ? [Number(total), total] : [total, Number(total)];
  const valid = forms
    .map((value) => (isJudged ? judge(spec, value, NOWHERE, true) : { value, error: undefined }))
    .filter(({ error }) => !error);
  if (valid.length === 0) throw refusal(job, `${key} comes to ${total}, which its schema does not accept`);
  const found = valid.find(({ value }) => destination.narrowings.get(key)?.fits(value) !== false);
  if (!found) throw refusal(job, `${key} comes to ${total}, which its column cannot hold`);
  return found.value;
}

function hasRulesBetweenKeys(job: Job): boolean {
  const hasReferences = job.fields.some(({ name }) => traitsOf(specOfKey(job, name) ?? job.spec).targets.length > 0);
  return hasReferences || traitsOf(job.spec).contextual || job.spec.opaque.length > 0;
}

/** A stored record may have what Joi would not take as input, so only new complaints count. */
function checkWhole(job: Job, { stored: { record }, values }: Change): void {
  const preferences = { ...job.options.preferences, allowUnknown: true };
  const complaints = (value: Dictionary): string[] =>
    validateAll(job.recipe.schema, plainForms(value), preferences).error?.details.map(({ message }) => message) ?? [];
  const after = complaints({ ...record, ...values });
  const before = after.length > 0 ? complaints(record) : [];
  const added = after.find((message) => !before.includes(message));
  if (added) throw refusal(job, `with its totals a record is not valid: ${added}`);
}

/** By position, the total of each parent. */
async function totalsOf(store: Store, parents: readonly Stored[], planned: PlannedTotal): Promise<string[]> {
  const { total, table, relation, columns, summed } = planned;
  const keys = parents.map(({ row }) => relation.columns.map((column) => row[column]));
  const parts = new Map(keys.map((key): [string, unknown[]] => [printOfAll(key), []]));
  for (const row of await store.find(table, columns, keys, summed ? [summed] : []))
    parts.get(printOfAll(row.slice(0, columns.length)))?.push(row[columns.length]);
  return keys
    .map((key) => parts.get(printOfAll(key)) ?? [])
    .map((own) => (total.sum ? sumOf(own, total.sum) : String(own.length)));
}

export async function writeTotals(store: Store, { plan, writer, stored }: Account): Promise<void> {
  if (plan.totals.length === 0 || stored.length === 0) return;
  const changes = stored.map((one) => ({ stored: one, values: {} as Dictionary }));
  for (const planned of plan.totals) {
    const totals = await totalsOf(store, stored, planned);
    for (const [i, { values }] of changes.entries())
      values[planned.key] = accepted(plan, planned.key, totals[i] as string);
  }
  if (hasRulesBetweenKeys(plan.job)) for (const change of changes) checkWhole(plan.job, change);
  const rule = (await writer.update(changes)).find(Boolean);
  if (!rule) return;
  const kind = plan.destination.unique.some(({ name }) => name === rule) ? 'unique constraint' : 'constraint';
  const obstacle = rule === 'trigger' ? 'are refused by a trigger' : `break the ${kind} "${rule}"`;
  throw new SeedProblem({ table: plan.job.name, problem: `the totals ${obstacle}`, rule });
}

// What a collection's unique indexes ask of the drawn values.

import { type Job, type Narrowing, SeedProblem, specAt, type UniqueRule } from '@joinery/core/adapter/seeding';
import type { IndexInfo } from '../driver.ts';
import type { Layout } from '../layout.ts';

/** A document or subdocument that lacks an id is given one of its own. */
function hasMadeId({ key }: IndexInfo, layout: Layout): boolean {
  const isMade = (path: string): boolean =>
    path === '_id' ||
    (path.endsWith('._id') &&
      layout.keyOf(path.slice(0, -4)) !== undefined &&
      layout.shapeAt(path).makeId !== undefined);
  return Object.keys(key).some((path) => layout.keyOf(path) === undefined && isMade(path));
}

function checkFillable(job: Job, { name, key, sparse, partialFilterExpression }: IndexInfo): void {
  if (sparse || partialFilterExpression || job.count === 0 || job.count === 1) return;
  throw new SeedProblem({
    table: job.name,
    rule: name,
    problem: `the unique index "${name}" is on ${Object.keys(key).join(', ')}, which the schema lacks, so it would take only one document. Add the key, or make the index sparse`,
  });
}

/** The rules whose values can be counted out. Adds to `narrowings` what keeps their keys from being empty. */
export function uniqueRules(
  job: Job,
  layout: Layout,
  indexes: readonly IndexInfo[],
  narrowings: Map<string, Narrowing>,
): UniqueRule[] {
  const rules: UniqueRule[] = [];
  const isSingle = (key: string): boolean =>
    layout.addedKeys.includes(key) || specAt(job.spec, key.split('.'), false) !== undefined;
  for (const index of indexes.filter((one) => !hasMadeId(one, layout))) {
    const { name, sparse, partialFilterExpression: filter } = index;
    const keys = Object.keys(index.key).flatMap((path) => layout.keyOf(path) ?? []);
    if (keys.length === 0) checkFillable(job, index);
    if (keys.length === 0 || !keys.every(isSingle)) continue;
    rules.push({ name, keys, partial: filter !== undefined });
    // To an index a missing field is null, and null is a value like any other. Only a sparse one skips a missing field.
    for (const key of filter ? [] : keys) {
      const before = narrowings.get(key);
      const fits = (value: unknown): boolean => value !== null && (before?.fits(value) ?? true);
      narrowings.set(key, { ...before, required: !sparse || before?.required === true, fits });
    }
  }
  return rules;
}

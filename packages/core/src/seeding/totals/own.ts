// Totals of a record's own lists, which are overrides like any other.
import { makerFor, type Recipe } from '../../factory/recipe.ts';
import { partOf } from '../../generate/draw/pin.ts';
import type { DrawContext } from '../../options/types.ts';
import type { Spec } from '../../spec/types.ts';
import { type Dictionary, reach } from '../../util/values.ts';
import { formOf } from '../destination.ts';
import { type Field, leavesOf, specAt } from '../fields.ts';
import { isEmpty } from '../keys.ts';
import type { RecordOptions, Total } from '../types.ts';

/** The sum has no more decimals than its parts, so that 0.1 and 0.2 make 0.3. */
export function sumOf(values: readonly unknown[], what: string): number {
  const numbers = values.filter((value) => !isEmpty(value)).map((value) => Number(formOf(value)));
  if (numbers.some(Number.isNaN))
    throw new TypeError(`totals cannot sum "${what}", as not all its values are numbers.`);
  const places = numbers.reduce((most, number) => Math.max(most, String(number).split('.')[1]?.length ?? 0), 0);
  return Number(numbers.reduce((sum, number) => sum + number, 0).toFixed(Math.min(places, 12)));
}

/** An override for a total of one of the record's own lists. */
function ownTotal({ sum, count }: Total): (context: DrawContext) => number {
  const [list = '', ...path] = (sum ?? count ?? '').split('.');
  return ({ parent }) => {
    const items = [parent[list] ?? []].flat();
    return sum === undefined
      ? items.length
      : sumOf(
          items.map((item) => reach(item, path)),
          sum,
        );
  };
}

/** Turns some totals into overrides, and gives those that have to wait for other tables. `fields` are the schema's, if there is one. */
export function sortTotals(
  name: string,
  options: RecordOptions,
  recipe: Recipe,
  spec: Spec,
  fields: readonly Field[] | undefined,
): { overrides: RecordOptions['overrides']; totals: Record<string, Total> } {
  const [added, totals]: [Dictionary, Record<string, Total>] = [{}, {}];
  if (!options.totals) return { overrides: options.overrides, totals };
  const given = makerFor(recipe, options).overrides;
  for (const [key, total] of Object.entries(options.totals)) {
    if (given && partOf(given, key))
      throw new TypeError(`"${key}" of "${name}" is in both totals and overrides. Take it out of one.`);
    const path = (total.sum ?? total.count).split('.');
    const isOwn =
      spec.type === 'object' &&
      spec.keys.some((one) => one.name === path[0] && leavesOf(one.spec).some(({ type }) => type === 'array'));
    if (isOwn && !specAt(spec, path))
      throw new TypeError(`totals.${key} names "${path.join('.')}", but the schema of "${name}" has no such key.`);
    if (isOwn) added[key] = ownTotal(total);
    else totals[key] = total;
    // A column that the schema lacks is written only if an override names it.
    if (!isOwn && fields?.every((field) => field.name !== key)) added[key] = 0;
  }
  return { overrides: { ...options.overrides, ...added } as RecordOptions['overrides'], totals };
}

// Totals of a record's own lists, which are overrides like any other.

import { makerFor, type Recipe } from '../../factory/recipe.ts';
import { partOf } from '../../generate/draw/pin.ts';
import type { DrawContext } from '../../options/types.ts';
import type { Spec } from '../../spec/types.ts';
import { type Dictionary, reach } from '../../util/values.ts';
import type { RecordOptions, Total } from '../types.ts';
import { formOf, isEmpty } from '../values.ts';
import { type Field, leavesOf, specAt } from './fields.ts';

/** A number's digits as a whole number, and the power of ten that they are multiplied by. */
function decimalOf(value: unknown, what: string): { digits: bigint; power: number } {
  const isText = typeof value === 'bigint' || (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value));
  const [, whole, fraction = '', exponent = 0] =
    /^(-?\d+)(?:\.(\d+))?(?:e(.+))?$/.exec(String(isText ? value : Number(value))) ?? [];
  if (!whole) throw new TypeError(`totals cannot sum "${what}", as not all its values are numbers.`);
  return { digits: BigInt(whole + fraction), power: Number(exponent) - fraction.length };
}

/** The sum in plain digits. It is worked out in decimals, so that 0.1 and 0.2 make 0.3. */
export function sumOf(values: readonly unknown[], what: string): string {
  const parts = values.filter((value) => !isEmpty(value)).map((value) => decimalOf(formOf(value), what));
  const places = parts.reduce((most, { power }) => Math.max(most, -power), 0);
  const sum = parts.reduce((all, { digits, power }) => all + digits * 10n ** BigInt(power + places), 0n);
  const digits = String(sum < 0n ? -sum : sum).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${sum < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '');
}

/** An override for a total of one of the record's own lists. */
function ownTotal({ sum, count }: Total): (context: DrawContext) => number {
  const [list = '', ...path] = (sum ?? count ?? '').split('.');
  return ({ parent }) => {
    const items = [parent[list] ?? []].flat();
    if (sum === undefined) return items.length;
    const parts = items.map((item) => reach(item, path));
    return Number(sumOf(parts, sum));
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

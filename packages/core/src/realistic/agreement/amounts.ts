// Numbers that follow from others: the top of a range, a total from its parts, a count from its list.
import { isPlainObject } from '../../util/values.ts';
import type { Setting, Suggestion } from '../setting.ts';
import type { Hint, NumberStyle } from '../types.ts';

const numberAt = (setting: Setting, key: string | undefined): number | undefined => {
  const value = setting.sibling(key);
  const number = typeof value === 'string' && value !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
};

const inCents = (amount: number): number => Math.round(amount * 100) / 100;

function lineAmount(line: unknown): number | undefined {
  if (!isPlainObject(line)) return undefined;
  const find = (pattern: RegExp): number | undefined =>
    Object.entries(line).find(([key, value]) => typeof value === 'number' && pattern.test(key))?.[1] as
      | number
      | undefined;
  const price = find(/price|cost|rate/i);
  return find(/total/i) ?? (price === undefined ? find(/amount/i) : price * (find(/quantity|qty|count|hours/i) ?? 1));
}

/** What the record's lines come to, or its own price for its quantity. */
function goodsIn(setting: Setting, { related }: Hint): number | undefined {
  const lines = setting.sibling(related.lines);
  const amounts = Array.isArray(lines) ? lines.flatMap((line) => lineAmount(line) ?? []) : [];
  if (amounts.length > 0) return amounts.reduce((sum, amount) => sum + amount, 0);
  const [price, quantity] = [numberAt(setting, related.price), numberAt(setting, related.quantity)];
  return price === undefined || quantity === undefined ? undefined : price * quantity;
}

const netIn = (setting: Setting, hint: Hint): number | undefined =>
  numberAt(setting, hint.related.subtotal) ?? goodsIn(setting, hint);

function totalIn(setting: Setting, hint: Hint): number | undefined {
  const net = netIn(setting, hint);
  const [tax = 0, shipping = 0, discount = 0] = ['tax', 'shipping', 'discount'].map((role) =>
    numberAt(setting, hint.related[role]),
  );
  return net === undefined ? undefined : net + tax + shipping - (discount < net ? discount : 0);
}

/** A share of what the goods come to, or of the price. */
const shareOf =
  (...shares: number[]) =>
  (setting: Setting, hint: Hint): number | undefined => {
    const base = netIn(setting, hint) ?? numberAt(setting, hint.related.price);
    return base === undefined ? undefined : base * setting.random.pick(shares);
  };

const SUMS: Record<string, ((setting: Setting, hint: Hint) => number | undefined) | undefined> = {
  subtotal: goodsIn,
  total: totalIn,
  tax: shareOf(0.05, 0.08, 0.1),
  discount: shareOf(0, 0, 0.05, 0.1, 0.2),
  reduced: shareOf(0.6, 0.75, 0.8, 0.9),
  raised: shareOf(1.1, 1.2, 1.25, 1.5),
};

/** The top of a range is above its bottom, and a bottom below a top that is given. */
function inRange({ kind, related: { low, high } }: Hint, { min, max }: NumberStyle): Suggestion {
  return (setting) => {
    const [bottom, top] = [numberAt(setting, low), numberAt(setting, high)];
    const share = setting.random.float();
    if (bottom !== undefined)
      return (
        bottom +
        Math.max(1, (0.1 + share * 0.9) * Math.min(Math.abs(bottom) || max, Math.max(max - bottom, (max - min) / 10)))
      );
    if (top !== undefined) return top - Math.abs(top) * (0.1 + share * 0.5);
    return high === undefined || kind?.suggest ? undefined : min + (max - min) * share * 0.4;
  };
}

export function derivedAmount(hint: Hint, style: NumberStyle): Suggestion | undefined {
  const { related, kind } = hint;
  if (related.low ?? related.high) return inRange(hint, style);
  if (related.list) return (setting) => (setting.sibling(related.list) as unknown[] | undefined)?.length;
  const sum = hint.hasRelated ? SUMS[kind?.role ?? ''] : undefined;
  if (!sum) return undefined;
  return (setting) => {
    const amount = sum(setting, hint);
    return amount === undefined ? undefined : inCents(amount);
  };
}

// What a key's name suggests about its value. A hint never depends on unrelated siblings, so adding a key changes no other.
import { types } from 'node:util';
import { hashText } from '../random/hash.ts';
import type { Key } from '../spec/types.ts';
import { BoundedMap, cached } from '../util/memo.ts';
import type { Dictionary } from '../util/values.ts';
import { kindNamed, nameOf } from './kinds/index.ts';
import type { Kind } from './kinds/kind.ts';

export interface NumberStyle {
  readonly min: number;
  readonly max: number;
  readonly places: number;
}

/** In years from now. */
export interface DateStyle {
  readonly from: number;
  readonly to: number;
  readonly days?: boolean;
}

/** The siblings that a value has to agree with, by their keys. */
export interface Related {
  readonly first?: string | undefined;
  readonly last?: string | undefined;
  readonly earlier?: string | undefined;
  readonly same?: string | undefined;
}

export interface Hint {
  /** Equal for hints that give the same values. */
  readonly id: string;
  readonly key: string | undefined;
  readonly kind: Kind | undefined;
  /** The kind of an array's items: `city` for `cities`. */
  readonly itemKind: Kind | undefined;
  /** Tells the people of one object apart: `billingEmail` is not `shippingEmail`'s. */
  readonly group: number;
  readonly related: Related;
  readonly follows: readonly string[];
  /** Whether a number here counts something, as `seats` and `maxRows` do. */
  readonly counts: boolean;
  /** Whether the value is to be a key. */
  readonly isKey?: boolean;
}

function hintOf(
  key: string | undefined,
  kind: Kind | undefined,
  itemKind: Kind | undefined,
  group = '',
  related: Related = {},
): Hint {
  const follows = Object.values(related).filter((name) => name !== undefined);
  const counts = key !== undefined && !kind?.number && readKey(key).counts;
  const id = `${nameOf(kind)}${counts ? '#' : ''}/${nameOf(itemKind)}/${group}${follows.length > 0 ? JSON.stringify(related) : ''}`;
  return { id, key, kind, itemKind, group: hashText(group), related, follows, counts };
}

export const NO_HINT: Hint = hintOf(undefined, undefined, undefined);
export const KEY_NAME: Hint = { ...NO_HINT, id: 'key', isKey: true };

interface Reading {
  readonly kind: Kind | undefined;
  readonly itemKind: Kind | undefined;
  /** The words before those that name the kind. */
  readonly prefix: string;
  readonly counts: boolean;
}

/** Prefixes that say which of a person's details it is, not whose. */
const NEUTRAL = new Set(['user', 'primary', 'work', 'personal', 'home', 'contact', 'account', 'login', 'legal']);
const CONFIRMS = /confirm|repeat|again|verif|retype/i;
const PERSONAL = ['firstname', 'lastname', 'fullname', 'username', 'email', 'gender', 'salutation', 'middlename'];
const PEOPLE = /billing|shipping|sender|member|employee|patient|student|client|guest|nick|real|legal/;
/** Kinds whose name is a value of the kind itself. */
const SELF_NAMED = new Set(
  'company product category city country state tag role filename color project database bucket bank branch repo skill unit env domain'.split(
    ' ',
  ),
);
const COUNT: NumberStyle = { min: 1, max: 20, places: 0 };
const AFTER: Record<string, string> = { updatedat: 'createdat', expiresat: 'createdat', enddate: 'startdate' };

function endingOf(words: readonly string[]): [Kind | undefined, string[]] {
  for (let start = Math.max(0, words.length - 4); start < words.length; start++) {
    const kind = kindNamed(words.slice(start).join(''));
    if (kind) return [kind, words.slice(0, start)];
  }
  return [undefined, []];
}

const readings = new BoundedMap<string, Reading>(5000);

function readKey(key: string): Reading {
  return cached(readings, key, () => {
    const all = (key.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? []).map((word) => word.toLowerCase());
    const words = endingOf(all)[0] ? all : all.filter((word) => !/^\d/.test(word));
    let [kind, before] = key === '_id' ? [kindNamed('objectid'), []] : endingOf(words);
    const last = words.at(-1) ?? '';
    const singulars = [last.replace(/ies$/, 'y'), last.replace(/es$/, ''), last.replace(/s$/, '')].filter(
      (word) => word !== last,
    );
    const itemKind = singulars.map((word) => endingOf([...words.slice(0, -1), word])[0]).find(Boolean);
    // `projectName` is no person's name, while `customerName` is.
    if (last === 'name' && nameOf(kind) === 'fullname' && before.length > 0 && words.at(-2) !== 'full') {
      kind = nameFor(endingOf(before)[0]) ?? (PEOPLE.test(before.join()) ? kind : kindNamed('title'));
    }
    const counts = /[^isu]s$/.test(last) || /^(?:num|number|count)$/.test(words[0] ?? '');
    const prefix = before.filter((word) => !NEUTRAL.has(word)).join('');
    // `fees` is a sum of money, not a number of fees.
    return { kind, itemKind: itemKind ?? kind, prefix, counts: counts && !itemKind?.number?.places };
  });
}

/** What `name` means inside, or after, a key of some kind. */
function nameFor(holder: Kind | undefined): Kind | undefined {
  const name = nameOf(holder);
  if (name === 'fullname' || name === 'username') return kindNamed('fullname');
  if (name === 'jobtitle' || name === 'title') return kindNamed('title');
  if (name === 'image') return kindNamed('filename');
  return SELF_NAMED.has(name) ? holder : undefined;
}

/** A key of one word is read with its object's kind in front: `country.code` as `countryCode`. */
function kindWithin(holder: Kind | undefined, name: string): Kind | undefined {
  return holder && /^(?:code|url|uri|size|key)$/.test(name)
    ? kindNamed(nameOf(holder).replace(/name$/, '') + name)
    : undefined;
}

/** The hints for an object's keys. `outer` is the object's own. */
export function keyHints(keys: readonly Key[], outer: Hint): Hint[] {
  const all = keys.map(({ name }) => {
    const reading = readKey(name);
    const meant = name.toLowerCase() === 'name' ? nameFor(outer.kind) : kindWithin(outer.kind, name);
    return { ...reading, name, kind: meant ?? reading.kind };
  });
  const holders = new Map<string, string>();
  for (const { name, kind, prefix } of all
    .filter((one) => one.kind && !CONFIRMS.test(one.name))
    .sort((a, b) => (a.name < b.name ? 1 : -1))) {
    holders.set(`${prefix}/${nameOf(kind)}`, name);
  }
  return all.map(({ name, kind, itemKind, prefix }) => {
    const own = nameOf(kind);
    const sibling = (kindName: string | undefined, group = prefix): string | undefined =>
      holders.get(`${group}/${kindName}`);
    if ((own === 'password' || own === 'email') && CONFIRMS.test(name)) {
      const group = prefix.replace(/(?:confirm|repeat|verif|retype)(?:ation|ed|y)?/, '');
      return hintOf(name, kind, itemKind, '', { same: sibling(own, group) ?? sibling(own, 'new') });
    }
    if (own in AFTER)
      return hintOf(name, kind, itemKind, '', { earlier: sibling(AFTER[own]) ?? sibling(AFTER[own], '') });
    if (!PERSONAL.includes(own)) return hintOf(name, kind, itemKind);
    const composed = own === 'fullname' || own === 'username' || own === 'email';
    return hintOf(
      name,
      kind,
      itemKind,
      prefix,
      composed ? { first: sibling('firstname'), last: sibling('lastname') } : {},
    );
  });
}

export function itemHint(hint: Hint): Hint {
  return hint.isKey ? hint : hintOf(undefined, hint.itemKind, undefined);
}

const PEOPLE_TABLES =
  /(user|customer|author|artist|actor|staff|person|people|contact|owner|player|teacher|driver|doctor)s?$/i;

/** The hint for a row of a table. Its `name` is a title, unless the table is one of people or of a known kind. */
export function rowHint(table: string): Hint {
  const { itemKind } = readKey(table);
  const isOfPeople = PEOPLE_TABLES.test(table) || PEOPLE.test(table.toLowerCase());
  return hintOf(undefined, nameFor(itemKind) || isOfPeople ? itemKind : kindNamed('title'), undefined);
}

/** A text in capitals is taken for a code, unless its name says otherwise. */
export function asCode(hint: Hint): Hint {
  return hint.kind || hint.isKey ? hint : { ...hint, kind: kindNamed('code') };
}

export function numberStyle(hint: Hint): NumberStyle | undefined {
  return hint.kind?.number ?? (hint.counts ? COUNT : undefined);
}

export function dateStyle(hint: Hint): DateStyle | undefined {
  return hint.kind?.date;
}

/** The type to give a key whose schema takes anything. */
export function usualType({ kind }: Hint): 'string' | 'number' | 'date' {
  return kind?.date ? 'date' : kind?.number && !kind.forms ? 'number' : 'string';
}

/** The time of the sibling that this key should not be before, or `-Infinity`. */
export function earlierTime({ related: { earlier } }: Hint, parent: Dictionary | undefined): number {
  const value = earlier === undefined ? undefined : parent?.[earlier];
  if (value === undefined) return -Infinity;
  if (types.isDate(value)) return value.getTime();
  if (typeof value === 'number') return Math.abs(value) < 1e11 ? value * 1000 : value;
  if (typeof value !== 'string') return -Infinity;
  // Only forms that mean the same in every time zone are read.
  const [, day, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d(?:\.\d+)?))?/.exec(value) ?? [];
  return day ? Date.parse(`${day}T${time}Z`) : -Infinity;
}

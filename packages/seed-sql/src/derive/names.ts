// What a column's name says of the values that an application keeps there.

import { readKey, singular, snakeCase } from '@joinery/core/adapter/seeding';
import type { Column, Table, TableName } from '../catalog/table.ts';

const saying =
  (pattern: RegExp) =>
  ({ name }: Pick<Column, 'name'>): boolean =>
    pattern.test(snakeCase(name));

/** An application hides the rows that have one of these. */
export const marksAsGone = saying(
  /^(is_?|date_?)?(deleted|discarded|archived|removed|revoked)(_?(at|on|date|by|by_id))?$/,
);

export const isPassword = saying(
  /^((encrypted|hashed|crypted|user|login)_?)?(password|passwd|pwd)(_?(hash|digest|hashed|encrypted))?$|^pass_?hash$/,
);

/** What a row is looked up by, whether or not an index keeps it unique. */
export const isHandle = saying(/^(slug|permalink|handle|user_?name|login|e_?mail(_?address)?|uuid|guid)$/);

export const isSlug = saying(/^(slug|permalink)$/);

const isDescriptive = saying(/^((full|display|first|last)_?)?name$|^title$/);
const isTimestamp = saying(
  /^(date_)?(created|inserted|updated|modified)(_?(at|on|date|time))?$|^(create|creation)_?(date|time)$/,
);

/** ORMs make a column nullable unless they are told otherwise. No application stores null in these. */
export const isAlwaysSet = (column: Column): boolean =>
  [isPassword, isHandle, isDescriptive, isTimestamp].some((test) => test(column));

export const namesOwner = saying(/^(owner|author|creator|user|created_?by)(_?user)?(_?id)?$/);

/** Whether a key is named after its parent's table, and so says whose part a row is. Any other names a role, such as an editor. */
export function namesParent({ name }: Column, table: string): boolean {
  const own = snakeCase(name).replace(/_?(id|uuid|fk)$/, '');
  return `_${singular(snakeCase(table))}`.endsWith(`_${own}`);
}

/** Whether a key names the user who did something. */
export const namesActor = saying(/^(owner|author|creator)_id$|^[a-z]+ed_by(_user)?(_id)?$/);

/** Whether a table holds another's texts in each language. */
export function translates(table: TableName, base: TableName): boolean {
  const [, own] = /^(.+)_(translations?|i18n|locales|localizations?)$/.exec(snakeCase(table.name)) ?? [];
  return own !== undefined && singular(own) === singular(snakeCase(base.name));
}

const endsAsFlag = saying(
  /(^|_)(active|enabled|disabled|hidden|visible|locked|pinned|verified|confirmed|public|private|required|banned|suspended)$/,
);

const namesAmount = saying(
  /^(quantity|qty|amount|count|num|number|total|min|max|points|seats|units|(minute|hour|day|week|month|year)s)_/,
);

export const isFlagName = (column: Column): boolean =>
  (endsAsFlag(column) && !namesAmount(column)) || readKey(column.name, 'number').isFlag;

const holdsDocument = saying(
  /(^|_)(json|meta(_?data)?|settings|config(uration)?|options|preferences|prefs|payload|properties|props|attributes|attrs|params|parameters|headers|ids)$|^json_/,
);
/** Plurals that are mostly kept as an object. */
const isKeyed = saying(
  /(^|_)(settings|options|preferences|prefs|properties|props|attributes|attrs|headers|details|stats|statistics|metrics|credentials|secrets|claims)$/,
);

function isPlural({ name }: Column): boolean {
  const last = snakeCase(name)
    .replace(/_json$/, '')
    .split('_')
    .at(-1) as string;
  return singular(last) !== last || ['children', 'list', 'history'].includes(last);
}

export const namesList = (column: Column): boolean => isPlural(column) && !isKeyed(column);

export const isUnknownText = ({ name }: Column): boolean => readKey(name, 'string').kind === undefined;

/** Plurals that people type. */
const isWrittenOut = saying(
  /(^|_)(units|initials|lyrics|directions|hours|ingredients|terms|keywords|pronouns|credits|symptoms|allergies|interests|hobbies|skills|history)$/,
);

/** A table that has `varchar` for its strings keeps `text` for prose and for what an ORM has serialised. */
function isSerialised({ columns }: Table, column: Column): boolean {
  const isMixed = /^text$/i.test(column.type) && columns.some(({ type }) => /^(varchar|character varying)/i.test(type));
  const isAddress =
    /^(shipping|billing)_address(_|$)/.test(snakeCase(column.name)) && !columns.some(({ name }) => /city/i.test(name));
  return isMixed && (isAddress || (!column.nullable && isUnknownText(column)));
}

/** Whether a text is likely to be parsed as JSON. A long one with a plural name is, unless it is prose such as `notes`. */
export function isJsonText(table: Table, column: Column): boolean {
  if (holdsDocument(column)) return true;
  if (isWrittenOut(column) || readKey(column.name, 'string').kind?.isProse) return false;
  return ((column.maxLength ?? Infinity) > 1000 && isPlural(column)) || isSerialised(table, column);
}

// Values that any application can read, for the columns where a believable guess could make it fail.

import type { DrawContext } from '@joinery/core';
import type Joi from 'joi';
import { type Column, literalsIn, type Table } from '../catalog/table.ts';
import { valuesInIndexes } from '../checks/index.ts';
import { isUnique } from './columns.ts';
import { isFlagName, isJsonText, isPassword, isUnknownText, namesList } from './names.ts';

/** How much likelier a default is than all other values together. */
const FOR_DEFAULT = 9;
const BCRYPT_LENGTH = 60;

/** Its last digit has bits to spare, which are zero. So has that of a salt. */
const DIGEST_OF_NOTHING = 'NoPasswordHasThisHashAsItsOwn0.';

/** A bcrypt hash with a salt of its own. */
function bcryptOfNothing({ random }: DrawContext): string {
  const digits = (): string =>
    Math.floor(random() * 2 ** 30)
      .toString(36)
      .padStart(7, '.');
  return `$2b$10$${digits()}${digits()}${digits()}.${DIGEST_OF_NOTHING}`;
}

/** `undefined` where the default is no truth value. */
function defaultFlag({ default: sql = '' }: Column): boolean | undefined {
  const [, word] = /^[(b']*(true|false|t|f|0|1)\b[')]*(::[\w ]+)?$/i.exec(sql) ?? [];
  return word === undefined ? undefined : /^[t1]/i.test(word);
}

function flag(joi: Joi.Root, column: Column): Joi.Schema {
  const [schema, values] =
    column.kind === 'boolean' ? [joi.boolean(), [false, true]] : [joi.number().valid(0, 1), [0, 1]];
  const usual = defaultFlag(column);
  if (usual === undefined) return schema;
  const weights = values.map((value) => [value, Boolean(value) === usual ? FOR_DEFAULT : 1]);
  return schema.meta({ weights: Object.fromEntries(weights) });
}

export function isFlag(column: Column): boolean {
  if (column.kind === 'boolean' || column.isFlag) return true;
  const { default: sql = '0' } = column;
  // A name alone does not make a flag of a number whose default is 5.
  return column.kind === 'integer' && (/true|false/i.test(sql) || (isFlagName(column) && !/[2-9]|\d\d/.test(sql)));
}

/** The values that the table's indexes name, with the default before all. */
function listed(joi: Joi.Root, column: Column, named: readonly string[]): Joi.Schema {
  const [usual] = literalsIn(column.default ?? '');
  if (!usual) return joi.string().valid(...named);
  const weights = { ...Object.fromEntries(named.map((value) => [value, 1])), [usual]: 2 * named.length };
  return joi
    .string()
    .valid(...new Set([usual, ...named]))
    .meta({ weights });
}

function text(joi: Joi.Root, table: Table, column: Column): Joi.Schema | undefined {
  const { values, maxLength = Infinity, nullable, shape } = column;
  if (values || shape) return undefined;
  const named = valuesInIndexes(table, column);
  if (named.length > 0) return listed(joi, column, named);
  if (isPassword(column) && maxLength >= BCRYPT_LENGTH) return joi.string().meta({ generate: bcryptOfNothing });
  if (isJsonText(table, column) && maxLength >= 2) return joi.string().valid(namesList(column) ? '[]' : '{}');
  return nullable && column.default === undefined && isUnknownText(column) ? joi.valid(null) : undefined;
}

function json(joi: Joi.Root, column: Column): Joi.Schema {
  const isList = /^\(?'\[/.test(column.default ?? '') || (!/^\(?'\{/.test(column.default ?? '') && namesList(column));
  return isList ? joi.array().length(0) : joi.object({});
}

/** For a column that no check or trigger looks at. `undefined` where its type and name may have their way. */
export function quietSchema(joi: Joi.Root, table: Table, column: Column): Joi.Schema | undefined {
  if (column.kind === 'boolean' || (isFlag(column) && !isUnique(table, column))) return flag(joi, column);
  if (isUnique(table, column)) return undefined;
  if (column.kind === 'json') return json(joi, column);
  return column.kind === 'text' ? text(joi, table, column) : undefined;
}

// A Joi schema for a column that has none. The column's limits and checks narrow it later, as they would any schema.

import type { DrawContext } from '@joinery/core';
import { snakeCase } from '@joinery/core/adapter/seeding';
import type Joi from 'joi';
import type { Column, Table } from '../catalog/table.ts';
import { checksOf, testsIn } from '../checks/index.ts';
import type { ColumnKind, ColumnType } from '../columns/type.ts';
import { isChecked, isDrawable, isNeverNull, isSometimesLeft, isUnique, isWatched } from './columns.ts';
import { quietSchema } from './quiet.ts';

/** `isFree` says that no check has a say, so that habits may. */
type Make = (joi: Joi.Root, type: ColumnType, isFree: boolean) => Joi.Schema;

const text: Make = (joi, { values, padded, maxLength = Infinity }, isFree) => {
  if (values?.length) return joi.string().valid(...values);
  if (isFree && padded && maxLength === 36) return joi.string().guid({ version: 'uuidv4' });
  return isFree && padded && maxLength <= 3 ? joi.string().length(maxLength) : joi.string();
};

const whole: Make = (joi, { isFlag }, isFree) => (isFlag && isFree ? joi.number().valid(0, 1) : joi.number().integer());

/** A wide column with many decimals is mostly for money. */
const decimal: Make = (joi, { scale = 0, max = Infinity }, isFree) =>
  isFree && scale > 2 && max > 10_000 ? joi.number().precision(2) : joi.number();

const object = (joi: Joi.Root): Joi.Schema =>
  joi.object({ label: joi.string().required(), version: joi.number().integer().min(1).max(9) }).unknown();

const other: Make = (joi, { fields }) => {
  const known = [...(fields ?? [])].filter(([, type]) => isDrawable(type));
  return fields
    ? joi.object(Object.fromEntries(known.map(([name, type]) => [name, ofType(joi, type, true).required()])))
    : joi.string();
};

const MAKERS: Record<ColumnKind, Make> = {
  text,
  uuid: (joi) => joi.string().guid({ version: 'uuidv4' }),
  set: (joi, { values = [] }) =>
    joi.any().meta({ generate: ({ random }: DrawContext) => values.filter(() => random() < 0.5).join() }),
  integer: whole,
  decimal,
  float: (joi) => joi.number(),
  bits: whole,
  boolean: (joi) => joi.boolean(),
  date: (joi) => joi.date(),
  timestamp: (joi) => joi.date(),
  time: (joi) => joi.string(),
  binary: (joi) => joi.binary(),
  json: object,
  array: (joi, { items = { kind: 'other' } }, isFree) => joi.array().items(ofType(joi, items, isFree)),
  other,
};

function ofType(joi: Joi.Root, type: ColumnType, isFree: boolean): Joi.Schema {
  return MAKERS[type.kind](joi, type, isFree);
}

const MOMENT = /(_at|_ts|timestamp|^(created|updated|modified))(_ms)?$/;
/** From 2023 to 2024, in seconds. */
const RECENT = [1_672_531_200, 1_735_689_599] as const;

/** A whole number may stand for a time, as its name or its default shows. */
function ofInteger(joi: Joi.Root, { name, max = 0, default: sql = '' }: Column): Joi.Schema | undefined {
  const words = snakeCase(name);
  const unit = words.endsWith('_ms') || sql.includes('1000') ? 1000 : 1;
  const isTime = (MOMENT.test(words) || /epoch|%s|unix_timestamp/i.test(sql)) && max > RECENT[1] * unit;
  return isTime
    ? joi
        .number()
        .integer()
        .min(RECENT[0] * unit)
        .max(RECENT[1] * unit)
    : undefined;
}

/** JSON that has to vary is an object, unless its default is a list or a check may ask for something else. */
function ofJson(joi: Joi.Root, table: Table, column: Column): Joi.Schema {
  const tests = checksOf(table).flatMap(({ rule }) => testsIn(rule).filter(({ key }) => key === column.name));
  const list = joi.array().items(joi.string());
  if (tests.some(({ is }) => is === 'having')) return joi.object({}).unknown();
  if (tests.some(({ is }) => is === 'sized')) return list;
  if (tests.some(({ is }) => is === 'typed'))
    return joi.alternatives(object(joi), list, joi.string(), joi.number(), joi.boolean());
  return /^\(?'\[/.test(column.default ?? '') ? list : object(joi);
}

function ofColumn(joi: Joi.Root, table: Table, column: Column): Joi.Schema {
  if (column.kind === 'json') return ofJson(joi, table, column);
  if (isChecked(table, column)) return ofType(joi, column, false);
  const isUuid = column.kind === 'text' && /uuid/i.test(column.default ?? '') && (column.maxLength ?? 36) >= 36;
  const named = column.kind === 'integer' && !isUnique(table, column) ? ofInteger(joi, column) : undefined;
  return named ?? ofType(joi, isUuid ? { kind: 'uuid' } : column, true);
}

/** A key that takes its values from parents has no type of its own. */
export function linkedSchema(joi: Joi.Root, { nullable }: Column, isExpected: boolean): Joi.Schema {
  return nullable && !isExpected ? joi.any().allow(null).required() : joi.any().required();
}

export function schemaFor(joi: Joi.Root, table: Table, column: Column): Joi.Schema {
  if (column.expected) return joi.valid(...column.expected).required();
  const quiet = isWatched(table, column) ? undefined : quietSchema(joi, table, column);
  const own = quiet ?? ofColumn(joi, table, column);
  const isNullable = column.nullable && !quiet && !isNeverNull(table, column);
  const schema = isNullable ? own.allow(null) : own;
  return isSometimesLeft(table, column) ? schema : schema.required();
}

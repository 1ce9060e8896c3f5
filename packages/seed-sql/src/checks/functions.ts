// Comparisons of a function of a column with a constant, such as `length(name) > 2`.

import { allOf, anyOf, type Comparison, escapeRegex, type RowRule, type Test } from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import { DAY } from '../columns/type.ts';
import { isNumeric, isTemporal, type Literal } from './operands.ts';

export type Operator = '=' | '!=' | '<' | '<=' | '>' | '>=';

export interface Compared {
  readonly column: Column;
  /** The function's further arguments. */
  readonly args: readonly (Literal | undefined)[];
  readonly op: Operator;
  readonly value: Exclude<Literal, null>;
}

type Reading = (compared: Compared) => RowRule | undefined;

export const COMPARISONS: Record<Operator, readonly Comparison[]> = {
  '=': ['min', 'max'],
  '!=': [],
  '<': ['less'],
  '<=': ['max'],
  '>': ['greater'],
  '>=': ['min'],
};

/** Text that is JSON, for a database that has no type for it. */
export const JSON_TEXTS = { object: /^\{"label":"[a-z]{3,8}"\}$/, array: /^\["[a-z]{3,8}"\]$/ };
const JSON_TYPES: Record<string, string> = {
  object: 'object',
  array: 'array',
  string: 'string',
  number: 'number',
  boolean: 'boolean',
};

const on = ({ name }: Column, test: Test): RowRule => ({ ...test, key: name });

function ordered(op: Operator, test: (rule: Comparison) => RowRule): RowRule {
  return op === '!=' ? anyOf([test('less'), test('greater')]) : allOf(COMPARISONS[op].map(test));
}

const size: Reading = ({ column, op, value }) => {
  const limit = Number(value);
  if (!['text', 'binary', 'array', 'json'].includes(column.kind)) return undefined;
  return ordered(op === '!=' && limit === 0 ? '>' : op, (rule) => on(column, { is: 'sized', rule, limit }));
};

function matching({ column, op }: Compared, source: string): RowRule | undefined {
  return op === '=' || op === '!='
    ? on(column, { is: 'matching', regex: new RegExp(source), invert: op === '!=' })
    : undefined;
}

const position: Reading = (compared) => {
  const { args, op, value } = compared;
  const part = escapeRegex(String(args[0]));
  const before = Number(value) - Number(op !== '>');
  if (typeof args[0] !== 'string') return undefined;
  if (op === '>' || op === '>=') return matching({ ...compared, op: '=' }, before > 0 ? `.{${before}}${part}` : part);
  return value === 0
    ? matching({ ...compared, op: op === '=' ? '!=' : '=' }, part)
    : matching(compared, `^.{${before}}${part}`);
};

const jsonType: Reading = ({ column, args, op, value }) => {
  const name = String(value).toLowerCase();
  if (args.length > 0 || (op !== '=' && op !== '!=')) return undefined;
  if (column.kind !== 'json')
    return name === 'object' || name === 'array'
      ? on(column, { is: 'matching', regex: JSON_TEXTS[name], invert: op !== '=' })
      : undefined;
  const types = Object.values(JSON_TYPES).filter((type) => (type === name) === (op === '='));
  return types.length > 0 ? on(column, { is: 'typed', types }) : undefined;
};

/** For a function that counts periods: `startOf` gives the time at which one begins. */
const period =
  (startOf: (count: number) => number): Reading =>
  ({ column, op, value }) => {
    if (!isTemporal(column)) return undefined;
    return ordered(op, (rule) => {
      const limit = startOf(Number(value) + Number(rule === 'greater' || rule === 'max'));
      return on(column, {
        is: 'compared',
        type: 'date',
        rule: rule === 'min' || rule === 'greater' ? 'min' : 'less',
        limit,
      });
    });
  };

/** This day of each month in some years. */
export function monthly(column: Column, day: number): RowRule {
  const dateOf = (month: number): Date =>
    column.clock === 'local' ? new Date(2015, month, day) : new Date(Date.UTC(2015, month, day));
  return on(column, { is: 'among', values: Array.from({ length: 120 }, (_, month) => dateOf(month)) });
}

const remainder: Reading = ({ column, args: [step], op, value }) =>
  isNumeric(column) && op === '=' && Number(value) === 0 && Number(step) > 0
    ? on(column, { is: 'multiple', step: Number(step) })
    : undefined;

const absolute: Reading = ({ column, op, value }) => {
  const compared = (rule: Comparison, limit: number): RowRule =>
    on(column, { is: 'compared', type: 'number', rule, limit });
  const limit = Number(value);
  if (op === '<' || op === '<=')
    return allOf([compared(op === '<' ? 'less' : 'max', limit), compared(op === '<' ? 'greater' : 'min', -limit)]);
  return ordered(op, (rule) => compared(rule, limit));
};

const part: Reading = (compared) => {
  const [from] = compared.args;
  return typeof from === 'number' && from > 0
    ? matching(compared, `^.{${from - 1}}${escapeRegex(String(compared.value))}`)
    : undefined;
};

const READINGS: Record<string, Reading> = {
  length: size,
  char_length: size,
  character_length: size,
  octet_length: size,
  cardinality: size,
  array_length: size,
  jsonb_array_length: size,
  json_array_length: size,
  json_length: size,
  left: (compared) => matching(compared, `^${escapeRegex(String(compared.value))}`),
  right: (compared) => matching(compared, `${escapeRegex(String(compared.value))}$`),
  substr: part,
  substring: part,
  strpos: position,
  instr: position,
  jsonb_typeof: jsonType,
  json_typeof: jsonType,
  json_type: jsonType,
  year: period((year) => Date.UTC(year, 0, 1)),
  to_days: period((days) => (days - 719_528) * DAY),
  unix_timestamp: period((seconds) => seconds * 1000),
  day: ({ column, op, value }) => (op === '=' && isTemporal(column) ? monthly(column, Number(value)) : undefined),
  mod: remainder,
  abs: absolute,
};

export function compareFunction(name: string, compared: Compared): RowRule | undefined {
  return Object.hasOwn(READINGS, name) ? READINGS[name]?.(compared) : undefined;
}

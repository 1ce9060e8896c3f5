// Whether a column would store a value as it is. Databases cut and round without a word, so this is tested first.
import type { Narrowing } from '@joinery/core/adapter';
import { type Column, type ColumnType, isRequired } from './table.ts';

/** Says why a value that is not null would not survive, if it would not. */
export type Misfit = (value: unknown) => string | undefined;

const UUID = /^\{?[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i;

function textMisfit({ maxLength = Infinity, bytes, values, kind }: ColumnType): Misfit {
  return (value) => {
    if (typeof value === 'object' && maxLength === Infinity) return undefined;
    const text =
      typeof value === 'string' || Buffer.isBuffer(value)
        ? value
        : value instanceof Date
          ? value.toISOString()
          : typeof value === 'object'
            ? JSON.stringify(value)
            : String(value);
    if (values && !values.includes(text as string)) return `is none of ${values.map((one) => `'${one}'`).join(', ')}`;
    if (text.length * 3 <= maxLength || (text.length <= maxLength && !bytes && kind === 'text')) return undefined;
    const length = bytes || kind === 'binary' || typeof text !== 'string' ? Buffer.byteLength(text) : [...text].length;
    return length > maxLength ? `has a length of ${length}, and the most is ${maxLength}` : undefined;
  };
}

function numberMisfit({ min = -Infinity, max = Infinity, step, digits }: ColumnType): Misfit {
  const places = step === undefined ? 0 : Math.round(-Math.log10(step));
  return (value) => {
    const number = typeof value === 'string' && value.trim() === '' ? Number.NaN : Number(value);
    if (Number.isNaN(number)) return 'is not a number';
    // Whole numbers beyond the safe ones come as text, and the database judges those.
    if ((number < min || number > max) && (typeof value === 'number' || Number.isSafeInteger(Math.round(number))))
      return `is outside ${min} to ${max}`;
    const rounded =
      step !== undefined && (places > 0 ? Number(number.toFixed(places)) !== number : number % step !== 0);
    return rounded || (digits && Number(number.toPrecision(digits)) !== number) ? 'would be rounded' : undefined;
  };
}

function timeMisfit({ min = -Infinity, max = Infinity, step = 1, local }: ColumnType): Misfit {
  return (value) => {
    if (!(value instanceof Date)) return value === '' ? 'is not a date' : undefined;
    const time = value.getTime();
    if (time < min || time > max) return 'is outside the dates that it holds';
    if (time % step !== 0) return 'would lose its time of day, or a part of it';
    // When clocks go back, an hour's times come twice, and the second would be read as the first.
    const repeated =
      local &&
      value.getTimezoneOffset() !== new Date(time - 7_200_000).getTimezoneOffset() &&
      new Date(time).setHours(value.getHours()) !== time;
    return repeated ? 'falls in an hour that the local clock repeats' : undefined;
  };
}

export function misfitOf(type: ColumnType): Misfit | undefined {
  if (type.items) {
    const item = misfitOf(type.items);
    return (
      item &&
      ((value) =>
        [value]
          .flat(10)
          .map((one) => (one === null ? undefined : item(one)))
          .find(Boolean))
    );
  }
  switch (type.kind) {
    case 'text':
    case 'binary':
      return type.maxLength === undefined && !type.values ? undefined : textMisfit(type);
    case 'integer':
    case 'decimal':
    case 'float':
      return numberMisfit(type);
    case 'date':
    case 'timestamp':
      return timeMisfit(type);
    case 'uuid':
      return (value) => (UUID.test(String(value)) ? undefined : 'is not a UUID');
    case 'boolean':
      return (value) => (value === '' ? 'is not a boolean' : undefined);
    default:
      return undefined;
  }
}

const TYPES: Partial<Record<ColumnType['kind'], Narrowing['type']>> = {
  text: 'string',
  uuid: 'string',
  integer: 'number',
  decimal: 'number',
  float: 'number',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'date',
};

function narrowingOfType(type: ColumnType, nullable: boolean): Narrowing {
  const { kind, maxLength, min, max, step, digits, values, items } = type;
  const misfit = misfitOf(type);
  const fits = (value: unknown): boolean => (value === null ? nullable : !misfit?.(value));
  return {
    type: TYPES[kind],
    maxLength,
    min,
    max,
    step,
    digits,
    values,
    uuid: kind === 'uuid',
    fits,
    items: items && narrowingOfType(items, true),
  };
}

export function narrowingOf(column: Column): Narrowing {
  return {
    ...narrowingOfType(column, column.nullable),
    required: isRequired(column),
  };
}

// Whether a given value passes a test. Where only the database could say, it passes.

import { contains, tighten, UNBOUNDED } from '../../spec/range.ts';
import { isDate, isUint8Array } from '../../util/kinds.ts';
import type { Comparison, Test } from '../row-rules.ts';
import { formOf, isEmpty, printOf } from '../values.ts';

const isWithin = (value: number, rule: Comparison, limit: number): boolean =>
  Number.isNaN(value) || contains(tighten(UNBOUNDED, rule, limit), value);

/** A column of numbers stores a boolean as 0 or 1. */
const listed = (value: unknown): string => printOf(typeof value === 'boolean' ? Number(value) : value);

function measureOf(value: unknown, type: 'number' | 'date'): number {
  if (type === 'date') return isDate(value) ? value.getTime() : Number.NaN;
  return ['number', 'string', 'bigint'].includes(typeof value) ? Number(value) : Number.NaN;
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return [...value].length;
  return Array.isArray(value) || isUint8Array(value) ? value.length : Number.NaN;
}

function valuePasses(test: Test, value: unknown): boolean {
  switch (test.is) {
    case 'among':
    case 'notAmong':
      return test.values.map(listed).includes(listed(value)) === (test.is === 'among');
    case 'compared':
      return isWithin(measureOf(value, test.type), test.rule, test.limit);
    case 'sized':
      return isWithin(sizeOf(value), test.rule, test.limit);
    case 'multiple':
      return typeof value !== 'number' || value % test.step === 0;
    case 'matching':
      return typeof value !== 'string' || test.regex.test(value) !== test.invert;
    case 'cased':
      return (
        typeof value !== 'string' || value === (test.casing === 'lower' ? value.toLowerCase() : value.toUpperCase())
      );
    default:
      return test.is !== 'null' && test.is !== 'absent';
  }
}

export function passesTest(test: Test, value: unknown): boolean {
  if (!isEmpty(value)) return valuePasses(test, formOf(value));
  return test.is !== 'present';
}

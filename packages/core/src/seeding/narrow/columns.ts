// Turns what a column can store into tests.

import type { Spec } from '../../spec/types.ts';
import type { Narrowing } from '../destination.ts';
import type { ColumnTest, Test } from '../row-rules.ts';
import { type Limit, narrow } from './limit.ts';

function formatOf({
  sample,
  shape,
  uuid,
  type,
  hexId,
}: Narrowing): (ColumnTest & { is: 'formatted' })['format'] | undefined {
  return sample ?? shape ?? (uuid ? 'uuid' : type === 'date' ? 'isoDate' : hexId ? 'hexId' : undefined);
}

function testsOf(narrowing: Narrowing): (Test | ColumnTest)[] {
  const { type, values, minLength, maxLength, min, max, step, digits } = narrowing;
  if (values) return [{ is: 'listed', values }];
  const format = formatOf(narrowing);
  const tests: (Test | ColumnTest)[] = format ? [{ is: 'formatted', format }] : [];
  if (minLength !== undefined) tests.push({ is: 'sized', rule: 'min', limit: minLength, isText: true });
  if (maxLength !== undefined) tests.push({ is: 'sized', rule: 'max', limit: maxLength, isText: true });
  if (type !== 'number' && type !== 'date') return tests;
  if (digits) tests.push({ is: 'precise', digits });
  if (min !== undefined) tests.push({ is: 'compared', type, rule: 'min', limit: min });
  if (max !== undefined) tests.push({ is: 'compared', type, rule: 'max', limit: max });
  return step === undefined ? tests : [...tests, { is: 'multiple', type, step }];
}

function limitOf(narrowing: Narrowing): Limit {
  // A list of ids is narrowed item by item.
  const items = narrowing.hexId ? narrowing : narrowing.items;
  return {
    tests: testsOf(narrowing),
    accepts: narrowing.fits,
    isRequired: narrowing.required,
    type: narrowing.type,
    fields: () => [...(narrowing.fields ?? [])].map(([key, own]) => [key, limitOf(own)]),
    items: () => items && limitOf(items),
  };
}

export const narrowToColumn = (spec: Spec, narrowing: Narrowing): Spec => narrow(spec, limitOf(narrowing));

// From SQLite's declared types to column types. It enforces no size, but the declaration says what the application expects.

import { TIME_OF_DAY } from '../../columns/shapes.ts';
import { type ColumnType, decimals, integers } from '../../columns/type.ts';

const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

/** SQLite's own rules, in its order. Its three kinds of numeric affinity all turn text into numbers. */
function affinityOf(declared: string, isStrict: boolean): ColumnType['affinity'] {
  if (/int/i.test(declared)) return 'numeric';
  if (/char|clob|text/i.test(declared)) return 'text';
  return /blob|^$/i.test(declared) || (isStrict && /^any$/i.test(declared)) ? 'none' : 'numeric';
}

function meaningOf(declared: string): ColumnType {
  const [, first, second = '0'] = /\(\s*(\d+)\s*(?:,\s*(\d+))?/.exec(declared) ?? [];
  if (/json/i.test(declared)) return { kind: 'json' };
  if (/bool/i.test(declared)) return { kind: 'boolean' };
  if (/int/i.test(declared)) return integers(64);
  if (/char|clob|text/i.test(declared)) return { kind: 'text', maxLength: first ? Number(first) : undefined };
  if (/blob/i.test(declared)) return { kind: 'binary' };
  // Dates are stored as knex stores them, in milliseconds, so none is cut.
  if (/date|timestamp/i.test(declared)) return { kind: 'timestamp' };
  if (/^time\b/i.test(declared)) return { kind: 'other', shape: TIME_OF_DAY };
  if (/uuid|guid/i.test(declared)) return { kind: 'other', shape: UUID };
  if (/dec|numeric/i.test(declared) && first) return decimals(Number(first), Number(second));
  return /real|floa|doub|dec|numeric/i.test(declared) ? { kind: 'float' } : { kind: 'other' };
}

export function typeOf(declared: string, isStrict: boolean): ColumnType {
  return { ...meaningOf(declared), affinity: affinityOf(declared, isStrict) };
}

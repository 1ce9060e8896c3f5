// PostgreSQL's types whose values have keys: composite types and hstore. Each takes an object, or the type's own text.

import { type Dictionary, isEmpty, isPlainObject } from '@joinery/core/adapter/seeding';
import { textOf, textProblem } from './text.ts';
import type { Codec, ColumnType } from './type.ts';

function orObject(
  text: Codec,
  object: Pick<Codec, 'parameter'> & { problemWith(value: Dictionary): string | undefined },
): Codec {
  return {
    problemWith: (value) => (isPlainObject(value) ? object.problemWith(value) : text.problemWith(value)),
    parameter: (value) => (isPlainObject(value) ? object : text).parameter(value),
  };
}

export const inQuotes = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

export function pairsCodec(text: Codec): Codec {
  const entriesOf = (value: unknown) => Object.entries(value as Dictionary).filter(([, item]) => item !== undefined);
  return orObject(text, {
    problemWith: (value) => entriesOf(value).flat().map(textProblem).find(Boolean),
    parameter: (value) =>
      entriesOf(value)
        .map(([key, item]) => `${inQuotes(key)}=>${item === null ? 'NULL' : inQuotes(textOf(item))}`)
        .join(', '),
  });
}

/** The parameter is a list, with an item for each field. */
export function compositeCodec(
  text: Codec,
  fields: ReadonlyMap<string, ColumnType>,
  codecOf: (type: ColumnType) => Codec,
): Codec {
  function fieldProblem([name, item]: [string, unknown]): string | undefined {
    const type = fields.get(name);
    if (!type) return `has the key "${name}", which is no field of the type`;
    const reason = isEmpty(item) ? undefined : codecOf(type).problemWith(item);
    return reason && `has a field "${name}" that ${reason}`;
  }
  return orObject(text, {
    problemWith: (value) => Object.entries(value).map(fieldProblem).find(Boolean),
    parameter: (value) =>
      [...fields].map(([name, type]) => {
        const item = (value as Dictionary)[name];
        return isEmpty(item) ? null : codecOf(type).parameter(item);
      }),
  });
}

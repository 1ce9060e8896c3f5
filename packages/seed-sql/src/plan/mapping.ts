// Which key goes to which column.
import { didYouMean, hasField, type Job, pathOf, SeedProblem, snakeCase, specAt } from '@joinery/core/adapter/seeding';
import { findColumn, type Wrapper } from '../catalog/names.ts';
import { type Column, isRequired, type Table } from '../catalog/table.ts';
import type { SqlOptions } from '../options.ts';

/** The name of the column for each key that is stored. */
export type Mapping = Map<string, string>;

/** Whether a path leads into an object or array, and so into the JSON of that key's column. */
export function isInside(job: Job<SqlOptions>, path: string): boolean {
  return pathOf(job, path).length > 1;
}

/** The schema's keys, and those that only `references` or an override has. */
function keysOf(job: Job<SqlOptions>): string[] {
  const referring = job.references.map(({ key }) => key).filter((key) => !isInside(job, key));
  // An override may be for a key that Joi strips, such as a repeated password.
  const isStripped = (key: string): boolean => !hasField(job, key) && specAt(job.spec, [key], false)?.stripped === true;
  const overridden = [...job.overridden].filter((key) => !isStripped(key));
  return [...new Set([...job.fields.map(({ name }) => name), ...referring, ...overridden])];
}

/** The key that has a column's value. Without one it is the column's name, unless that is the key of another column. */
export function keyFor(mapping: Mapping, column: string): string {
  const own = [...mapping].find(([, name]) => name === column)?.[0];
  let free = column;
  while (own === undefined && mapping.has(free)) free = `_${free}`;
  return own ?? free;
}

/** Pairs keys with columns, and lists those that do not pair up in `problems`. */
export function mapKeys(job: Job<SqlOptions>, table: Table, wrapped: Wrapper, problems: string[]): Mapping {
  const given = job.options.columns ?? {};
  const keys = keysOf(job);
  const mapping: Mapping = new Map();
  for (const key of keys) {
    const name = Object.hasOwn(given, key) ? given[key] : key;
    if (name === null || name === undefined) continue;
    const column = findColumn(table, name, wrapped)?.name;
    const rival = [...mapping].find(([, other]) => other === column)?.[0];
    // `beforeInsert` may take the key out.
    if (column === undefined && job.options.beforeInsert && name === key) continue;
    if (column === undefined) {
      const meant = didYouMean(
        snakeCase(name),
        table.columns.map((one) => one.name),
      );
      problems.push(`the key "${key}" has no column${name === key ? '' : ` "${name}"`}${meant}`);
    } else if (rival) problems.push(`the keys "${rival}" and "${key}" both go to the column "${column}"`);
    else mapping.set(key, column);
  }
  const isLeftOut = (key: string): boolean =>
    !job.hasSchema && given[key] === null && findColumn(table, key, wrapped) !== undefined;
  for (const key of Object.keys(given))
    if (!keys.includes(key) && !isLeftOut(key))
      problems.push(`columns names "${key}", which is no key of the schema${didYouMean(key, keys)}`);
  return mapping;
}

/** Throws an error that lists the problems so far, and every required column without a key. */
export function checkMapping(job: Job<SqlOptions>, table: Table, mapping: Mapping, found: readonly string[]): void {
  const mapped = new Set(mapping.values());
  // A trigger may be what fills such a column, so there the database is left to say.
  const isMissing = (column: Column): boolean =>
    isRequired(column) && !mapped.has(column.name) && !table.triggers.includes('insert') && !job.options.beforeInsert;
  const problems = [
    ...found,
    ...table.columns.filter(isMissing).map(({ name }) => `the column "${name}" is required and has no key`),
  ];
  if (problems.length === 0) return;
  const cure = "Add what is missing, or pair them with { columns: { key: 'column' } }, where null leaves a key out";
  throw new SeedProblem({
    table: job.name,
    problem: `the schema does not fit the table: ${problems.join('; ')}. ${cure}`,
  });
}

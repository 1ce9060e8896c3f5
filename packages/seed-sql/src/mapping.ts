// Which key goes to which column.
import { didYouMean, type Job, Stop } from '@joinery/core/adapter';
import type { SqlOptions } from './options.ts';
import { type Column, isRequired, type Table } from './table.ts';

function snakeCase(key: string): string {
  return key.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3_$2$4').toLowerCase();
}

const loose = (name: string): string => name.replace(/[_\s-]/g, '').toLowerCase();

/** The column for a name: itself, as `wrapIdentifier` has it, in snake case, or whatever the case. */
export function findColumn({ columns }: Table, name: string, wrapped: (name: string) => string): Column | undefined {
  for (const candidate of [wrapped(name), name, snakeCase(name)]) {
    const found = columns.find((column) => column.name === candidate);
    if (found) return found;
  }
  const alike = columns.filter((column) => loose(column.name) === loose(name));
  return alike.length === 1 ? alike[0] : undefined;
}

/** Whether a path leads into an object or array, and so into the JSON of that key's column. */
export function isInside({ fields }: Job<SqlOptions>, path: string): boolean {
  return !fields.some(({ name }) => name === path) && fields.some(({ name }) => path.startsWith(`${name}.`));
}

/**
 * The column of each key that is stored. Columns that refer to other rows need no key, and are listed under their own
 * names. Throws an error that lists every key without a column and every required column without a key.
 */
export function mapColumns(job: Job<SqlOptions>, table: Table, wrapped: (name: string) => string): Map<string, Column> {
  const given = job.options.columns ?? {};
  const referring = job.references.map(({ key }) => key).filter((key) => !isInside(job, key));
  const keys = [...new Set([...job.fields.map(({ name }) => name), ...referring, ...job.overridden])];
  const names = table.columns.map(({ name }) => name);
  const mapping = new Map<string, Column>();
  const problems: string[] = [];
  for (const key of keys) {
    const name = Object.hasOwn(given, key) ? given[key] : key;
    if (name === null || name === undefined) continue;
    const column = findColumn(table, name, wrapped);
    const rival = [...mapping].find(([, other]) => other === column)?.[0];
    if (!column)
      problems.push(
        `the key "${key}" has no column${name === key ? '' : ` "${name}"`}${didYouMean(snakeCase(name), names)}`,
      );
    else if (rival) problems.push(`the keys "${rival}" and "${key}" both go to the column "${column.name}"`);
    else mapping.set(key, column);
  }
  for (const key of Object.keys(given)) {
    if (!keys.includes(key))
      problems.push(`columns names "${key}", which is no key of the schema${didYouMean(key, keys)}`);
  }

  const mapped = new Set(mapping.values());
  const parent = typeof job.count === 'number' ? undefined : wrapped(job.count.parent.split('.').at(-1) as string);
  for (const { columns, table: to } of table.foreignKeys) {
    const own = table.columns.filter(({ name }) => columns.includes(name));
    if (!own.some(isRequired) && !own.some((column) => mapped.has(column)) && to.name !== parent) continue;
    for (const column of own.filter((one) => !mapped.has(one)))
      mapped.add(mapping.set(column.name, column).get(column.name) as Column);
  }
  for (const column of table.columns)
    if (isRequired(column) && !mapped.has(column))
      problems.push(`the column "${column.name}" is required and has no key`);

  if (problems.length === 0) return mapping;
  const cure = "Add what is missing, or pair them with { columns: { key: 'column' } }, where null leaves a key out";
  throw new Stop({ table: job.name, problem: `the schema does not fit the table: ${problems.join('; ')}. ${cure}` });
}

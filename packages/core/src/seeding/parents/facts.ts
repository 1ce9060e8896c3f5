// What a record has to know of its parents: when they were made, and whose they are.

import { timeOf } from '../../realistic/agreement/timeline.ts';
import { readKey } from '../../realistic/keys/reading.ts';
import { DAY } from '../../realistic/time.ts';
import { topKeys } from '../call/keys.ts';
import type { Relation } from '../destination.ts';
import type { TablePlan } from '../plan/table.ts';
import type { TenantPath } from '../plan/tenants.ts';
import type { ParentLink, Store } from '../store.ts';
import { isEmpty, printOf, printOfAll, type Tuple, Verbatim } from '../values.ts';

/** A tenant for each scope, as a text. `undefined` agrees with any. */
export type Tenants = readonly (string | undefined)[];

export interface Facts {
  /** `-Infinity` where that is not known. */
  readonly time: number;
  readonly tenants: Tenants;
  /** The same, as they are stored. */
  readonly tenantValues?: Tuple;
}

const MADE = /^(placed|ordered|order|posted|issued|submitted|invoice)$/;

/** Of some names of times, the one that says when a record came to be. */
export function creationAmong(names: readonly string[]): string | undefined {
  const readings = names.map((name) => ({ name, ...readKey(name, 'any') })).filter(({ kind }) => kind?.date);
  const found =
    readings.find(({ kind, words }) => kind?.role === 'created' && words.length <= 2) ??
    readings.find(({ words }) => words.length === 2 && MADE.test(words[0] as string));
  return found?.name;
}

/** A stored time. One that is finer than a date is rounded up. */
export function storedTime(value: unknown): number {
  const forms = value instanceof Verbatim ? value.forms : [value];
  const time = forms.map(timeOf).find((one) => !Number.isNaN(one)) ?? -Infinity;
  return forms.some((form) => typeof form === 'string' && /\.\d{3}0*[1-9]/.test(form)) ? time + 1 : time;
}

/** By the print of each key, some columns of its row. */
async function valuesBy(
  store: Store,
  at: Omit<ParentLink, 'columns'>,
  keys: readonly Tuple[],
  columns: readonly string[],
): Promise<Map<string, Tuple>> {
  // A column that may not be read is done without.
  const rows = await store.find(at.table, at.references, keys, columns).catch(() => []);
  const { length } = at.references;
  return new Map(rows.map((row) => [printOfAll(row.slice(0, length)), row.slice(length)]));
}

async function tenantsBy(
  store: Store,
  at: Omit<ParentLink, 'columns'>,
  keys: readonly Tuple[],
  path: TenantPath,
): Promise<Map<string, Tuple | undefined>> {
  const [hop, ...hops] = path.hops;
  const rows = await valuesBy(store, at, keys, hop?.columns ?? [path.column]);
  if (!hop) return rows;
  const distinct = new Map([...rows.values()].filter((key) => !key.some(isEmpty)).map((key) => [printOfAll(key), key]));
  const next = await tenantsBy(store, hop, [...distinct.values()], { ...path, hops });
  return new Map([...rows].map(([print, key]) => [print, next.get(printOfAll(key))]));
}

/** Tells the times that the database's clock gave rows of this call. They would make the records differ from run to run. */
async function clockTest(
  store: Store,
  times: readonly number[],
  given: ReadonlySet<number> | undefined,
): Promise<(time: number) => boolean> {
  if (!given || times.every((time) => time === -Infinity || given.has(time))) return () => false;
  const clock = (await store.now?.()) ?? Date.now();
  // A column without a zone may be hours off.
  return (time) => !given.has(time) && Math.abs(time - clock) < DAY;
}

export function hasTimes({ job, destination }: TablePlan): boolean {
  const isDate = (key: string): boolean =>
    destination.narrowings.get(key)?.type === 'date' ||
    job.fields.some(({ name, type }) => name === key && type === 'date');
  return topKeys(job, destination).some((key) => isDate(key) || readKey(key, 'any').kind?.date);
}

/** The facts of some parents, by the print of each one's key. `givenTimes` are those that this call gave any of them. */
export async function readFacts(
  store: Store,
  plan: TablePlan,
  relation: Relation,
  keys: readonly Tuple[],
  givenTimes: ReadonlySet<number> | undefined,
): Promise<Map<string, Facts>> {
  const at = { table: relation.table, references: relation.columns };
  const paths = plan.scopes.map(({ paths }) => paths.get(relation));
  const column = hasTimes(plan) ? creationAmong((await store.outline(at.table)).columns) : undefined;
  if (keys.length === 0 || !(column || paths.some(Boolean))) return new Map();
  const times = column === undefined ? undefined : await valuesBy(store, at, keys, [column]);
  const tenants: (Map<string, Tuple | undefined> | undefined)[] = [];
  for (const path of paths) tenants.push(path && (await tenantsBy(store, at, keys, path)));
  const timeIn = (print: string): number => storedTime(times?.get(print)?.[0]);
  const isClocks = await clockTest(store, [...(times?.keys() ?? [])].map(timeIn), givenTimes);
  return new Map(
    keys.map((key): [string, Facts] => {
      const print = printOfAll(key);
      const [time, tenantValues] = [timeIn(print), tenants.map((one) => one?.get(print)?.[0])];
      return [print, { time: isClocks(time) ? -Infinity : time, tenants: tenantValues.map(tenantOf), tenantValues }];
    }),
  );
}

export const tenantOf = (value: unknown): string | undefined => (isEmpty(value) ? undefined : printOf(value));

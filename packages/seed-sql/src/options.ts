import { aBoolean, type Checks, each, must } from '@joinery/core/adapter';

export interface SqlOptions {
  /** The column for a key, where its name does not lead there. `null` leaves the key out. */
  readonly columns?: Readonly<Record<string, string | null>> | undefined;
  /** Makes the table from the schema, if it is missing. */
  readonly createTable?: boolean | undefined;
}

export const SHARED: Checks = { createTable: aBoolean };
export const OWN: Checks = {
  ...SHARED,
  columns: each(
    must("a column's name or null", (value) => value === null || (typeof value === 'string' && value !== '')),
  ),
};

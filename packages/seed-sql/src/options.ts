import { aBoolean, type Checks, each, must } from '@joinery/core/adapter/seeding';

export interface SqlOptions {
  /** The column for a key, where its name does not lead there. `null` leaves the key out. */
  readonly columns?: Readonly<Record<string, string | null>> | undefined;
  /** Makes the table from the schema, if it is missing. */
  readonly createTable?: boolean | undefined;
  /** Also writes the parents that the rows require, and theirs. The rows then refer to no others, and `cleanup()` deletes them too. */
  readonly parents?: boolean | undefined;
}

export const SHARED: Checks = { createTable: aBoolean };
export const OWN: Checks = {
  ...SHARED,
  parents: aBoolean,
  columns: each(
    must("a column's name or null", (value) => value === null || (typeof value === 'string' && value !== '')),
  ),
};

import type { Knex } from 'knex';
import type { Table } from '../catalog/table.ts';
import type { Dialect } from '../dialects/dialect.ts';

export interface Workspace {
  readonly dialect: Dialect;
  /** Whether the transaction is the caller's. */
  readonly isBorrowed: boolean;
  /** Knex's id for the connection, if the caller began the transaction there with a statement of its own. */
  readonly byHand?: string | undefined;
  /** Knex's schema builder, on the same connection. */
  schema(): Knex.SchemaBuilder;
}

/** The work gives back the tables that it wrote to, so that a refused commit can be blamed on one. */
export type Work = (scope: Workspace) => Promise<readonly Table[]>;

export interface Failure {
  readonly error: unknown;
  /** Whether all of it may work if it is run again. */
  readonly isTransient?: boolean;
  /** Whether the work was left as it is, as undoing it would have undone the caller's own. */
  readonly isKept?: boolean;
  /** What to tell the user if the work may not have been undone. */
  readonly doubt?: string | undefined;
}

import { aBoolean, type Checks, must } from '@joinery/core/adapter/seeding';
import type { SessionLike } from './driver.ts';

export interface MongoOptions {
  /** The paths whose 24-digit hex strings are stored as `ObjectId`. `_id` and references need no listing. */
  readonly objectIds?: readonly string[] | undefined;
  /** Saves each document through its Mongoose model, with the model's defaults, timestamps, validators and hooks. */
  readonly through?: 'model' | undefined;
  /** A `ClientSession`. In a transaction, a failure is undone when you abort it. */
  readonly session?: SessionLike | undefined;
  /** Without a transaction, deletes what was written after a failure or an abort. The ids are kept in memory for that. */
  readonly rollback?: boolean | undefined;
}

export const SHARED: Checks = {
  rollback: aBoolean,
  session: must('a ClientSession', (value) => typeof (value as SessionLike | null)?.inTransaction === 'function'),
};
export const OWN: Checks = {
  through: must("'model'", (value) => value === 'model'),
  objectIds: must(
    "a list of paths, such as ['ownerId', 'items.productId']",
    (value) => Array.isArray(value) && value.every((path) => typeof path === 'string'),
  ),
};

// One collection, or one discriminator's part of it, as core's seeding needs to know it.

import type { Destination, Job } from '@joinery/core/adapter/seeding';
import type { Access } from './access.ts';
import type { Bson } from './bson/classes.ts';
import type { Source } from './connection.ts';
import type { IndexInfo } from './driver.ts';
import { type Expiry, expiriesOf, narrowByExpiry } from './indexes/expiry.ts';
import { uniqueRules } from './indexes/rules.ts';
import type { Layout } from './layout.ts';
import type { MongoOptions } from './options.ts';
import type { Reference } from './references.ts';

/** All that was read about a job's collection. */
interface Opened {
  readonly source: Source;
  readonly access: Access;
  readonly layout: Layout;
  readonly bson: Bson;
  readonly relations: readonly Reference[];
  readonly overriddenRelations: readonly Reference[];
}

export interface MongoDestination extends Opened, Omit<Destination, 'relations' | 'overriddenRelations'> {
  readonly uniqueIndexes: readonly IndexInfo[];
  readonly expiries: readonly Expiry[];
}

export function destinationOf(job: Job<MongoOptions>, opened: Opened, indexes: readonly IndexInfo[]): MongoDestination {
  const { source, layout } = opened;
  const uniqueIndexes = indexes.filter(({ unique }) => unique);
  const expiries = expiriesOf(job, layout, indexes);
  const narrowings = layout.narrowings();
  for (const expiry of expiries) narrowings.set(expiry.key, narrowByExpiry(expiry, layout, narrowings.get(expiry.key)));
  const isMade = (key: string): boolean => layout.specOf(key) !== undefined || layout.addedKeys.includes(key);
  return {
    ...opened,
    id: source.id,
    overlaps: source.overlaps,
    addedKeys: layout.addedKeys,
    narrowings,
    unique: uniqueRules(job, layout, uniqueIndexes, narrowings),
    uniqueIndexes,
    expiries,
    keyOf: (path) => layout.keyOf(path) ?? path,
    columnOf: (key) => (isMade(key) ? layout.pathOf(key) : undefined),
  };
}

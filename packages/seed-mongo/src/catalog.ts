// What the server says about a collection. It refuses these commands in a transaction, so they take no session.
import type { Source } from './connection.ts';
import { CODES, type CollectionOptions, codeOf, ID_INDEX, type IndexInfo } from './driver.ts';

const PLAIN_REPLY = { readPreference: 'primary', promoteValues: true, promoteLongs: true, raw: false };

/** `undefined` if the collection does not exist. A user who may not ask is taken to have one without options. */
export async function readOptions({ db, collection }: Source): Promise<CollectionOptions | undefined> {
  try {
    const name = collection.collectionName;
    // Some compatible servers ignore the filter.
    const found = (await db.listCollections({ name }, PLAIN_REPLY).toArray()).find((one) => one.name === name);
    return found && (found.options ?? {});
  } catch (error) {
    if (codeOf(error) === CODES.unauthorized) return {};
    throw error;
  }
}

async function listIndexes({ collection }: Source): Promise<IndexInfo[]> {
  try {
    return await collection.listIndexes(PLAIN_REPLY).toArray();
  } catch (error) {
    if (codeOf(error) === CODES.namespaceNotFound) return [];
    throw error;
  }
}

/** The indexes, with that of `_id` as the unique one that it is, and with a collection's own expiry as a TTL index. */
export async function readIndexes(source: Source, options: CollectionOptions): Promise<IndexInfo[]> {
  const { collation, expireAfterSeconds, timeseries } = options;
  const expiry = { name: 'expireAfterSeconds', key: { [timeseries?.timeField ?? '_id']: 1 }, expireAfterSeconds };
  return [
    { name: ID_INDEX, key: { _id: 1 }, unique: true, collation },
    ...(await listIndexes(source)).filter(({ name }) => name !== ID_INDEX),
    ...(expireAfterSeconds === undefined ? [] : [expiry]),
  ];
}

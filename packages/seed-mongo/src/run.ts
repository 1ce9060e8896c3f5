import { type AnyPlanResult, type Call, isEmpty, Seeding, type Store } from '@joinery/core/adapter';
import type { Connection } from './driver.ts';
import { readIndexes, valuesAt } from './indexes.ts';
import type { MongoOptions } from './options.ts';
import { keyOf, MongoTarget } from './target.ts';

function storeOf(connection: Connection, { session }: MongoOptions): Store<MongoOptions> {
  return {
    batchSize: 2000,
    idOf: async (name) => name,
    async open(job) {
      const modelPaths = await connection.objectIdPaths(job.name);
      const collection = connection.collection(job.name);
      const target = new MongoTarget(job, collection, await readIndexes(collection), modelPaths);
      if (job.options.rollback) target.track([]);
      return target;
    },
    async parents({ table, columns: [path = '_id'] }, wanted) {
      const options = { ...(session && { session }), projection: { [path]: 1 }, sort: { _id: 1 } };
      const documents = await connection
        .collection(table)
        .find({ [path]: { $exists: true } }, { ...options, ...(wanted < Infinity && { limit: wanted }) })
        .toArray();
      return documents
        .flatMap((document) => valuesAt(document, path.split('.')))
        .flatMap((value) => (isEmpty(value) ? [] : [[keyOf(value)]]));
    },
    async empty(destinations, emptied) {
      for (const destination of destinations) emptied(destination, await (destination as MongoTarget).empty());
    },
  };
}

export async function run(connect: () => Promise<Connection>, call: Call<MongoOptions>): Promise<AnyPlanResult> {
  const seeding = new Seeding(call);
  const cleanup = (): Promise<void> => seeding.cleanup();
  try {
    await seeding.run(storeOf(await connect(), call.options));
  } catch (error) {
    const undone =
      call.options.rollback &&
      (await cleanup().then(
        () => true,
        () => false,
      ));
    throw seeding.explain(error, { undone: undone === true, truncateStays: true }, cleanup);
  }
  return seeding.result(cleanup);
}

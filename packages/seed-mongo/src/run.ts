import { type Call, type Reference, Seeding, type Store, type Tuple } from '@joinery/core/adapter';
import { type Connection, isObjectId } from './driver.ts';
import { readIndexes, valuesAt } from './indexes.ts';
import type { MongoOptions } from './options.ts';
import { MongoTarget } from './target.ts';

function storeOf(connection: Connection, { session }: MongoOptions): Store<MongoOptions> {
  const targets: MongoTarget[] = [];
  return {
    batchSize: 2000,
    idOf: async (name) => name,
    async open(job) {
      const modelPaths = await connection.objectIdPaths(job.name);
      const collection = connection.collection(job.name);
      const target = new MongoTarget(job, collection, await readIndexes(collection), modelPaths);
      targets.push(target);
      if (job.options.rollback) target.track([]);
      return target;
    },
    async parents({ table, columns: [path = '_id'] }: Reference): Promise<Tuple[]> {
      const options = { ...(session && { session }), projection: { [path]: 1 }, sort: { _id: 1 } };
      const documents = await connection.collection(table).find({}, options).toArray();
      return documents
        .flatMap((document) => valuesAt(document, path.split('.')))
        .flatMap((value) => (value === null || value === undefined ? [] : [[value]]));
    },
    sawParents(reference, parents) {
      const target = targets.find(({ references }) => references.includes(reference));
      if (parents.some(([value]) => isObjectId(value))) target?.objectIds.add(reference.keys[0] as string);
    },
  };
}

export async function run(
  connect: () => Promise<Connection>,
  call: Call<MongoOptions>,
): Promise<ReturnType<Seeding<MongoOptions>['result']>> {
  const seeding = new Seeding(call);
  try {
    await seeding.run(storeOf(await connect(), call.options));
  } catch (error) {
    const undone =
      call.options.rollback &&
      (await seeding.cleanup().then(
        () => true,
        () => false,
      ));
    throw seeding.explain(error, undone === true);
  }
  return seeding.result(() => seeding.cleanup());
}

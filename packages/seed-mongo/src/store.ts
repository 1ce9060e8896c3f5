// A database, as core's seeding needs it.

import {
  type Call,
  type Destination,
  type Job,
  messageOf,
  type Relation,
  SeedProblem,
  type Store,
  type Tuple,
  type Writer,
  type WriterNeeds,
} from '@joinery/core/adapter/seeding';
import { untilAborted } from './abort.ts';
import { Access } from './access.ts';
import { bsonOf } from './bson/classes.ts';
import { readIndexes, readOptions } from './catalog.ts';
import { Claims } from './claims.ts';
import { type Connection, filterOf, modelsOn, sourceNamed, sourceOfEntry } from './connection.ts';
import { destinationOf, type MongoDestination } from './destination.ts';
import { CODES, codeOf } from './driver.ts';
import { Layout } from './layout.ts';
import { Lookups } from './lookups.ts';
import type { MongoOptions } from './options.ts';
import { type Entry, overriddenReferences, type Reference, readParentKeys, readReferences } from './references.ts';
import { maskedError } from './secrets/errors.ts';
import { MongoWriter } from './writer.ts';

export class MongoStore implements Store<MongoOptions> {
  readonly batchSize = 2000;
  private readonly lookups = new Lookups();
  readonly outline: Lookups['outline'] = (id) => this.lookups.outline(id);
  readonly find: Lookups['find'] = (...question) => this.lookups.find(...question);
  readonly wholeRows: Lookups['wholeRows'] = (...question) => this.lookups.wholeRows(...question);
  private readonly connection: Connection;
  private readonly session: MongoOptions['session'];
  private readonly plan: readonly Entry[];
  /** The plan's collections, with the names that it has for them. */
  private readonly names = new Map<MongoDestination, string>();

  constructor(connection: Connection, { jobs, options }: Call<MongoOptions>) {
    this.session = options.session;
    this.connection = connection;
    this.plan = jobs.map((job) => ({ job, source: sourceOfEntry(connection, job.name) }));
  }

  async idOf(name: string): Promise<string> {
    return sourceNamed(this.connection, name).id;
  }

  open(job: Job<MongoOptions>): Promise<Destination> {
    return untilAborted(job.options.signal, () => this.read(job));
  }

  private async read(job: Job<MongoOptions>): Promise<Destination> {
    const { connection, plan } = this;
    const entry = plan.find((one) => one.job === job) as Entry;
    const { source } = entry;
    const { collection } = source;
    // A model builds its indexes in the background, and they have to be there to be read.
    await Promise.all(
      [...source.models, ...modelsOn(connection, collection.collectionName)].map((model) => model.init()),
    ).catch((error) => Promise.reject(maskedError(error)));
    const options = (await readOptions(source)) ?? {};
    if (options.viewOn && !options.timeseries) {
      const problem = `it is a view of "${options.viewOn}", and a view can be neither written nor emptied. Seed that collection`;
      throw new SeedProblem({ table: job.name, problem });
    }
    const bson = bsonOf(collection, source.classes);
    const layout = new Layout(job, source, options, bson);
    const access = new Access(collection, job.options, options.collation);
    const indexes = await readIndexes(source, options);
    const relations = await readReferences(connection, plan, entry, layout);
    const overriddenRelations = await overriddenReferences(connection, plan, entry);
    const destination = destinationOf(job, { source, layout, bson, access, relations, overriddenRelations }, indexes);
    this.lookups.add(job, destination, [{ source, access }, ...relations, ...overriddenRelations]);
    this.names.set(destination, job.name);
    return destination;
  }

  writerFor(job: Job<MongoOptions>, destination: MongoDestination, needs: WriterNeeds): Writer {
    return new MongoWriter(job, destination, needs);
  }

  count({ access }: MongoDestination): Promise<number> {
    return access.count();
  }

  countToEmpty({ access, source }: MongoDestination): Promise<number> {
    return access.count(filterOf(source));
  }

  parents(relation: Relation, wanted: number): Promise<Tuple[]> {
    return readParentKeys(relation as Reference, wanted);
  }

  async empty(
    destinations: readonly MongoDestination[],
    emptied: (destination: Destination, count: number) => void,
  ): Promise<void> {
    for (const destination of destinations) {
      const { access, source } = destination;
      access.signal?.throwIfAborted();
      try {
        emptied(destination, await access.delete(filterOf(source)));
        new Claims(source, this.session).noteEmptied();
      } catch (cause) {
        const problem = `truncate failed, and may have deleted some of its documents: ${messageOf(cause)}`;
        throw new SeedProblem({ table: this.names.get(destination) as string, problem, cause });
      }
    }
  }

  /** The driver does not notice that the server has aborted a transaction, so this asks. */
  async hasAborted(): Promise<boolean> {
    const [first] = this.names.keys();
    if (!first?.access.inTransaction) return false;
    return first.access.unabortable.has({}).then(
      () => false,
      (error) => codeOf(error) === CODES.noSuchTransaction,
    );
  }
}

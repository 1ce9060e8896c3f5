// A stand-in for a one-member replica set, for machines with no mongod. Replies are shaped as MongoDB's manual and its
// driver specifications describe them. It keeps everything in memory and knows only the commands that the tests send.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Long } from 'bson';
import { Collection, matcher, plain } from './collection.mjs';
import { serve } from './wire.mjs';

const fail = (code, codeName, errmsg, more) => ({ ok: 0, code, codeName, errmsg, ...more });
const cursor = (ns, firstBatch) => ({ ok: 1, cursor: { id: Long.ZERO, ns, firstBatch } });

function project(document, projection) {
  if (!projection) return document;
  const kept = ['_id', ...Object.keys(projection).map((path) => path.split('.')[0])];
  return Object.fromEntries(Object.entries(document).filter(([key]) => kept.includes(key)));
}

const COMMANDS = {
  create(command, { ensure }) {
    ensure(command.validator);
    return { ok: 1 };
  },
  createIndexes({ indexes }, { ensure }) {
    const collection = ensure();
    collection.indexes = [...collection.indexes, ...indexes.map((index) => ({ v: 2, ...index }))];
    const error = collection.reset(collection.documents);
    return error ? fail(11000, 'DuplicateKey', error.errmsg) : { ok: 1 };
  },
  listIndexes: (_, { ns, found }) =>
    found ? cursor(ns, found.indexes) : fail(26, 'NamespaceNotFound', `ns does not exist: ${ns}`),
  insert({ documents, ordered = true }, { ensure }) {
    const writeErrors = [];
    let n = 0;
    for (const [index, document] of documents.entries()) {
      const error = ensure().add(document);
      if (!error) n++;
      else if (writeErrors.push({ index, ...error }) && ordered) break;
    }
    return { ok: 1, n, ...(writeErrors.length > 0 && { writeErrors }) };
  },
  find({ filter, sort, projection, limit }, { ns, found }) {
    const all = (found?.documents ?? []).filter(matcher(filter));
    if (sort) all.sort((a, b) => (plain(a._id) < plain(b._id) ? -1 : 1));
    return cursor(
      ns,
      all.slice(0, limit || undefined).map((document) => project(document, projection)),
    );
  },
  // The driver counts documents with a $match and a $group.
  aggregate({ pipeline: [{ $match }] }, { ns, found }) {
    const n = (found?.documents ?? []).filter(matcher($match)).length;
    return cursor(ns, n > 0 ? [{ _id: 1, n }] : []);
  },
  update({ updates }, { ensure }) {
    const byId = new Map(ensure().documents.map((document) => [plain(document._id), document]));
    for (const { q, u } of updates) {
      const changed = { ...byId.get(plain(q._id)), ...u.$set };
      for (const key of Object.keys(u.$unset ?? {})) delete changed[key];
      byId.set(plain(q._id), changed);
    }
    const error = ensure().reset([...byId.values()]);
    return {
      ok: 1,
      n: updates.length,
      nModified: updates.length,
      ...(error && { writeErrors: [{ index: 0, ...error }] }),
    };
  },
  delete({ deletes: [{ q }] }, { found }) {
    const before = found?.documents.length ?? 0;
    const matches = matcher(q);
    found?.reset(found.documents.filter((document) => !matches(document)));
    return { ok: 1, n: before - (found?.documents.length ?? 0) };
  },
};

export async function startStandIn() {
  let collections = new Map();
  const transactions = new Map();
  const sockets = new Set();
  let failPoint;

  function run(name, command) {
    const transaction = command.autocommit === false && `${command.lsid.id}/${command.txnNumber}`;
    if (command.startTransaction)
      transactions.set(transaction, new Map([...collections].map(([ns, one]) => [ns, one.copy()])));
    const view = transaction ? transactions.get(transaction) : collections;
    if (!view)
      return fail(251, 'NoSuchTransaction', 'Transaction has been aborted', {
        errorLabels: ['TransientTransactionError'],
      });
    if (name === 'commitTransaction') collections = view;
    if (name === 'commitTransaction' || name === 'abortTransaction')
      return transactions.delete(transaction) && { ok: 1 };
    if (name === 'dropDatabase')
      collections = new Map([...collections].filter(([ns]) => !ns.startsWith(`${command.$db}.`)));
    if (name === 'dropDatabase' || name === 'endSessions' || name === 'ping') return { ok: 1 };
    if (!COMMANDS[name]) return fail(59, 'CommandNotFound', `no such command: '${name}'`);
    const ns = `${command.$db}.${command[name]}`;
    const ensure = (validator) => view.get(ns) ?? view.set(ns, new Collection(ns, validator)).get(ns);
    const reply = COMMANDS[name](command, { ns, found: view.get(ns), ensure });
    if (reply.writeErrors) transactions.delete(transaction);
    return reply;
  }

  const server = createServer((socket) => {
    sockets.add(socket);
    serve(socket, (command) => {
      const [name] = Object.keys(command);
      if (/^(hello|ismaster)$/i.test(name)) return hello(`127.0.0.1:${server.address().port}`);
      const reply = run(name, command);
      return failPoint?.name === name && failPoint.skip-- === 0 ? undefined : reply;
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `mongodb://127.0.0.1:${server.address().port}/?directConnection=true&retryWrites=false`,
    /** Carries out a later command, and then drops the connection in place of the reply. */
    dropReplyTo(name, skip) {
      failPoint = { name, skip };
    },
    close() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}

function hello(me) {
  return {
    ok: 1,
    helloOk: true,
    ismaster: true,
    isWritablePrimary: true,
    setName: 'stand-in',
    hosts: [me],
    me,
    maxBsonObjectSize: 16_777_216,
    maxMessageSizeBytes: 48_000_000,
    maxWriteBatchSize: 100_000,
    logicalSessionTimeoutMinutes: 30,
    localTime: new Date(),
    minWireVersion: 0,
    maxWireVersion: 21,
  };
}

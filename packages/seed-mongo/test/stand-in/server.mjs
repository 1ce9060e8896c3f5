// A stand-in for a one-member replica set, for machines with no mongod. Replies are shaped as MongoDB's manual and its
// driver specifications describe them. It keeps everything in memory and knows only the commands that the tests send.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Collection } from './collection.mjs';
import { COMMANDS, cursor, fail } from './commands.mjs';
import { SILENCE, serve } from './wire.mjs';

const TRANSIENT = { errorLabels: ['TransientTransactionError'] };

function listCollections(view, { $db, filter = {} }) {
  const all = [...view]
    .filter(([ns]) => ns.startsWith(`${$db}.`))
    .map(([ns, { options }]) => ({
      name: ns.slice($db.length + 1),
      type: options.viewOn ? 'view' : 'collection',
      options,
    }));
  return cursor(
    `${$db}.$cmd.listCollections`,
    all.filter(({ name }) => name === (filter.name ?? name)),
  );
}

function onCollection(view, name, command) {
  if (command.autocommit === false && name.startsWith('list'))
    return fail(263, 'OperationNotSupportedInTransaction', `Cannot run '${name}' in a multi-document transaction.`);
  if (name === 'listCollections') return listCollections(view, command);
  if (!COMMANDS[name]) return fail(59, 'CommandNotFound', `no such command: '${name}'`);
  const ns = `${command.$db}.${command[name]}`;
  const ensure = (options) => view.get(ns) ?? view.set(ns, new Collection(ns, options)).get(ns);
  return COMMANDS[name](command, { ns, found: view.get(ns), ensure });
}

export async function startStandIn() {
  let collections = new Map();
  const transactions = new Map();
  const sockets = new Set();
  let failPoint;
  let conflict;
  let stall;

  function run(name, command) {
    const transaction = command.autocommit === false && `${command.lsid.id}/${command.txnNumber}`;
    if (command.startTransaction)
      transactions.set(transaction, new Map([...collections].map(([ns, one]) => [ns, one.copy()])));
    const view = transaction ? transactions.get(transaction) : collections;
    if (!view) return fail(251, 'NoSuchTransaction', 'Transaction has been aborted', TRANSIENT);
    if (name === 'commitTransaction') collections = view;
    if (name === 'commitTransaction' || name === 'abortTransaction')
      return transactions.delete(transaction) && { ok: 1 };
    if (name === 'dropDatabase')
      collections = new Map([...collections].filter(([ns]) => !ns.startsWith(`${command.$db}.`)));
    if (name === 'dropDatabase' || name === 'endSessions' || name === 'ping') return { ok: 1 };
    const conflicts = conflict?.name === name && conflict.skip-- === 0;
    const reply = conflicts
      ? fail(112, 'WriteConflict', 'Write conflict', TRANSIENT)
      : onCollection(view, name, command);
    if (reply.writeErrors || !reply.ok) transactions.delete(transaction);
    return reply;
  }

  const server = createServer((socket) => {
    sockets.add(socket);
    serve(socket, (command) => {
      const [name] = Object.keys(command);
      if (/^(hello|ismaster)$/i.test(name)) return hello(`127.0.0.1:${server.address().port}`);
      if (stall?.name === name && stall.skip-- === 0) return stall.reached() ?? SILENCE;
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
    /** Refuses a later command, as when another transaction has changed the same document. */
    conflictAt(name, skip) {
      conflict = { name, skip };
    },
    /** Never answers a later command, as when it waits for a lock. Resolves once that has come. */
    stallAt(name, skip) {
      return new Promise((reached) => {
        stall = { name, skip, reached };
      });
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

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { startStandIn } from './stand-in/server.mjs';

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** A replica set of one, as transactions need a replica set. */
async function startMongod() {
  const [folder, port] = [mkdtempSync(join(tmpdir(), 'joinery-')), await freePort()];
  const child = spawn('mongod', ['--dbpath', folder, '--port', port, '--bind_ip', '127.0.0.1', '--replSet', 'test'], {
    stdio: 'ignore',
  });
  const url = `mongodb://127.0.0.1:${port}/?directConnection=true`;
  const client = await MongoClient.connect(url);
  await client
    .db('admin')
    .command({ replSetInitiate: { _id: 'test', members: [{ _id: 0, host: `127.0.0.1:${port}` }] } });
  while (!(await client.db('admin').command({ hello: 1 })).isWritablePrimary)
    await new Promise((resolve) => setTimeout(resolve, 100));
  await client.close();
  return { url, close: () => child.kill() && once(child, 'exit').then(() => rmSync(folder, { recursive: true })) };
}

/** The server of `MONGODB_URL`, else a `mongod` from the PATH, else the stand-in. */
export async function startServer() {
  if (process.env.MONGODB_URL) return { url: process.env.MONGODB_URL, close() {} };
  if (spawnSync('mongod', ['--version']).status === 0) return startMongod();
  process.stderr.write('\nNOTE: no MONGODB_URL and no mongod, so the MongoDB tests run against a stand-in.\n\n');
  return startStandIn();
}

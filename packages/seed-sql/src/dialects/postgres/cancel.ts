import { once } from 'node:events';
import { connect } from 'node:net';
import type { PostgresConnection } from './connection.ts';

const CANCEL_REQUEST = 80_877_102;

/**
 * The protocol's own way to stop a statement. It needs no login, and passes a pooler, behind which `pg_cancel_backend`
 * might stop somebody else's. PGlite has no such thing, and no other connection to wait for.
 */
export function cancellerOf({
  host = '',
  port = 5432,
  processID,
  secretKey,
}: PostgresConnection): (() => Promise<void>) | undefined {
  if (typeof processID !== 'number' || typeof secretKey !== 'number') return undefined;
  return async () => {
    const message = Buffer.alloc(16);
    for (const [i, part] of [message.length, CANCEL_REQUEST, processID, secretKey].entries())
      message.writeInt32BE(part | 0, i * 4);
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    socket
      .setTimeout(2000, () => socket.destroy())
      .resume()
      .write(message);
    // The server hangs up once it has passed the request on.
    await once(socket, 'close');
  };
}

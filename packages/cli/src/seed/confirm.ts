// Tells where a database is, and asks before what might cost its rows.
import { createInterface } from 'node:readline/promises';

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i;

/** The hosts that a driver would connect to. A `host` in the query goes over the URL's own, and `PGHOST` stands in for none. */
function hostsOf(url: string): string[] {
  const [, authority = '', query = ''] =
    /^[^/]+\/\/(?:.*@)?([^/?]*)[^?]*(?:\?(.*))?$/s.exec(url.replace(/\?.*/s, (rest) => rest.replaceAll('@', '%40'))) ??
    [];
  const named = new URLSearchParams(query).getAll('host');
  const own = authority.split(',').map((host) => host.replace(/:\d*$/, '').replaceAll(/%2f/gi, '/'));
  const fallback = /^postgres/i.test(url) ? process.env.PGHOST : undefined;
  return (named.length > 0 ? named : own).map((host) => host || fallback || 'localhost');
}

/** Whether a host is this machine, by its loopback address or a socket file. */
export function isLocalHost(host: string): boolean {
  return host.startsWith('/') || LOOPBACK.test(host);
}

export function withoutLogin(url: string): string {
  return url.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '');
}

export function isLocal(url: string): boolean {
  return hostsOf(url).every(isLocalHost);
}

export function isTerminal(): boolean {
  return Boolean(process.stdin.isTTY && process.stderr.isTTY);
}

/** Throws unless the answer is yes. */
export async function confirm(question: string): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  // The prompt would otherwise swallow Ctrl-C and Ctrl-D.
  const ended = new Promise<string>((resolve) =>
    terminal.once('SIGINT', () => resolve('')).once('close', () => resolve('')),
  );
  const answer = await Promise.race([terminal.question(`${question} [y/N] `).catch(() => ''), ended]);
  terminal.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new Error('Nothing was changed. Answer y, or pass --yes, to go ahead.');
}

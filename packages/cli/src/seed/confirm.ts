// Tells where a database is, and asks before what might cost its rows.
import { createInterface } from 'node:readline/promises';
import { say } from '../report.ts';
import { withDatabase } from './url.ts';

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
  // A password may be in the query and have an @, or come before the host and have a ?, which leaves a port that is none.
  return url
    .replace(/\?[\w-]+=.*/s, '')
    .replace(/\/\/.*@/s, '//')
    .replace(/\?.*/s, '')
    .replace(/(?<=\/\/[^/:[]*):(?!\d+([,/]|$)).*/s, '');
}

/** A URL as it is shown: with the parameters that say where it leads, and no password. */
export function shownUrl(url: string): string {
  const telling = url.match(/(?<=[?&])(host|port|socket(Path)?|schema|currentSchema|search_path)=[^&@]*(?=&|$)/g);
  const [database] = url.match(/(?<=[?&]dbname=)[^&@]*(?=&|$)/) ?? [];
  return withDatabase(withoutLogin(url), database) + (telling ? `?${telling.join('&')}` : '');
}

export function isLocal(url: string): boolean {
  return hostsOf(url).every(isLocalHost);
}

/** Each table with its count, on a line of its own. */
function listed(counts: Readonly<Record<string, number>>): string {
  const lines = Object.entries(counts).map(([table, count]) => [table, count.toLocaleString('en-US')] as const);
  const [names, digits] = [0, 1].map((i) => Math.max(...lines.map((line) => line[i]?.length ?? 0))) as [number, number];
  return lines.map(([table, count]) => `  ${table.padEnd(names)}  ${count.padStart(digits)}`).join('\n');
}

/** The user did not agree. It is shown as it is, and not as a failure of the seeding. */
export class Declined extends Error {}

/** Asks before `truncate` deletes, once the seeder has counted. It may have to start again, and is then not asked about the same. */
export function askBeforeTruncate(
  place: string,
  noun: string,
): (counts: Readonly<Record<string, number>>) => Promise<void> {
  const agreed = new Set<string>();
  return async (counts) => {
    if (Object.keys(counts).every((table) => agreed.has(table))) return;
    const total = Object.values(counts).reduce((sum, count) => sum + count, 0);
    const deed = `delete every ${noun} of these in ${place}, ${total.toLocaleString('en-US')} in all:\n${listed(counts)}\n`;
    if (!isTerminal()) throw new Declined(`This would ${deed}Pass --yes to go ahead. Nothing was changed.`);
    say(`This will ${deed.trimEnd()}`);
    await confirm('Go ahead?');
    for (const table of Object.keys(counts)) agreed.add(table);
  };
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
  if (!/^y(es)?$/i.test(answer.trim()))
    throw new Declined('Nothing was changed. Answer y, or pass --yes, to go ahead.');
}

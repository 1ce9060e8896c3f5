// Collects faults, and keeps one failure for each cause.
import { escapeRegex, type Route } from '@joinery/core/adapter/schemas';
import { titleOf } from '../route.ts';
import type { Case } from './cases.ts';
import type { Exchange } from './client.ts';
import type { Fault } from './faults.ts';
import { leavesIn } from './leaves.ts';
import type { Failure } from './report.ts';
import type { Secrets } from './secrets.ts';

export interface Finding {
  readonly route: Route;
  readonly fault: Fault;
  readonly exchange: Exchange;
  readonly sent: Case;
  /** The names of the headers that are the actor's. */
  readonly secretHeaders: readonly string[];
}

/** A message without the values in it. A driver puts its statement before the reason. */
const gistOf = (message: string): string =>
  (message.split(' - ').at(-1) as string)
    .replace(/: ".*/s, '')
    .replace(/"(?:\\.|[^"])*"(?= *[,})\]]|$)|'[^']*'|\(.*\)|[\w-]*\d[\w-]*/gs, '')
    .slice(0, 200);

/** Where only the answer tells of the error, it may be the same for all, so what was sent has to tell causes apart. */
function causeOf({ route, fault, sent, exchange: { draft } }: Finding): string {
  const { kind, message, place, isExact, isOfJoi } = fault;
  if (kind === 'accepted-invalid') return [titleOf(route), kind, place ?? sent.part].join('\n');
  const values = [...leavesIn([draft.params, draft.query, draft.body])]
    .flatMap(([holder, key]) => holder[key])
    .map(String)
    .filter((value) => value !== '' && message.includes(value));
  const general = values.reduce(
    (text, value) => text.replace(new RegExp(`(?<!\\w)${escapeRegex(value)}(?!\\w)`), ''),
    message,
  );
  const own = isOfJoi ? '' : gistOf(general).replace(/\W/g, '');
  return [titleOf(route), kind, place, own, isExact ? '' : sent.sort.replace('probe', 'valid')].join('\n');
}

const sizeOf = ({ exchange: { wire } }: Finding): number => wire.url.length + (wire.payload?.length ?? 0);
/** That nothing special is needed says more than a few bytes less. */
const isClearer = (a: Finding, b: Finding): boolean =>
  (Number(b.sent.sort === 'valid') - Number(a.sent.sort === 'valid') || sizeOf(a) - sizeOf(b)) < 0;
const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
const variableFor = (header: string): string =>
  `$${header
    .toUpperCase()
    .replace(/\W/g, '_')
    .replace(/^(?=\d)/, '_')}`;

/** No argument can hold a NUL, and a terminal would not show a form's line ends as they are. */
function withPayload(curl: string, payload: string | undefined): string {
  if (payload === undefined) return curl;
  if (!/\p{Cc}/u.test(payload)) return `${curl} --data-raw ${quoted(payload)}`;
  const octal = (char: string): string =>
    [...Buffer.from(char)].map((byte) => `\\0${byte.toString(8).padStart(3, '0')}`).join('');
  return `printf %b ${quoted(payload.replace(/[\\\p{Cc}]/gu, octal))} | ${curl} --data-binary @-`;
}

function maskedLeaf(value: unknown, secrets: Secrets): unknown {
  const masked = typeof value === 'string' || typeof value === 'number' ? secrets.masked(String(value)) : undefined;
  return masked === undefined || masked === String(value) ? value : masked;
}

function failureOf({ route, fault, exchange, sent, secretHeaders }: Finding, secrets: Secrets): Failure {
  const { wire, draft, answer } = exchange;
  const isSecret = (name: string): boolean => secretHeaders.includes(name);
  const headers = Object.entries(wire.headers).map(
    ([name, value]) => [name, isSecret(name) ? variableFor(name) : secrets.masked(value)] as const,
  );
  const [url, payload] = [secrets.masked(wire.url), wire.payload && secrets.masked(wire.payload)];
  const body =
    draft.bodyType === 'json' && wire.payload
      ? JSON.parse(wire.payload, (_, value) => maskedLeaf(value, secrets))
      : payload;
  const words = [
    `curl -X ${wire.method} "$BASE_URL"${quoted(url)}`,
    ...headers.map(
      ([name, value]) =>
        `-H ${isSecret(name) ? `"${name}: ${value}"` : quoted(value ? `${name}: ${value}` : `${name};`)}`,
    ),
  ];
  return {
    ...{ method: route.method, path: route.path, kind: fault.kind, trigger: secrets.masked(sent.trigger) },
    message: secrets.masked([fault.message, fault.place].filter(Boolean).join('\n')).slice(0, 1000),
    request: { method: wire.method, url, headers: Object.fromEntries(headers), ...(body !== undefined && { body }) },
    status: answer?.status ?? 0,
    replay: withPayload(words.join(' '), payload),
  };
}

export class Findings {
  private readonly byCause = new Map<string, Finding>();

  get count(): number {
    return this.byCause.size;
  }

  /** Says whether its cause is new. */
  add(finding: Finding): boolean {
    const cause = causeOf(finding);
    const known = this.byCause.get(cause);
    if (!known || isClearer(finding, known)) this.byCause.set(cause, finding);
    return !known;
  }

  remove(isMeant: (finding: Finding) => boolean): void {
    for (const [cause, finding] of this.byCause) if (isMeant(finding)) this.byCause.delete(cause);
  }

  failures(secrets: Secrets): Failure[] {
    return [...this.byCause.values()].map((finding) => failureOf(finding, secrets));
  }
}

// Sends a failing request again without each key that it can do without. The findings keep the smallest of a cause.
import { keySchemas, type Route } from '@joinery/core/adapter/schemas';
import { type Case, changed } from './cases.ts';
import type { Exchange } from './client.ts';
import type { RequestPath } from './drafter.ts';
import { leavesIn } from './leaves.ts';
import { firstProblem, succeeded } from './verdict.ts';
import type { Draft } from './wire.ts';

const PARTS = ['query', 'body'] as const;
type Part = (typeof PARTS)[number];
const MOST_TRIES = 8;

/** Without a required key, a request that is invalid already would be so for a second reason. */
function isNeeded(route: Route, part: Part, path: readonly string[]): boolean {
  const schema = path.reduce((at, key) => at && keySchemas(at).get(key), route[part]);
  return (schema?.$_getFlag('presence') ?? route.preferences?.presence) === 'required';
}

const isChanged = ({ part: own, path: changedPath = [] }: Case, part: Part, path: readonly string[]): boolean =>
  part === own &&
  changedPath.length > 0 &&
  path.every((key, i) => i >= changedPath.length || key === String(changedPath[i]));

/** Gives the keys without which it succeeded, if it did. */
export async function shrink(
  route: Route,
  first: Draft,
  sent: Case,
  send: (draft: Draft) => Promise<Exchange | undefined>,
): Promise<RequestPath[] | undefined> {
  if (route.method === 'DELETE' || sent.sort === 'twice') return undefined;
  const places = PARTS.flatMap((part) => [...leavesIn(first[part])].map(([, , path]) => ({ part, path }))).filter(
    ({ part, path }) => !isChanged(sent, part, path) && !isNeeded(route, part, path),
  );
  const verdictOf = (one: Draft, part: Part): string | undefined =>
    route[part] && firstProblem(route[part], one[part], route.preferences)?.message;
  const dropped: RequestPath[] = [];
  let [draft, cure] = [first, undefined as RequestPath[] | undefined];
  for (const { part, path } of places.slice(0, MOST_TRIES)) {
    const smaller = changed(draft, part, path, undefined);
    const exchange = verdictOf(smaller, part) === verdictOf(draft, part) ? await send(smaller) : undefined;
    if (exchange && succeeded(exchange)) cure ??= [...dropped, [part, ...path]];
    if (!exchange || (exchange.answer?.status ?? 500) < 500) continue;
    draft = smaller;
    dropped.push([part, ...path]);
  }
  return cure;
}

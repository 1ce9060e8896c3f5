// Pairs the options that speak of relations with a table's own.
import type { Destination, Relation, Store } from './destination.ts';
import { SeedProblem } from './error.ts';
import type { Job } from './job.ts';
import type { Per } from './types.ts';

/** The relation that leads to `per.parent`. */
export async function relationFor(
  store: Store<unknown>,
  name: string,
  per: Per,
  { relations }: Destination,
): Promise<Relation> {
  const parent = await store.idOf(per.parent);
  const found = relations.filter(
    ({ table, keys }) => table === parent && (per.key === undefined || keys.includes(per.key)),
  );
  if (found.length === 1) return found[0] as Relation;
  const cure =
    found.length > 1
      ? `several keys refer to it. Choose one with per.key: ${found.map(({ keys }) => keys.at(-1)).join(', ')}`
      : 'no key refers to it. Name one in references';
  throw new SeedProblem({ table: name, problem: `per.parent is "${per.parent}", but ${cure}` });
}

/** Throws for a skew that could have no effect. */
export function refuseIdleSkew(
  { name, references, overridden }: Job,
  { unique }: Destination,
  per: Relation | undefined,
): void {
  for (const { key } of references.filter(({ skew }) => skew)) {
    const refuse = (why: string): SeedProblem =>
      new SeedProblem({ table: name, problem: `references.${key} has a skew, but ${why}`, rule: key });
    if (per?.keys.includes(key)) throw refuse('per chooses its parents. Give the skew to per');
    if (overridden.has(key)) throw refuse('an override sets the key. Take out one of them');
    if (unique.some(({ keys, partial }) => !partial && keys.join() === key))
      throw refuse('the key is unique, so no parent can be chosen twice. Take out the skew');
  }
}

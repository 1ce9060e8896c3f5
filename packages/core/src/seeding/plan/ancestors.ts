// Finds the ancestors that several of a record's parents share, as a card's lane and its labels do a board.

import { singular } from '../../realistic/keys/words.ts';
import { bareName, snakeCase } from '../../util/names.ts';
import { allRelations, type Destination, haveSameParents, type Relation } from '../destination.ts';
import type { ParentLink, Store } from '../store.ts';

/** How many links away from a parent an ancestor is looked for. */
export const MOST_HOPS = 2;

/** `team_id`, `teamId` and `team` are one scope. */
export const scopeName = (column: string): string => bareName(column).replace(/(?<=.)id$/, '');

const nounOf = (table: string): string => singular(snakeCase(table.slice(table.lastIndexOf('.') + 1)));
const endsIn = (nouns: string): RegExp => new RegExp(`(^|_)(${nouns.replace(/\s+/g, '|')})$`);

/** A user and a post each have one of these, and need not have the same. */
const ATTRIBUTE = endsIn(`type status state kind role level priority language locale currency gender unit format script
  file image photo avatar media attachment address theme plan`);
/** A record's own key for one of these follows its parents, but two parents need not agree in it. */
const GROUPING = endsIn('category tag genre country region area city district location place group source');
const PERSON = endsIn('user account member person author editor employee staff profile artist');
/** Only its own person has to do with one of these. Anybody may comment on a post. */
const POSSESSION =
  endsIn(`folder directory address cart basket wallet order invoice payment payment_method subscription device session
  notebook mailbox credential token api_key`);

/** Whether a link says whose part a row is. One such as `seller_id` names a role, which is free. */
export function isBelonging({ columns, table }: Omit<ParentLink, 'references'>): boolean {
  const name = scopeName(columns.join());
  const words = nounOf(table).split('_');
  return columns.length === 1 && (name === 'owner' || words.some((_, i) => words.slice(i).join('') === name));
}

/** The links that lead up from a relation's parents, each with the table that has it. */
async function linksAbove(store: Store, { table }: Relation): Promise<{ from: string; link: ParentLink }[]> {
  const found: { from: string; link: ParentLink }[] = [];
  const hopsTo = new Map([[table, 0]]);
  for (const [from, hops] of hopsTo) {
    for (const link of (await store.outline(from)).links.filter(isBelonging)) {
      if (link.table === from || ATTRIBUTE.test(nounOf(link.table))) continue;
      found.push({ from, link });
      const goesOn = hops < MOST_HOPS && !hopsTo.has(link.table) && !PERSON.test(nounOf(link.table));
      if (goesOn) hopsTo.set(link.table, hops + 1);
    }
  }
  return found;
}

/** By the name of its scope, the relations that lead to each shared ancestor. The record's own key for it is not among them. */
export async function sharedAncestors(store: Store, destination: Destination): Promise<Map<string, Relation[]>> {
  const relations = allRelations(destination);
  const columnsOf = ({ keys }: Relation): string[] => keys.map((key) => destination.columnOf(key) ?? key);
  const own = relations.filter((one) => isBelonging({ columns: columnsOf(one), table: one.table }));
  const ownKeyFor = ({ columns, table }: ParentLink): Relation | undefined =>
    own.find((one) => one.table === table && scopeName(columnsOf(one).join()) === scopeName(columns.join()));
  // A flight's two gates are not at one airport.
  const isOneOfTwoRoles = (relation: Relation): boolean => {
    const twins = relations.filter((one) => haveSameParents(one, relation));
    return twins.length > 1 && !twins.some((one) => own.includes(one));
  };
  const found = new Map<string, { sources: Set<Relation>; key: Relation | undefined }>();
  for (const relation of relations.length > 1 ? relations : []) {
    for (const { from, link } of await linksAbove(store, relation)) {
      const [name, noun, key] = [scopeName(link.columns.join()), nounOf(link.table), ownKeyFor(link)];
      const isPersonal = name === 'owner' || PERSON.test(noun);
      const isOwned =
        from === relation.table && (POSSESSION.test(nounOf(from)) || (name === 'owner' && from === destination.id));
      if (!key && isOneOfTwoRoles(relation)) continue;
      if (key === relation || (isPersonal && !isOwned) || (GROUPING.test(noun) && !key)) continue;
      found.set(name, { sources: (found.get(name)?.sources ?? new Set<Relation>()).add(relation), key });
    }
  }
  const shared = [...found].filter(([, { sources, key }]) => sources.size + (key ? 1 : 0) > 1);
  return new Map(shared.map(([name, { sources }]) => [name, [...sources]]));
}

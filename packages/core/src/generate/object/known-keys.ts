// What is known about an object's keys before any value is drawn.

import { hashText } from '../../random/hash.ts';
import { valueOdds } from '../../realistic/agreement/odds.ts';
import { keyHints } from '../../realistic/keys/index.ts';
import type { Hint } from '../../realistic/types.ts';
import { basic, shifted, within } from '../../spec/demands.ts';
import { renames } from '../../spec/keys.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Key, ObjectSpec, Spec } from '../../spec/types.ts';
import { gather } from '../../util/lists.ts';
import { once } from '../../util/memo.ts';
import type { Compiler, Node } from '../draw/node.ts';
import { generatorFor } from '../layers/user-generator.ts';
import { specForExtra } from './extras.ts';
import { steersFor } from './steers.ts';
import type { PresenceOdds } from './wanted.ts';

export interface KnownKey {
  readonly name: string;
  /** Its place in the order that Joi validates in. */
  readonly rank: number;
  /** The hash of its name, with which its stream is forked from the object's. */
  readonly label: number;
  readonly spec: Spec;
  readonly hint: Hint;
  readonly odds: PresenceOdds | undefined;
  readonly node: () => Node;
  /** Named only by a dependency or a reference. */
  readonly undeclared: boolean;
  /** There only when something needs it. */
  readonly unwanted: boolean;
  /** Renamed away before it is validated, so sending it does no good. */
  readonly renamed: boolean;
  /** `Object.prototype` has a property of this name, which Joi would find if the key were left out. */
  readonly inherited: boolean;
  /** The user's code may look at the other keys, so they go first. */
  readonly late: boolean;
  /** Narrowings, one of which is taken at random so that every branch of the conditions on this key comes up. */
  readonly steers: readonly Spec[];
}

/** `more` names further keys that the schema does not declare. */
export function knownKeysOf(spec: ObjectSpec, hint: Hint, compiler: Compiler, more: readonly string[]): KnownKey[] {
  const declared = new Set(spec.keys.map((key) => key.name));
  const named = [
    ...more.map((name) => [name]),
    ...gather(spec.dependencies, ({ key, peers }) => [...(key ? [key] : []), ...peers]),
    ...gather(spec.asserts, ({ subject }) => subject.targets.filter(({ up }) => up === 0).map(({ path }) => path)),
    ...gather(spec.keys, (key) =>
      traitsOf(key.spec)
        .targets.filter(({ up }) => up === 1)
        .map(({ path }) => path),
    ),
  ];
  const undeclared = [...new Set(gather(named, (path) => path.slice(0, 1)))].filter((name) => !declared.has(name));
  const keys: Key[] = [
    ...spec.keys,
    ...undeclared.map((name) => ({ name, spec: specForExtra(spec, name) ?? basic(spec, 'absent') })),
  ];
  const hints = keyHints(spec, keys, hint);
  const steers = steersFor(keys, compiler.policy);

  return keys.map(({ name, spec: given }, rank) => {
    const keyHint = hints[rank] as Hint;
    const moves = spec.renames.filter((rename) => renames(rename, name));
    const aliased = gather(moves, ({ to }) => keys.filter((key) => key.name === to).map((key) => key.spec));
    const asserted = gather(spec.asserts, ({ subject, spec: wanted }) => {
      const [target] = subject.targets;
      if (!subject.plain || target?.up !== 0 || target.path[0] !== name) return [];
      const circular = traitsOf(wanted).targets.some(({ up, path }) => up === 1 && path.join() === target.path.join());
      return circular ? [] : [within(target.path.slice(1), shifted(wanted, target.path.length - 1))];
    });
    const sent = given.presence === 'required' && moves.some(({ alias }) => alias);
    const own = [...asserted, ...(sent ? aliased : [])].reduce(meet, given);
    return {
      name,
      rank,
      label: hashText(name),
      spec: own,
      hint: keyHint,
      odds: compiler.policy.followsOdds.optional ? valueOdds(keyHint) : undefined,
      node: once(() => compiler.node(own, keyHint)),
      undeclared: !declared.has(name),
      unwanted: !declared.has(name) || moves.length > 0,
      renamed: moves.some(({ alias }) => !alias),
      inherited: name in Object.prototype,
      late: traitsOf(own).opaque || generatorFor(own, keyHint, compiler.policy) !== undefined,
      steers: steers.get(name) ?? [],
    };
  });
}

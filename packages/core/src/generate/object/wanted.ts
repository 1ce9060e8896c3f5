// Whether one key is there, leaving aside the rules between keys.
import { fork, hashText } from '../../random/hash.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import type { Policy } from '../draw/policy.ts';
import type { Run } from '../state/run.ts';

// Another text here would change seeded values.
const PRESENCE = hashText('wish');

/** How often an optional key is there in one record, where its name or the other keys tell. */
export type PresenceOdds = (run: Run) => number | undefined;

/** Whether a key is wanted when nothing requires or forbids it. `stream` is the key's own. */
export function isKeyWanted(
  run: Run,
  policy: Policy,
  presence: Spec['presence'],
  spec: Spec,
  stream: number,
  odds?: PresenceOdds,
): boolean {
  let isWanted = true;
  // A factory calls no default function, and leaving the key out would make Joi call it.
  if (spec.default?.kind === 'function' && !policy.felicity) isWanted = true;
  else if (spec.stripped && policy.felicity) isWanted = false;
  else if (run.position.isClosing && traitsOf(spec).mustLink) return false;
  else if (presence === 'optional' || (presence === 'unset' && policy.chance.unflagged < 1)) {
    const chance = presence === 'unset' ? policy.chance.unflagged : (odds?.(run) ?? policy.chance.optional);
    isWanted = chance > 0 && run.random.seek(fork(stream, PRESENCE)).chance(chance);
  }
  return run.variation.flipsPlace(stream, isWanted) ? !isWanted : isWanted;
}

/** Whether Joi's output has a key, where that does not depend on whether it is sent. */
export function forcedOutput(spec: Spec): boolean | undefined {
  if (spec.stripped) return false;
  return spec.default && spec.default.kind !== 'reference' && !spec.raw ? true : undefined;
}

/** Whether Joi's output has a key, where its own schema settles that. */
export function knownPresence(spec: Spec): boolean | undefined {
  if (spec.type === 'conditional') return undefined;
  return (
    forcedOutput(spec) ?? (spec.presence === 'required' ? true : spec.presence === 'forbidden' ? false : undefined)
  );
}

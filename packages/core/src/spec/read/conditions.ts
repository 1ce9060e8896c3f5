import type { JoiCase, JoiWhen, Schema } from '../internals.ts';
import { readReference } from '../reference.ts';
import type { AlternativesSpec, Condition, Spec } from '../types.ts';
import type { ReadChild, Reader } from './common.ts';

/** Reads a `when`, a `conditional`, or the bare schema that may stand in a list of them. */
export function readOption(when: JoiWhen, readTest: ReadChild, readOutcome: ReadChild): Spec | Condition {
  const bare: Schema | undefined = when.schema ?? when.concat;
  if (bare) return readOutcome(bare);
  return {
    subject: when.ref && readReference(when.ref),
    cases: (when.switch ?? [when as JoiCase]).map(({ is, then, otherwise }) => ({
      is: readTest(is),
      then: then && readOutcome(then),
      otherwise: otherwise && readOutcome(otherwise),
    })),
    stops: when.break === true,
  };
}

export const alternativesReader: Reader<AlternativesSpec> = {
  flags: ['match', '_endedSwitch'],
  terms: ['matches'],
  start(common, child) {
    const { _flags: flags, $_terms: terms } = common.schema;
    const matches = terms.matches ?? [];
    // With both `then` and `otherwise` and no presence flag, Joi leaves an absent value to the branch.
    const deferred = flags._endedSwitch === true && !flags.presence;
    return {
      type: 'alternatives',
      presence: deferred ? 'unset' : common.presence,
      absenceChecked: common.absenceChecked || deferred,
      checked: common.checked || flags.match !== undefined || matches.some((match) => !match.schema),
      // An earlier option may take, and convert, a value that was made for a later one.
      converts: common.converts || matches.length > 1,
      match: (flags.match as AlternativesSpec['match'] | undefined) ?? 'any',
      options: matches.map((match) => readOption(match, child, child)),
    };
  },
};

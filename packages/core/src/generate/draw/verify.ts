import type { FailureKind } from '../../errors.ts';
import type { Report } from '../../spec/internals.ts';
import { explain, judge, NOWHERE, type Verdict } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { brief } from '../../util/values.ts';
import type { Run } from '../state/run.ts';
import { FAIL, type Fail } from './node.ts';
import { blameSiblings, blameTargets, isPending } from './references.ts';

const EMPTIED: Report = { code: 'any.empty', toString: () => 'it counts as empty' };

/** Joi's verdict on a value in the place being drawn. */
export function ask(run: Run, spec: Spec, value: unknown, ignorePresence = false): Verdict {
  const { contextual, opaque } = traitsOf(spec);
  const verdict = judge(spec, value, contextual ? run : NOWHERE, ignorePresence);
  // The user's code saw ancestors that were not finished.
  if (opaque && verdict.looked) run.verify = true;
  return verdict;
}

function readsOthers({ code }: Report): boolean {
  return code === 'any.ref' || code === 'any.only' || Boolean(code?.startsWith('alternatives.'));
}

/** Joi's verdict on a value for a spec and for those that it was narrowed by. */
export function examine(run: Run, spec: Spec, value: unknown): Verdict {
  const verdict = ask(run, spec, value);
  // In a cycle of references, the verdict has to wait for the object, which is checked.
  if (verdict.error)
    return isPending(run, traitsOf(spec).targets) && readsOthers(verdict.error)
      ? { ...verdict, error: undefined }
      : verdict;
  if (spec.empties && !spec.stripped && value !== undefined && verdict.value === undefined)
    return { ...verdict, error: EMPTIED };
  for (const other of value === undefined ? [] : spec.also) {
    if (other.foreign) continue;
    // Some tests are applied to the converted value and some to the input. Whoever narrowed the spec has the last word.
    const seen = verdict.value ?? value;
    const second = ask(run, other, seen);
    if (second.error && (seen === value || ask(run, other, value).error)) return second;
  }
  if (verdict.value !== value) run.conversions++;
  return verdict;
}

export function accepts(run: Run, spec: Spec, value: unknown): boolean {
  return !examine(run, spec, value).error;
}

/** Fails with Joi's reason for rejecting a value, and blames whatever the spec reads. */
export function rejected(run: Run, kind: FailureKind, spec: Spec, value: unknown, verdict: Verdict): Fail {
  const { contextual, opaque, targets } = traitsOf(spec);
  const { rule, message, path: fromRoot } = explain(verdict.error as Report);
  const path = fromRoot.slice(contextual ? run.path().length : 0);
  const quoted = (verdict.error as Report).local?.value;
  // Joi quotes the value in some messages, and one that the user gave may be a password.
  const safe =
    kind !== 'search' && typeof quoted === 'string' && quoted.length > 2 ? message.replaceAll(quoted, '…') : message;
  const lead =
    kind === 'search'
      ? `Joi rejected every candidate, the last${path.length === 0 ? `, ${brief(value)},` : ''} with`
      : 'Joi says';
  run.fail(kind, rule, `${lead}: ${safe.length > 300 ? `${safe.slice(0, 300)}…` : safe}`, true);
  run.failure.path.push(...path);
  blameTargets(run, targets);
  if (opaque && verdict.looked) blameSiblings(run);
  return FAIL;
}

const verdicts = new WeakMap<Spec, Map<unknown, boolean>>();

/** Whether a value passes a condition's test. Joi is asked once for each simple value. */
export function passes(run: Run, is: Spec, value: unknown): boolean {
  let known = verdicts.get(is);
  const remembered = known?.get(value);
  if (remembered !== undefined) return remembered;
  const passed = !ask(run, is, value).error;
  if (traitsOf(is).contextual || (typeof value === 'object' && value !== null)) return passed;
  known ??= new Map();
  if (known.size < 64) verdicts.set(is, known.set(value, passed));
  return passed;
}

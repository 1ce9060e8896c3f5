// Shows a value to Joi, in the place where it is being drawn.
import type { FailureKind } from '../../errors.ts';
import type { Report } from '../../spec/internals.ts';
import { explain, judge, NOWHERE, type Verdict } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import { oneLine } from '../../util/print.ts';
import { discreetMessage } from '../../util/secret-values.ts';
import { type Failure, fail, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { blameInputs, blamesOnSiblings, isPending } from './references.ts';

const EMPTIED: Report = { code: 'any.empty', toString: () => 'it counts as empty' };

/** Joi's bare verdict, for a test on a value. For a value that is to be used, call `examine` or `accepts`. */
export function ask(run: Run, spec: Spec, value: Value, ignorePresence = false): Verdict {
  const { contextual, opaque } = traitsOf(spec);
  const verdict = judge(spec, value, contextual ? run.position : NOWHERE, ignorePresence);
  // The user's code saw ancestors that were not finished, or Joi may throw for the whole value too.
  if ((opaque && verdict.looked) || verdict.threw) run.proof.doubt();
  return verdict;
}

/** Joi's verdict on a value that may be used whatever it says, so that it counts as converted. */
export function askAndUse(run: Run, spec: Spec, value: Value): Verdict {
  run.proof.noteConversion();
  return ask(run, spec, value);
}

function readsOthers({ code }: Report): boolean {
  return code === 'any.ref' || code === 'any.only' || Boolean(code?.startsWith('alternatives.'));
}

/** The first rejection by a spec that this one was narrowed by. */
function narrowersVerdict(run: Run, spec: Spec, input: Value, output: Value): Verdict | undefined {
  for (const other of spec.also) {
    if (other.foreign) continue;
    // Some tests are applied to the converted value and some to the input. Whoever narrowed the spec has the last word.
    const verdict = ask(run, other, output);
    if (verdict.error && (output === input || ask(run, other, input).error)) return verdict;
  }
  return undefined;
}

/** Joi's verdict on a value for a spec and for those that it was narrowed by. */
export function examine(run: Run, spec: Spec, value: Value): Verdict {
  const verdict = ask(run, spec, value);
  if (verdict.error) {
    // In a cycle of references, the verdict has to wait for the object, which is checked.
    const waits = isPending(run, traitsOf(spec).targets) && readsOthers(verdict.error);
    return waits ? { ...verdict, error: undefined } : verdict;
  }
  if (value !== undefined) {
    if (spec.empties && !spec.stripped && verdict.value === undefined) return { ...verdict, error: EMPTIED };
    const refusal = narrowersVerdict(run, spec, value, (verdict.value as Value) ?? value);
    if (refusal) return refusal;
  }
  if (verdict.value !== value) run.proof.noteConversion();
  return verdict;
}

export function accepts(run: Run, spec: Spec, value: Value): boolean {
  return !examine(run, spec, value).error;
}

const cut = (text: string): string => (text.length > 300 ? `${text.slice(0, 300)}…` : text);

/** A failure with Joi's reason for rejecting a value, which blames whatever the spec reads. */
export function rejected(run: Run, kind: FailureKind, spec: Spec, value: Value, verdict: Verdict): Failure {
  const { contextual, opaque } = traitsOf(spec);
  const { rule, message, path: fromRoot } = explain(verdict.error as Report);
  const path = fromRoot.slice(contextual ? run.position.path().length : 0);
  const context = (verdict.error as Report).local;
  const [quoted, said] = [context?.value, { message, type: rule, context }];
  const own = discreetMessage(said, [], false);
  // Joi quotes the value in some messages, and one that the user gave may be a password.
  const safe = kind !== 'search' && typeof quoted === 'string' && quoted.length > 2 ? own.replaceAll(quoted, '…') : own;
  const reason = (candidate: string, text: string): string =>
    `${kind === 'search' ? `Joi rejected every candidate, the last${candidate} with` : 'Joi says'}: ${cut(text)}`;
  const candidate = kind === 'search' && path.length === 0 ? `, ${oneLine(value)},` : '';
  const failure = fail(kind, rule, reason(candidate, safe)).ifSecret(() => reason('', discreetMessage(said, [], true)));
  blameInputs(run, failure.asFinal().within(...path), spec);
  return opaque && verdict.looked ? failure.blame(blamesOnSiblings(run)) : failure;
}

const verdicts = new WeakMap<Spec, Map<unknown, boolean>>();

/** Whether a value passes a condition's test. Joi is asked once for each simple value. */
export function passes(run: Run, is: Spec, value: Value): boolean {
  let known = verdicts.get(is);
  const remembered = known?.get(value);
  if (remembered !== undefined) return remembered;
  const { error, threw } = ask(run, is, value);
  const passed = !error;
  if (threw || traitsOf(is).contextual || (typeof value === 'object' && value !== null)) return passed;
  known ??= new Map();
  if (known.size < 64) verdicts.set(is, known.set(value, passed));
  return passed;
}

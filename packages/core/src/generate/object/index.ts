// Draws an object. When a key cannot be made from the keys that it reads, those are repaired and it is tried again.
import { fork } from '../../random/hash.ts';
import { renames } from '../../spec/keys.ts';
import { type Range, wholeEnds } from '../../spec/range.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ObjectSpec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Compile, Draw, Pin } from '../draw/node.ts';
import { hasFunctions } from '../draw/pin.ts';
import { blameInputs } from '../draw/references.ts';
import { crossedLengths, reserveParts, tooLarge } from '../draw/size-limits.ts';
import type { LoopStart } from '../state/budget.ts';
import type { Blame, Drawn, Failure, Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { ObjectAttempt, type ObjectTask, type Setback } from './attempt.ts';
import type { KnownKey } from './known-keys.ts';
import { modelOf, type ObjectModel, withOverriddenKeys } from './model.ts';
import { inDeclaredOrder, type KeyOrder, orderOf } from './order.ts';
import { plainDraw } from './plain.ts';
import { Repairs } from './repairs.ts';
import { inShell } from './shell.ts';

function reserve(run: Run, { keys, weight, compiler: { policy } }: ObjectModel, min: number): Failure | undefined {
  if (min > policy.limits.items) return tooLarge('object.min', `${min.toLocaleString('en-US')} keys`, 'items', policy);
  return reserveParts(run, keys.length, weight, policy);
}

function orderFor(run: Run, { order, keys, byName }: ObjectModel, stream: number, pin: Pin | undefined): KeyOrder {
  // A cycle of references has to be cut somewhere, and retries try another place.
  if (order.cyclic && run.isRetry) return orderOf(run.random.seek(stream).shuffle(keys));
  // Override functions may read the other keys, so they go last.
  if (pin?.kind !== 'parts' || ![...pin.parts.values()].some(({ kind }) => kind === 'function')) return order;
  const isLate = (key: KnownKey): boolean => pin.parts.get(key.name)?.kind === 'function';
  const written = [...pin.parts.keys()].flatMap((name) => byName.get(name) ?? []).filter(isLate);
  return orderOf([...order.keys.filter((key) => !isLate(key)), ...written], isLate);
}

/** Prepares the next attempt, and says whether there should be one. */
function repair(
  run: Run,
  repairs: Repairs,
  setback: Setback,
  blames: readonly Blame[],
  stream: number,
  loop: LoopStart,
): boolean {
  const { failure, key, surprises } = setback;
  if (!run.budget.mayRetry(loop)) return !failure.isRepairable && repairs.resign(key);
  if (!surprises) return repairs.takeUp(run, stream, key, blames, failure.isRepairable);
  repairs.fixPresence(surprises);
  return true;
}

function drawObject(run: Run, model: ObjectModel, stream: number, pin: Pin | undefined, range: Range): Drawn {
  const counts = wholeEnds(range, 0);
  const refused = counts[0] > counts[1] ? crossedLengths(model.spec, range) : reserve(run, model, counts[0]);
  if (refused) return refused;
  const loop = run.budget.startLoop();
  const callsUser =
    model.generatesEarly || hasFunctions(pin) || (model.generates && (pin !== undefined || run.isRetry));
  const task: ObjectTask = { stream, pin, order: orderFor(run, model, stream, pin), callsUser, counts };
  let repairs: Repairs | undefined;
  for (;;) {
    const value: Dictionary = {};
    const setback = run.position.fill(value, model.contextual, (container) =>
      new ObjectAttempt(run, model, task, repairs, container, value).fill(),
    );
    if (!setback) return finish(run, model, task, value);
    const { failure } = setback;
    const blames = failure.takeBlames(setback.frame);
    if (blames.length === 0 && !setback.surprises) return failure;
    repairs ??= new Repairs(model.byName);
    if (repair(run, repairs, setback, blames, stream, loop)) continue;
    // The keys that were redrawn may have had no choice, given what they read outside this object.
    blameInputs(run, failure, model.spec);
    return model.order.cyclic ? failure.asFinal(false) : failure;
  }
}

function finish(
  run: Run,
  { spec, keys }: ObjectModel,
  { order, stream, callsUser }: ObjectTask,
  drawn: Dictionary,
): Value {
  const value = order.moved || callsUser ? inDeclaredOrder(keys, drawn) : drawn;
  for (const rename of spec.renames) {
    // Joi moves the key to its new name, and refuses to if that is taken.
    if (!rename.override && Object.keys(value).some((name) => renames(rename, name))) delete value[rename.to as string];
  }
  return spec.shell ? inShell(spec.shell, value, run.random.seek(fork(stream, -1))) : value;
}

/** Whether some interplay of the keys is beyond what construction proves. */
function needsCheck({ spec, keys, order, planner }: ObjectModel): boolean {
  if (spec.checked || order.cyclic || keys.some((key) => key.undeclared || key.inherited)) return true;
  if (!planner) return false;
  const isUnsure = ({ spec: own }: KnownKey): boolean =>
    traitsOf(own).vanishes || own.absenceChecked || own.failover || own.raw || own.type === 'conditional';
  return spec.open || planner.nested.length > 0 || keys.some((key) => planner.involved.has(key.rank) && isUnsure(key));
}

export const compileObject: Compile<ObjectSpec> = (spec, hint, compiler) => {
  const model = modelOf(spec, hint, compiler);
  const checked = needsCheck(model);
  const general: Draw = (run, stream, pin, range) =>
    drawObject(run, withOverriddenKeys(model, pin), stream, pin, range ?? spec.range);
  const isPlain =
    !checked &&
    !model.generatesEarly &&
    !model.planner &&
    !model.contextual &&
    !model.keys.some((key) => key.spec.absenceChecked);
  const plain = once(() => plainDraw(model));
  return {
    spec: checked === spec.checked ? spec : { ...spec, checked },
    converts: false,
    draw: isPlain
      ? (run, stream, pin) => ((pin && !pin.soft) || run.variation.isWild ? general : plain())(run, stream, pin)
      : general,
    child: (name) => model.byName.get(name)?.node(),
  };
};

import { fork, retryKey } from '../../random/hash.ts';
import type { Hint } from '../../realistic/hint.ts';
import { renames } from '../../spec/keys.ts';
import { wholeEnds } from '../../spec/range.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ObjectSpec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import { type Dictionary, setKey } from '../../util/values.ts';
import { type Compile, type Compiler, type Draw, FAIL, type Fail, type Limits, type Node } from '../draw/node.ts';
import { type Pin, partOf, removes } from '../draw/pin.ts';
import { blameTargets } from '../draw/references.ts';
import { crossedLengths, reserveParts, tooLarge, weightOf } from '../draw/size-limits.ts';
import { Frame } from '../state/frame.ts';
import { Heat, type Run } from '../state/run.ts';
import { extrasMaker } from './extras.ts';
import { drawKey, type Request } from './key.ts';
import { type Slot, slotsOf } from './known-keys.ts';
import { inDeclaredOrder, type Order, orderOf } from './order.ts';
import { plainDraw } from './plain.ts';
import { forcedOutput, PresencePlanner } from './presence.ts';
import { Mending, UNCHANGED } from './repairs.ts';
import { inShell } from './shell.ts';
import type { Assignment } from './solver.ts';

/** One attempt at an object. */
interface Attempt {
  readonly value: Dictionary;
  readonly frame: Frame | undefined;
  /** The key that failed, if it was a declared one. */
  failed: Slot | undefined;
  /** Which keys Joi's output would have, where that differed from the plan and broke a rule. */
  surprises: Assignment | undefined;
}

class ObjectDrawer {
  readonly slots: readonly Slot[];
  readonly byName: ReadonlyMap<string, Slot>;
  readonly order: Order;
  readonly planner: PresencePlanner | undefined;
  private readonly spec: ObjectSpec;
  private readonly compiler: Compiler;
  private readonly contextual: boolean;
  private readonly weight: number;
  private readonly addExtras: ReturnType<typeof extrasMaker>;

  constructor(spec: ObjectSpec, hint: Hint, compiler: Compiler) {
    this.spec = spec;
    this.compiler = compiler;
    this.contextual = traitsOf(spec).contextual;
    this.weight = weightOf(spec, compiler.policy);
    this.slots = slotsOf(spec, hint, compiler);
    this.byName = new Map(this.slots.map((slot) => [slot.name, slot]));
    this.order = orderOf(this.slots);
    const counts = spec.range.min > 0 || spec.range.max < Infinity || spec.bounds.length > 0;
    this.planner =
      counts || spec.dependencies.length > 0 ? new PresencePlanner(spec, this.slots, compiler.policy) : undefined;
    this.addExtras = extrasMaker(spec, new Set(this.byName.keys()), hint, compiler);
  }

  draw(run: Run, key: number, pin: Pin | undefined, limits: Limits): unknown {
    const { spec, compiler } = this;
    const counts = wholeEnds(limits, 0);
    if (counts[0] > counts[1]) return crossedLengths(run, spec, limits);
    if (counts[0] > compiler.policy.limits.items)
      return tooLarge(run, 'object.min', `${counts[0].toLocaleString('en-US')} keys`, 'items', compiler.policy);
    const refused = reserveParts(run, this.slots.length, this.weight, compiler.policy);
    if (refused) return refused;
    const { frame: outer, scope, parent, owner, work, nodes } = run;
    const order = this.orderFor(run, key, pin);
    let mending: Mending | undefined;
    for (;;) {
      const value: Dictionary = {};
      const frame = this.contextual ? new Frame(run, outer, scope, value) : undefined;
      if (frame && order.cyclic) frame.pending = new Set(this.byName.keys());
      const attempt: Attempt = { value, frame, failed: undefined, surprises: undefined };
      run.frame = frame ?? outer;
      run.parent = value;
      run.depth++;
      const filled = this.fill(run, key, attempt, order, counts, pin, mending);
      run.depth--;
      run.frame = outer;
      run.scope = scope;
      run.parent = parent;
      run.owner = owner;
      if (filled) return this.finish(run, key, value, order);

      const { blames } = run.failure;
      const own = blames.filter((blame) => blame.frame === frame);
      blames.splice(0, blames.length, ...blames.filter((blame) => blame.frame !== frame));
      if (own.length === 0 && !attempt.surprises) return FAIL;
      mending ??= new Mending(this.byName);
      if (!run.mayRetry(work, nodes)) {
        if (run.mendable || !mending.resign(attempt.failed)) return this.giveUp(run);
      } else if (attempt.surprises) mending.known = attempt.surprises;
      else if (!mending.mend(run, key, attempt.failed, own, run.mendable)) return this.giveUp(run);
    }
  }

  /** The keys that were redrawn may have had no choice, given what they read outside this object. */
  private giveUp(run: Run): Fail {
    blameTargets(run, traitsOf(this.spec).targets);
    if (this.order.cyclic) run.failure.final = false;
    return FAIL;
  }

  private orderFor(run: Run, key: number, pin: Pin | undefined): Order {
    // A cycle of references has to be cut somewhere, and retries try another place.
    if (this.order.cyclic && run.heat !== Heat.first) return orderOf(run.random.seek(key).shuffle(this.slots));
    // Override functions see the other keys in `parent`, so they go last.
    if (pin?.kind !== 'parts' || ![...pin.parts.values()].some(({ kind }) => kind === 'function')) return this.order;
    const isLate = (slot: Slot): boolean => pin.parts.get(slot.name)?.kind === 'function';
    const written = [...pin.parts.keys()].flatMap((name) => this.byName.get(name) ?? []).filter(isLate);
    return orderOf([...this.order.slots.filter((slot) => !isLate(slot)), ...written], isLate);
  }

  private fill(
    run: Run,
    key: number,
    attempt: Attempt,
    order: Order,
    counts: [number, number],
    pin: Pin | undefined,
    mending: Mending | undefined,
  ): boolean {
    const { spec, planner } = this;
    const { value, frame } = attempt;
    const known = planner && this.knownOf(pin, mending);
    const extras = spec.open || spec.patterns.length > 0 ? Infinity : 0;
    const plan = known && planner.plan(run, retryKey(key, mending?.attempt ?? 0), known, counts, extras);
    if (plan === FAIL) return this.blamePresence(run, attempt, known as Assignment, pin, mending);

    const actual: Assignment = [];
    const request: Request = {
      change: UNCHANGED,
      pin: undefined,
      planned: undefined,
      demands: UNCHANGED.demands,
      applied: spec,
    };
    for (const slot of order.slots) {
      const { conversions } = run;
      if (frame) {
        frame.enter(slot.name, slot.rank);
        frame.open = !mending?.isSettled(slot);
        run.scope = frame.scopeFor(slot.spec, slot.name);
      }
      run.owner = key;
      request.change = mending?.changes.get(slot) ?? UNCHANGED;
      request.pin = partOf(pin, slot.name);
      if (plan && planner) {
        request.planned = planner.involved.has(slot.rank) ? plan[slot.rank] : undefined;
        request.demands = planner.demandsOn(slot, plan);
      }
      const made = drawKey(run, this.compiler, slot, key, request);
      if (made === FAIL) {
        attempt.failed = slot;
        run.failAt(slot.name);
        return false;
      }
      if (made !== undefined) setKey(value, slot.name, made);
      frame?.leave(made, run.conversions === conversions ? undefined : slot.spec);
      if (plan) actual[slot.rank] = forcedOutput(request.applied) ?? made !== undefined;
    }

    const count = actual.filter(Boolean).length;
    if (plan && planner && (!planner.holds(value, actual) || count > counts[1] || count + extras < counts[0])) {
      const surprises = Array.from(plan, (planned, i) => (actual[i] === planned ? mending?.known[i] : actual[i]));
      // A key that surprises both ways depends on which other keys are there, and only other values can help.
      const changed = surprises.flatMap((surprise, i) => (surprise === mending?.known[i] ? [] : [mending?.known[i]]));
      const news = changed.length > 0 && changed.every((before) => before === undefined);
      run.fail(
        'search',
        spec.dependencies[0] ? `object.${spec.dependencies[0].rule}` : 'object.length',
        'the keys that could be made do not satisfy its dependencies or its key count',
      );
      if (news) attempt.surprises = surprises;
      return news ? false : this.blamePresence(run, attempt, surprises, pin, mending);
    }
    if (!plan && spec.patterns.length === 0 && !pin) return true;
    if (frame) frame.open = !mending?.isSettled(undefined);
    return this.addExtras(
      run,
      retryKey(key, mending?.attempt ?? 0),
      value,
      counts[0] - count,
      extras ? counts[1] - count : 0,
      pin,
    );
  }

  /** The presence that overrides, demands and earlier attempts have fixed. */
  private knownOf(pin: Pin | undefined, mending: Mending | undefined): Assignment {
    const known = [...(mending?.known ?? [])];
    for (const slot of pin || mending ? this.slots : []) {
      const part = partOf(pin, slot.name);
      const change = mending?.changes.get(slot);
      const asked = (change?.trial ?? change?.demands[0])?.presence;
      if (forcedOutput(slot.spec) !== undefined) continue;
      if (part && !part.soft && part.kind !== 'function') known[slot.rank] = !removes(part);
      else if (asked === 'required' && slot.spec.presence !== 'forbidden') known[slot.rank] ??= true;
      else if (asked === 'forbidden' && slot.spec.presence !== 'required') known[slot.rank] ??= false;
    }
    return known;
  }

  /** A key whose presence was in the way may owe it to a condition, or to a demand that can be given up. */
  private blamePresence(
    run: Run,
    { frame }: Attempt,
    known: Assignment,
    pin: Pin | undefined,
    mending: Mending | undefined,
  ): false {
    for (const slot of frame ? this.slots : []) {
      if (known[slot.rank] === undefined) continue;
      blameTargets(run, traitsOf(slot.spec).targets);
      if (mending?.changes.has(slot)) blameTargets(run, [{ up: 1, path: [slot.name] }]);
    }
    if (pin && this.slots.some((slot) => known[slot.rank] !== undefined && partOf(pin, slot.name)))
      run.failure.kind = 'override';
    else if (known.some((value) => value !== undefined)) run.failure.final = false;
    return false;
  }

  private finish(run: Run, key: number, drawn: Dictionary, order: Order): unknown {
    const { spec, slots } = this;
    const value = order.moved ? inDeclaredOrder(slots, drawn) : drawn;
    for (const rename of spec.renames) {
      // Joi moves the key to its new name, and refuses to if that is taken.
      if (!rename.override && Object.keys(value).some((name) => renames(rename, name)))
        delete value[rename.to as string];
    }
    return spec.shell ? inShell(spec.shell, value, run.random.seek(fork(key, -1))) : value;
  }
}

/** Whether some interplay of the keys is beyond what construction proves. */
function needsCheck(spec: ObjectSpec, { slots, order, planner }: ObjectDrawer): boolean {
  if (spec.checked || order.cyclic || slots.some((slot) => slot.undeclared || slot.inherited)) return true;
  if (!planner) return false;
  const unsure = ({ spec: own }: Slot): boolean =>
    traitsOf(own).vanishes || own.absenceChecked || own.failover || own.type === 'conditional';
  return (
    spec.open || planner.nested.length > 0 || slots.some((slot) => planner.involved.has(slot.rank) && unsure(slot))
  );
}

export const compileObject: Compile<ObjectSpec> = (spec, hint, compiler): Node => {
  const drawer = new ObjectDrawer(spec, hint, compiler);
  const checked = needsCheck(spec, drawer);
  const general: Draw = (run, key, pin, limits) => drawer.draw(run, key, pin, limits ?? spec.range);
  const simple =
    !checked && !drawer.planner && !traitsOf(spec).contextual && !drawer.slots.some((slot) => slot.spec.absenceChecked);
  const plain = once(() => plainDraw(spec, drawer.slots, drawer.order, compiler.policy));
  return {
    spec: checked === spec.checked ? spec : { ...spec, checked },
    draw: simple
      ? (run, key, pin) => ((pin && !pin.soft) || run.heat === Heat.wild ? general : plain())(run, key, pin)
      : general,
    child: (name) => drawer.byName.get(name)?.node(),
  };
};

// One attempt at an object: plans which keys it has, draws them, and adds those that it does not declare.
import { retryStream } from '../../random/hash.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Pin } from '../draw/node.ts';
import { givenValue, partOf, removes } from '../draw/pin.ts';
import { blameInputs, blamesOn } from '../draw/references.ts';
import type { Container } from '../state/container.ts';
import { type Failure, fail, failed } from '../state/failure.ts';
import type { Frame } from '../state/frame.ts';
import type { Run } from '../state/run.ts';
import { KeyDraw, type KeyRequest } from './key.ts';
import type { KnownKey } from './known-keys.ts';
import type { ObjectModel } from './model.ts';
import { KeysOnDemand } from './on-demand.ts';
import type { KeyOrder } from './order.ts';
import type { PresencePlanner } from './presence.ts';
import { type KeyChange, type Repairs, UNCHANGED } from './repairs.ts';
import type { Assignment } from './solver.ts';
import { forcedOutput } from './wanted.ts';

/** What all attempts at one object share. */
export interface ObjectTask {
  readonly stream: number;
  readonly pin: Pin | undefined;
  readonly order: KeyOrder;
  /** Whether a generator or an override function may read the keys. */
  readonly callsUser: boolean;
  /** The fewest and the most keys. */
  readonly counts: readonly [min: number, max: number];
}

/** How an attempt went wrong. */
export interface Setback {
  readonly failure: Failure;
  readonly frame: Frame | undefined;
  /** The key that failed, if it was a known one. */
  readonly key?: KnownKey;
  /** Which keys Joi's output would have, where that differed from the plan and broke a rule. */
  readonly surprises?: Assignment;
}

const NO_REQUEST: KeyRequest = { change: UNCHANGED, pin: undefined, planned: undefined, demands: [] };

/** The presence that a repair asks of a key. */
function askedPresence({ spec }: KnownKey, change: KeyChange | undefined): boolean | undefined {
  const asked = (change?.trial ?? change?.demands[0])?.presence;
  if (asked === 'required' && spec.presence !== 'forbidden') return true;
  return asked === 'forbidden' && spec.presence !== 'required' ? false : undefined;
}

/** Generators count as written first, in the order of their keys. */
function writtenAt(pin: Pin | undefined, { name, rank }: KnownKey): number {
  const place = pin?.kind === 'parts' && !partOf(pin, name)?.soft ? [...pin.parts.keys()].indexOf(name) : -1;
  return place < 0 ? -1 / (rank + 1) : place;
}

export class ObjectAttempt {
  private readonly run: Run;
  private readonly model: ObjectModel;
  private readonly task: ObjectTask;
  private readonly repairs: Repairs | undefined;
  private readonly container: Container;
  private readonly value: Dictionary;
  /** By rank, whether Joi's output will have each key. Kept only under a plan. */
  private readonly actual: Assignment = [];

  constructor(
    run: Run,
    model: ObjectModel,
    task: ObjectTask,
    repairs: Repairs | undefined,
    container: Container,
    value: Dictionary,
  ) {
    this.run = run;
    this.model = model;
    this.task = task;
    this.repairs = repairs;
    this.container = container;
    this.value = value;
  }

  fill(): Setback | undefined {
    const { model, task } = this;
    if (task.order.cyclic) this.container.ownFrame?.expect(model.byName.keys());
    if (task.pin && !task.pin.soft) this.container.given = (key) => givenValue(task.pin, key);
    if (model.planner) return this.fillByPlan(model.planner);
    const hasExtras =
      model.spec.patterns.length > 0 || task.pin !== undefined || (model.spec.checked && this.run.isRetry);
    return this.drawKeys(undefined) ?? (hasExtras ? this.addExtras() : undefined);
  }

  /** Each repair takes other numbers for which keys there are. */
  private get choiceStream(): number {
    return retryStream(this.task.stream, this.repairs?.attempt ?? 0);
  }

  private get takesExtras(): boolean {
    return this.model.spec.open || this.model.spec.patterns.length > 0;
  }

  private fillByPlan(planner: PresencePlanner): Setback | undefined {
    const known = this.knownPresence();
    const plan = planner.plan(this.run, this.choiceStream, known, this.task.counts, this.takesExtras);
    if (failed(plan)) return this.blamePresence(plan, known);
    return this.drawKeys(plan) ?? (this.keepsTheRules(planner) ? this.addExtras() : this.surprised(plan));
  }

  /** The presence that overrides, demands and earlier attempts have fixed. */
  private knownPresence(): Assignment {
    const { repairs, task } = this;
    const known = [...(repairs?.known ?? [])];
    for (const key of task.pin || repairs ? this.model.keys : []) {
      if (forcedOutput(key.spec) !== undefined) continue;
      const part = partOf(task.pin, key.name);
      if (part && !part.soft && part.kind !== 'function') known[key.rank] = !removes(part);
      else known[key.rank] ??= askedPresence(key, repairs?.changeOf(key));
    }
    return known;
  }

  private drawKeys(plan: readonly boolean[] | undefined): Setback | undefined {
    if (this.task.callsUser) return this.drawKeysOnDemand(plan);
    for (const key of this.task.order.keys) {
      const setback = this.drawKey(key, plan);
      if (setback) return setback;
    }
    return undefined;
  }

  private drawKeysOnDemand(plan: readonly boolean[] | undefined): Setback | undefined {
    const { run, container, model, task, value } = this;
    let first: Setback | undefined;
    const keys: KeysOnDemand = new KeysOnDemand({
      value,
      keys: model.byName,
      writtenAt: (key) => writtenAt(task.pin, key),
      draw: (key) => {
        const setback = run.position.backIn(container, () => this.drawKey(key, plan));
        if (!keys.isAbandoning) first ??= setback;
        return !setback;
      },
    });
    container.upcoming = keys;
    task.order.keys.every((key) => keys.complete(key));
    container.upcoming = undefined;
    return first;
  }

  private drawKey(key: KnownKey, plan: readonly boolean[] | undefined): Setback | undefined {
    const { run, container, model, task, repairs } = this;
    container.moveTo(key.name, key.rank, task.stream);
    container.useSpec(key.spec);
    container.ownFrame?.allowRepairs(!repairs?.isSettled(key));
    const keyDraw = new KeyDraw(run, model.compiler, key, task.stream, this.requestFor(key, plan));
    const value = keyDraw.draw();
    if (container.upcoming?.isAbandoning) return undefined;
    if (failed(value)) return { failure: value.within(key.name), frame: container.ownFrame, key };
    if (value === undefined) container.leaveOut(key.spec, keyDraw.spec);
    else container.store(value, key.spec);
    if (plan) this.actual[key.rank] = forcedOutput(keyDraw.spec) ?? value !== undefined;
    return undefined;
  }

  private requestFor(key: KnownKey, plan: readonly boolean[] | undefined): KeyRequest {
    if (!plan && !this.repairs && !this.task.pin) return NO_REQUEST;
    const { planner } = this.model;
    return {
      change: this.repairs?.changeOf(key) ?? UNCHANGED,
      pin: partOf(this.task.pin, key.name),
      planned: planner?.involved.has(key.rank) ? plan?.[key.rank] : undefined,
      demands: planner && plan ? planner.demandsOn(key, plan) : UNCHANGED.demands,
    };
  }

  private get count(): number {
    return this.actual.slice(0, this.model.keys.length).filter(Boolean).length;
  }

  private keepsTheRules(planner: PresencePlanner): boolean {
    const [min, max] = this.task.counts;
    return planner.holds(this.value, this.actual) && this.count <= max && (this.takesExtras || this.count >= min);
  }

  /** Some keys came out otherwise than planned. The next plan takes that as given. */
  private surprised(plan: readonly boolean[]): Setback {
    const { actual } = this;
    const before = this.repairs?.known ?? [];
    const surprises = Array.from(plan, (planned, i) => (actual[i] === planned ? before[i] : actual[i]));
    const [dependency] = this.model.spec.dependencies;
    const failure = fail(
      'search',
      dependency ? `object.${dependency.rule}` : 'object.length',
      'the keys that could be made do not satisfy its dependencies or its key count',
    );
    // A key that surprises both ways depends on which other keys are there, and only other values can help.
    const changed = [...surprises.keys()].filter((i) => surprises[i] !== before[i]);
    const isNews = changed.length > 0 && changed.every((i) => before[i] === undefined);
    return isNews ? { failure, frame: this.container.ownFrame, surprises } : this.blamePresence(failure, surprises);
  }

  /** A key whose presence was in the way may owe it to a condition, or to a demand that can be given up. */
  private blamePresence(failure: Failure, known: Assignment): Setback {
    const { run } = this;
    const frame = this.container.ownFrame;
    const fixed = this.model.keys.filter(({ rank }) => known[rank] !== undefined);
    for (const key of frame ? fixed : []) {
      blameInputs(run, failure, key.spec);
      if (this.repairs?.changeOf(key)) failure.blame(blamesOn(run, [{ up: 1, path: [key.name] }]));
    }
    if (fixed.some(({ name }) => partOf(this.task.pin, name))) failure.asKind('override');
    else if (known.some((value) => value !== undefined)) failure.asFinal(false);
    return { failure, frame };
  }

  private addExtras(): Setback | undefined {
    const { run, container, value, count } = this;
    const { pin, counts } = this.task;
    container.ownFrame?.allowRepairs(!this.repairs?.isSettled(undefined));
    const most = this.takesExtras ? counts[1] - count : 0;
    const failure = this.model.extras.add(run, {
      container,
      value,
      stream: this.choiceStream,
      pin,
      fewest: counts[0] - count,
      most,
    });
    return failure && { failure, frame: container.ownFrame };
  }
}

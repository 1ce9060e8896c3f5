// Draws one key of an object: decides whether it is there, and then its value.
import { fork, hashText, retryStream } from '../../random/hash.ts';
import type { Spec } from '../../spec/types.ts';
import type { Dictionary } from '../../util/values.ts';
import { drawNarrowed } from '../draw/demands.ts';
import type { Compiler, Pin, Resolved } from '../draw/node.ts';
import { drawPinned, removes, replacesDefault, settle } from '../draw/pin.ts';
import { blameInputs } from '../draw/references.ts';
import { suitableSibling } from '../draw/siblings.ts';
import { ask, rejected } from '../draw/verify.ts';
import { type Drawn, type Failure, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { KnownKey } from './known-keys.ts';
import type { KeyChange } from './repairs.ts';
import { forcedOutput, isKeyWanted } from './wanted.ts';

const STEER = hashText('steer');
/** Looking through more would make a wide object's retries take the square of its width. */
const MOST_SIBLINGS = 100;

/** What the object has decided about a key. */
export interface KeyRequest {
  readonly change: KeyChange;
  readonly pin: Pin | undefined;
  /** Whether the dependencies want it in Joi's output, if they care, and what they ask of its inside. */
  readonly planned: boolean | undefined;
  readonly demands: readonly Spec[];
}

/** Draws one key, once. */
export class KeyDraw {
  private readonly run: Run;
  private readonly compiler: Compiler;
  private readonly key: KnownKey;
  private readonly request: KeyRequest;
  /** The key's own stream decides whether it is there, so that a repair does not make it come or go. */
  private readonly ownStream: number;
  private readonly stream: number;
  private resolved: Resolved | undefined = undefined;
  private pin: Pin | undefined = undefined;

  constructor(run: Run, compiler: Compiler, key: KnownKey, objectStream: number, request: KeyRequest) {
    this.run = run;
    this.compiler = compiler;
    this.key = key;
    this.request = request;
    this.ownStream = fork(objectStream, key.label);
    this.stream = retryStream(this.ownStream, request.change.attempt);
  }

  /** The spec that applies, once `draw` has resolved the key's conditions. */
  get spec(): Spec {
    return (this.resolved ?? this.key).spec;
  }

  private get presence(): Spec['presence'] {
    return (this.resolved ?? this.key.spec).presence;
  }

  private get demands(): readonly Spec[] {
    const { change, demands } = this.request;
    const own = change.trial ? [change.trial, ...change.demands] : change.demands;
    return demands.length > 0 ? [...demands, ...own] : own;
  }

  /** `undefined` if the key is left out. */
  draw(): Drawn {
    const { attempt } = this.request.change;
    return attempt === 0
      ? this.resolveAndDraw()
      : this.run.variation.during(attempt, undefined, () => this.resolveAndDraw());
  }

  private resolveAndDraw(): Drawn {
    const { run, key, request } = this;
    const resolved = key.node().resolve?.(run, this.stream);
    if (resolved && failed(resolved)) return blameInputs(run, resolved, key.spec);
    this.resolved = resolved;
    this.pin = request.pin && settle(run, this.spec, this.stream, request.pin);
    return this.decideAndDraw();
  }

  private decideAndDraw(): Drawn {
    const { run, key, pin } = this;
    const isOverridden = pin !== undefined && !pin.soft;
    const isKept = replacesDefault(pin, this.spec);
    const isWanted = isOverridden ? !removes(pin) : isKept || this.isWanted();
    if (!isWanted && this.mayBeAbsent()) return undefined;
    if (!isWanted && isOverridden) return this.removeAnyway();
    const value = this.drawValue();
    if (!failed(value)) return value;
    // Another branch of its conditions may have a value, and so may a key that was asked nothing.
    if (this.resolved) blameInputs(run, value, key.spec);
    if (this.resolved || this.demands.length > 0) value.asUnproven();
    return isWanted && !isOverridden && !isKept && value.isAvoidable && this.mayBeAbsent() ? undefined : value;
  }

  private isWanted(): boolean {
    const { key, presence, spec, request } = this;
    if (presence === 'required' || presence === 'forbidden') return presence === 'required';
    if (request.planned !== undefined && forcedOutput(spec) === undefined) return request.planned;
    if (key.renamed || request.change.trial?.presence === 'forbidden') return false;
    if (this.demands.length > 0 && this.demands.some((demand) => demand.presence === 'required')) return true;
    return !key.unwanted && isKeyWanted(this.run, this.compiler.policy, presence, spec, this.ownStream, key.odds);
  }

  private mayBeAbsent(): boolean {
    const { run, key, spec } = this;
    if (this.presence === 'required') return false;
    if (key.inherited && spec.presence !== 'forbidden')
      return !ask(run, key.spec, ({} as Dictionary)[key.name] as Value).error;
    return !spec.absenceChecked || !ask(run, key.spec, undefined).error;
  }

  /** An override removes a key that seems to be needed. */
  private removeAnyway(): Failure | undefined {
    const { run, key } = this;
    const verdict = ask(run, key.spec, undefined);
    if (verdict.error) return rejected(run, 'override', key.spec, undefined, verdict);
    // A failover stands in for it, or it is an `assert` that needs it. Joi will tell.
    run.proof.doubt();
    return undefined;
  }

  private drawValue(): Drawn {
    const { run, key, pin, stream } = this;
    const demands = this.steeredDemands();
    if (demands.length > 0 && (!pin || pin.kind === 'parts')) {
      const positive = demands.filter((demand) => demand.presence !== 'forbidden');
      return drawNarrowed(run, this.compiler, key.node(), key.hint, positive, stream, pin);
    }
    const sibling =
      run.variation.isWild && !pin && key.rank < MOST_SIBLINGS ? suitableSibling(run, this.spec, stream) : undefined;
    return sibling ?? drawPinned(run, this.resolved?.node ?? key.node(), stream, pin);
  }

  /** Now and then, one more demand makes a condition on this key go a certain way. */
  private steeredDemands(): readonly Spec[] {
    const { steers } = this.key;
    const steer =
      steers.length > 0 && steers[this.run.random.seek(fork(this.stream, STEER)).below(steers.length + 1) - 1];
    return steer ? [...this.demands, steer] : this.demands;
  }
}

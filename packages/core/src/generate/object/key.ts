import { fork, hashText, retryKey } from '../../random/hash.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Spec } from '../../spec/types.ts';
import type { Dictionary } from '../../util/values.ts';
import { drawNarrowed } from '../draw/demands.ts';
import { type Compiler, FAIL, type Resolved } from '../draw/node.ts';
import { drawPinned, type Pin, removes, settle } from '../draw/pin.ts';
import { blameTargets } from '../draw/references.ts';
import { accepts, ask, rejected } from '../draw/verify.ts';
import { heatOf } from '../layers/search.ts';
import { Heat, type Run } from '../state/run.ts';
import type { Slot } from './known-keys.ts';
import { forcedOutput, wishFor } from './presence.ts';
import type { Change } from './repairs.ts';

const STEER = hashText('steer');
const ECHO = hashText('echo');

/** What the object has decided about a key. */
export interface Request {
  change: Change;
  pin: Pin | undefined;
  /** Whether the dependencies want it in Joi's output, if they care. */
  planned: boolean | undefined;
  demands: readonly Spec[];
  /** Set to the spec that applied, once conditions are resolved. */
  applied: Spec;
}

/** Draws one key: its value, `undefined` if it is left out, or a failure. */
export function drawKey(run: Run, compiler: Compiler, slot: Slot, objectKey: number, request: Request): unknown {
  const { attempt } = request.change;
  const { heat } = run;
  if (attempt > 0) run.heat = Math.max(heat, heatOf(attempt));
  const value = decideAndDraw(run, compiler, slot, fork(objectKey, slot.label), request);
  run.heat = heat;
  return value;
}

function decideAndDraw(run: Run, compiler: Compiler, slot: Slot, ownKey: number, request: Request): unknown {
  const { change } = request;
  const key = retryKey(ownKey, change.attempt);
  const node = slot.node();
  const resolved: Resolved | undefined | typeof FAIL = node.resolve?.(run, key);
  if (resolved === FAIL) return blamed(run, slot);
  const spec = resolved?.spec ?? slot.spec;
  const presence = (resolved ?? spec).presence;
  const pin = request.pin && settle(run, spec, key, request.pin);
  request.applied = spec;

  let demands = change.trial ? [change.trial, ...change.demands] : change.demands;
  if (request.demands.length > 0) demands = [...request.demands, ...demands];

  let present: boolean;
  const pinned = pin && !pin.soft;
  if (pinned) present = !removes(pin);
  else if (presence === 'required' || presence === 'forbidden') present = presence === 'required';
  else if (request.planned !== undefined && forcedOutput(spec) === undefined) present = request.planned;
  else if (slot.renamed || change.trial?.presence === 'forbidden') present = false;
  else if (demands.some((demand) => demand.presence === 'required')) present = true;
  else present = !slot.unwanted && wishFor(run, compiler.policy, presence, spec, ownKey);

  const needed = presence === 'required';
  if (!present) {
    if (!needed && mayBeAbsent(run, slot, spec)) return undefined;
    const verdict = pinned ? ask(run, slot.spec, undefined) : undefined;
    if (verdict?.error) return rejected(run, 'override', slot.spec, undefined, verdict);
    if (verdict) {
      // A failover stands in for it, or it is an `assert` that needs it. Joi will tell.
      run.verify = true;
      return undefined;
    }
  }

  if (slot.steers.length > 0) {
    const steer = slot.steers[run.random.seek(fork(key, STEER)).below(slot.steers.length + 1) - 1];
    if (steer) demands = [...demands, steer];
  }
  const echoed = run.heat === Heat.wild && !pin && demands.length === 0 ? echo(run, spec, key) : undefined;
  if (echoed !== undefined) return echoed;
  const value =
    demands.length > 0 && !(pin && pin.kind !== 'parts')
      ? drawNarrowed(
          run,
          compiler,
          node,
          slot.hint,
          demands.filter((demand) => demand.presence !== 'forbidden'),
          key,
          pin,
        )
      : drawPinned(run, resolved?.node ?? node, key, pin);
  if (value !== FAIL) return value;
  if (resolved) blamed(run, slot);
  const { failure } = run;
  if (present && !needed && !pinned && run.avoidable && mayBeAbsent(run, slot, spec)) return undefined;
  run.failure = failure;
  return FAIL;
}

function blamed(run: Run, slot: Slot): typeof FAIL {
  blameTargets(run, traitsOf(slot.spec).targets);
  return FAIL;
}

function mayBeAbsent(run: Run, slot: Slot, spec: Spec): boolean {
  if (slot.inherited && spec.presence !== 'forbidden') return !ask(run, slot.spec, ({} as Dictionary)[slot.name]).error;
  if (spec.default || spec.absenceChecked) run.conversions++;
  return !spec.absenceChecked || !ask(run, slot.spec, undefined).error;
}

/** Now and then a wild attempt repeats a sibling's value, or one of its items, as a custom rule may want just that. */
function echo(run: Run, spec: Spec, key: number): unknown {
  const random = run.random.seek(fork(key, ECHO));
  if ((spec.type !== 'string' && spec.type !== 'number') || !random.chance(0.15)) return undefined;
  const siblings = Object.values(run.parent ?? {})
    .flatMap((value) => (Array.isArray(value) ? value.slice(0, 3) : value))
    .filter((value) => typeof value === spec.type);
  const value = siblings.length > 0 ? (random.chance(0.5) ? siblings.at(-1) : random.pick(siblings)) : undefined;
  const safe =
    spec.type === 'number' ||
    spec.patterns.length === 0 ||
    (value as string | undefined)?.length === undefined ||
    (value as string).length <= 20;
  return value !== undefined && safe && accepts(run, spec, value) ? value : undefined;
}

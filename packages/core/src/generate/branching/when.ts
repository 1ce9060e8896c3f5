import { fork, hashText } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { meet } from '../../spec/meet.ts';
import { readBranch } from '../../spec/read/index.ts';
import { traitsOf } from '../../spec/traits.ts';
import { type ConditionalSpec, isCondition, type Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import { drawNarrowed } from '../draw/demands.ts';
import { type Compile, type Draw, FAIL, type Fail, type Node, type Resolved } from '../draw/node.ts';
import { drawPinned } from '../draw/pin.ts';
import { blameTargets } from '../draw/references.ts';
import { withSearch } from '../layers/search.ts';
import type { Run } from '../state/run.ts';
import { outcomeOf, suppositions, testsItself } from './outcomes.ts';

const GUESS = hashText('guess');

/** The branches met so far, as a tree with one level for each outcome that applies. */
interface Branch {
  readonly outcomes: readonly Spec[];
  readonly next: Map<Spec, Branch>;
  resolved?: Required<Resolved> | Error;
}

interface Walk {
  branch: Branch;
  /** Given when conditions on the value itself are to be guessed. Without it they are passed over. */
  readonly random: Random | undefined;
  demands: readonly Spec[];
  passedOver: boolean;
}

/** Applies a spec's conditions in Joi's order. False if a subject cannot be resolved. */
function walk(run: Run, spec: ConditionalSpec, state: Walk): boolean {
  for (const when of spec.whens) {
    let outcome: Spec | undefined | Fail;
    if (!isCondition(when)) {
      outcome = when;
    } else if (!testsItself(when)) {
      outcome = outcomeOf(run, spec, when);
    } else if (state.random) {
      const { random } = state;
      const guess = random.pick(suppositions(when, (count) => random.below(count)));
      state.demands = [...state.demands, ...guess.demands];
      outcome = guess.outcome;
    } else {
      state.passedOver = true;
    }
    if (outcome === FAIL) return false;
    if (!outcome) continue;
    const { next, outcomes } = state.branch;
    const taken = outcome;
    state.branch = next.get(taken) ?? cached(next, taken, () => ({ outcomes: [...outcomes, taken], next: new Map() }));
    if (taken.type === 'conditional' && !walk(run, taken, state)) return false;
    if (isCondition(when) && when.stops) break;
  }
  return true;
}

export const compileConditional: Compile<ConditionalSpec> = (spec, hint, compiler) => {
  const root: Branch = { outcomes: [], next: new Map() };

  const compileBranch = ({ outcomes }: Branch): Required<Resolved> | Error => {
    let merged: Spec;
    try {
      merged = spec.also.reduce(meet, readBranch(spec.base, outcomes));
    } catch (error) {
      return error as Error;
    }
    return { presence: merged.presence, spec: merged, node: compiler.node(merged, hint) };
  };

  const follow = (run: Run, state: Walk): Required<Resolved> | Fail => {
    if (!walk(run, spec, state)) return FAIL;
    state.branch.resolved ??= compileBranch(state.branch);
    const { resolved } = state.branch;
    return resolved instanceof Error
      ? run.fail('search', 'any.when', `Joi cannot merge its conditions: ${resolved.message}`)
      : resolved;
  };

  // The value does not exist yet when a condition tests it, so the outcome is guessed, built for, and checked.
  const guess: Draw = (run, key, pin) => {
    const state: Walk = { branch: root, random: run.aside(fork(key, GUESS)), demands: [], passedOver: false };
    const found = follow(run, state);
    const value = found === FAIL ? FAIL : drawNarrowed(run, compiler, found.node, hint, state.demands, key, pin);
    if (value === FAIL && run.failure.kind !== 'generator') run.failure.final = false;
    return value;
  };
  const guessing: Node = withSearch({ spec: { ...spec, checked: true }, draw: guess });
  const unsure = new Map<Resolved, Required<Resolved>>();

  const resolve = (run: Run): Required<Resolved> | Fail => {
    const state: Walk = { branch: root, random: undefined, demands: [], passedOver: false };
    const found = follow(run, state);
    if (found === FAIL || !state.passedOver) return found;
    return cached(unsure, found, () => ({
      presence: found.presence,
      spec: { ...found.spec, absenceChecked: true },
      node: guessing,
    }));
  };

  const draw: Draw = (run, key, pin) => {
    const found = resolve(run);
    const value = found === FAIL ? FAIL : drawPinned(run, found.node, key, pin);
    if (value === FAIL) blameTargets(run, traitsOf(spec).targets);
    return value;
  };
  return { spec, draw, resolve };
};

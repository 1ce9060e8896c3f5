// The order in which Joi applies conditions. Whoever calls these decides how each test goes.
import { type Case, type Condition, type ConditionalSpec, isCondition, type Spec } from './types.ts';

/** The outcome of the first case that has one for the way its test went. */
export function outcomeOf({ cases }: Condition, passes: (is: Spec, position: number) => boolean): Spec | undefined {
  for (let position = 0; position < cases.length; position++) {
    const { is, then, otherwise } = cases[position] as Case;
    const outcome = passes(is, position) ? then : otherwise;
    if (outcome) return outcome;
  }
  return undefined;
}

export interface ConditionVisitor {
  /** A condition's outcome, if it has one. `false` ends the walk. `holder` is the spec that the condition is on. */
  decide(condition: Condition, holder: ConditionalSpec): Spec | undefined | false;
  /** Called with each outcome that applies, in the order that Joi merges them. */
  apply(outcome: Spec): void;
}

/** Goes through a spec's `when`s, and those of their outcomes. False if the visitor ended the walk. */
export function applyWhens(spec: ConditionalSpec, visitor: ConditionVisitor): boolean {
  for (const when of spec.whens) {
    const outcome = isCondition(when) ? visitor.decide(when, spec) : when;
    if (outcome === false) return false;
    if (!outcome) continue;
    visitor.apply(outcome);
    if (outcome.type === 'conditional' && !applyWhens(outcome, visitor)) return false;
    if (isCondition(when) && when.stops) break;
  }
  return true;
}

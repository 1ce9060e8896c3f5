// Decides which outcome of a `when` or `conditional` applies.
import { fork } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { outcomeOf } from '../../spec/conditions.ts';
import { opposites, within } from '../../spec/demands.ts';
import { isSelf } from '../../spec/reference.ts';
import type { Condition, Spec } from '../../spec/types.ts';
import { lookUp, Pending } from '../draw/references.ts';
import { passes } from '../draw/verify.ts';
import { type Failure, fail, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';

/** Whether a condition tests the value that is yet to be made. */
export function testsItself({ subject }: Condition): boolean {
  return !subject || isSelf(subject);
}

/** The outcome of a condition on another value. */
export function decide(run: Run, spec: Spec, condition: Condition): Spec | undefined | Failure {
  const found = condition.subject && lookUp(run, spec, condition.subject);
  if (failed(found)) return found;
  // In a cycle of references the subject comes later, so the outcome is guessed and the object checked.
  if (found instanceof Pending) return outcomeOf(condition, (_, i) => run.aside(fork(run.owner, i)).chance(0.5));
  return outcomeOf(condition, (is) => passes(run, is, found));
}

export function cannotMerge({ message }: Error): Failure {
  return fail('search', 'any.when', `Joi cannot merge its conditions: ${message}`);
}

export interface Supposition {
  readonly outcome: Spec | undefined;
  /** What the value has to be like for that outcome to apply. */
  readonly demands: readonly Spec[];
}

/** Every way that a condition on the value itself can go. `random` chooses among the ways to fail a test. */
export function suppositions({ subject, cases }: Condition, random: Random): Supposition[] {
  const place = (test: Spec | undefined): Spec[] => {
    if (!test || (subject && !subject.plain)) return [];
    return [within(subject?.targets[0]?.path ?? [], test)];
  };
  const failing = (): Spec[] =>
    cases.flatMap(({ is }) => {
      const ways = opposites(is);
      // One pick in a few asks for nothing, as the test may also fail in a way that is not listed.
      return place(ways[random.below(ways.length * 2 + 1) >> 1]);
    });
  return [
    ...cases.map(({ is, then }) => ({ outcome: then, demands: place(is) })),
    { outcome: cases.at(-1)?.otherwise, demands: failing() },
  ];
}

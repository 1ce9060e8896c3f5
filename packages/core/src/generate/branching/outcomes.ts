// Decides which outcome of a `when` or `conditional` applies.
import { fork } from '../../random/hash.ts';
import { opposites, within } from '../../spec/demands.ts';
import { isSelf } from '../../spec/reference.ts';
import type { Condition, Spec } from '../../spec/types.ts';
import { FAIL, type Fail } from '../draw/node.ts';
import { lookUp, PENDING } from '../draw/references.ts';
import { passes } from '../draw/verify.ts';
import type { Run } from '../state/run.ts';

/** Whether a condition tests the value that is yet to be made. */
export function testsItself({ subject }: Condition): boolean {
  return !subject || isSelf(subject);
}

/** The outcome of a condition on another value. */
export function outcomeOf(run: Run, spec: Spec, { subject, cases }: Condition): Spec | undefined | Fail {
  const found = subject && lookUp(run, spec, subject);
  if (found === FAIL) return FAIL;
  for (const [i, { is, then, otherwise }] of cases.entries()) {
    // In a cycle of references the subject comes later, so the outcome is guessed and the object checked.
    const passed = found === PENDING ? run.aside(fork(run.owner, i)).chance(0.5) : passes(run, is, found);
    const outcome = passed ? then : otherwise;
    if (outcome) return outcome;
  }
  return undefined;
}

export interface Supposition {
  readonly outcome: Spec | undefined;
  /** What the value has to be like for that outcome to apply. */
  readonly demands: readonly Spec[];
}

/** Every way that a condition on the value itself can go. `pick` chooses among the ways to fail a test. */
export function suppositions({ subject, cases }: Condition, pick: (count: number) => number): Supposition[] {
  const place = (test: Spec | undefined): Spec[] => {
    if (!test || (subject && !subject.plain)) return [];
    return [within(subject?.targets[0]?.path ?? [], test)];
  };
  const failing = (): Spec[] =>
    cases.flatMap(({ is }) => {
      const ways = opposites(is);
      // One pick in a few asks for nothing, as the test may also fail in a way that is not listed.
      return place(ways[pick(ways.length * 2 + 1) >> 1]);
    });
  return [
    ...cases.map(({ is, then }) => ({ outcome: then, demands: place(is) })),
    { outcome: cases.at(-1)?.otherwise, demands: failing() },
  ];
}

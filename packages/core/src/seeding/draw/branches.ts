// Chooses one way of meeting a rule that has several.

import type { Random } from '../../random/random.ts';
import { passesTest } from '../narrow/passes.ts';
import type { KeyTest, RowRule } from '../row-rules.ts';

/** The tests that every record has to pass, and the rules that leave a choice. */
export function splitRule(rule: RowRule): { tests: KeyTest[]; choices: RowRule[] } {
  const parts = 'all' in rule ? rule.all : [rule];
  return { tests: parts.filter((part) => 'key' in part), choices: parts.filter((part) => !('key' in part)) };
}

/** Finds the plain contradictions, which most are. The engine finds the rest. */
function contradicts(a: KeyTest, b: KeyTest): boolean {
  if (a.is === 'null') return b.is === 'present';
  if (a.is !== 'among' || a.ofItems || b.is === 'null' || b.is === 'absent') return false;
  return !a.values.some((value) => passesTest(b, value));
}

function withTest(chosen: readonly KeyTest[], test: KeyTest): readonly KeyTest[] | undefined {
  const clashes = (other: KeyTest): boolean =>
    other.key === test.key && (contradicts(other, test) || contradicts(test, other));
  return chosen.some(clashes) ? undefined : [...chosen, test];
}

/** The tests so far, with those of a branch of the rule. `undefined` if none goes with them. */
export function withBranch(chosen: readonly KeyTest[], rule: RowRule, random: Random): readonly KeyTest[] | undefined {
  if ('key' in rule) return withTest(chosen, rule);
  if ('all' in rule)
    return rule.all.reduce<readonly KeyTest[] | undefined>((all, part) => all && withBranch(all, part, random), chosen);
  const start = random.below(rule.any.length);
  for (let i = 0; i < rule.any.length; i++) {
    const found = withBranch(chosen, rule.any[(start + i) % rule.any.length] as RowRule, random);
    if (found) return found;
  }
  return undefined;
}

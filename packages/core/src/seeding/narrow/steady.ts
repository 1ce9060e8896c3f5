// Limits that move with the clock would give other records each day.

import { ANCHOR, LATER } from '../../realistic/time.ts';
import type { KeyTest, RowRule } from '../row-rules.ts';

/** A stricter test that holds on any day, if this one has a limit by the clock. */
export function steadied(test: KeyTest): KeyTest {
  if (test.is !== 'compared' || !test.limitAt) return test;
  const strictest = test.rule === 'min' || test.rule === 'greater' ? Math.max : Math.min;
  return { ...test, limit: strictest(test.limit, test.limitAt(ANCHOR), test.limitAt(LATER)) };
}

/** The same for the tests of a rule, but for a key that has limits on both sides, and so has to follow the clock. */
export function steadiedRule(rule: RowRule, isLimited: (key: string) => boolean): RowRule {
  if ('key' in rule) return isLimited(rule.key) ? rule : steadied(rule);
  if ('any' in rule) return { any: rule.any.map((part) => steadiedRule(part, isLimited)) };
  const limitsOn = (key: string): number =>
    rule.all.filter((part) => 'key' in part && part.key === key && part.is === 'compared').length;
  return { all: rule.all.map((part) => steadiedRule(part, (key) => isLimited(key) || limitsOn(key) > 1)) };
}

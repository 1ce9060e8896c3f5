// Picks among listed values by the user's weights, or by what is believable.

import { checkWeights } from '../../options/check.ts';
import { weightedPosition } from '../../random/weights.ts';
import { weigherFor } from '../../realistic/agreement/odds.ts';
import type { Hint } from '../../realistic/types.ts';
import { read } from '../../spec/read/index.ts';
import type { Spec } from '../../spec/types.ts';
import { didYouMean } from '../../util/suggest.ts';
import type { Policy } from '../draw/policy.ts';
import type { Run } from '../state/run.ts';

type Weights = Readonly<Record<string, number>>;

/** Gives the position of a value in a list. */
export type Chooser = (run: Run, list: readonly unknown[]) => number;

/** Weighing more than this for every value would be slow, and a list so long has no rare ones. */
const LONGEST_WEIGHED = 300;

/** The values of a spec that a weight can name. */
export function weighable({ type, only, allowed }: Spec): string[] {
  return [...(type === 'boolean' && !only ? [true, false] : []), ...allowed.literals].map(String);
}

/** Throws if a weight names none of some values. */
export function checkWeighed(weights: Weights, values: readonly string[], name: string): void {
  const stray = Object.keys(weights).find((value) => !values.includes(value));
  if (stray === undefined) return;
  const cure =
    values.length > 0
      ? `, which is not one of its values${didYouMean(stray, values)}`
      : ', but it is no boolean and lists no values. Give it valid(…)';
  throw new TypeError(`${name} has a weight for "${stray}"${cure}.`);
}

/** The option goes over the schema's own. */
export function weightsFor(spec: Spec, { guidance, key }: Hint): Weights | undefined {
  if (guidance?.weights || spec.weights === undefined) return guidance?.weights;
  const name = `meta({ weights })${key ? ` of "${key}"` : ''}`;
  checkWeights(spec.weights, name);
  // A narrowed spec may have lost some of its values.
  checkWeighed(spec.weights as Weights, weighable(read(spec.schema, spec.inherited)), name);
  return spec.weights as Weights;
}

export function chooserFor(spec: Spec, hint: Hint, { lexicon }: Policy): Chooser | undefined {
  const weights = weightsFor(spec, hint);
  if (weights) {
    const weightOf = (value: unknown): number =>
      Object.hasOwn(weights, String(value)) ? (weights[String(value)] as number) : 0;
    return (run, list) =>
      weightedPosition(run.random.float(), run.variation.isWild ? list.map(() => 1) : list.map(weightOf));
  }
  const weigh = spec.only && spec.allowed.literals.length <= LONGEST_WEIGHED ? weigherFor(hint, lexicon) : undefined;
  return (
    weigh &&
    ((run, list) =>
      weightedPosition(
        run.random.float(),
        list.map((value) => (run.isRetry ? 1 : weigh(run, value))),
      ))
  );
}

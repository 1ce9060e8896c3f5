// Draws from the values that a schema names: literals, and those that references stand for.
import { settingsOf } from '../../spec/internals.ts';
import { judge, NOWHERE } from '../../spec/judge.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Reference, Spec } from '../../spec/types.ts';
import { fingerprint } from '../../util/fingerprint.ts';
import { added, once } from '../../util/memo.ts';
import { isPrimitive } from '../../util/values.ts';
import { lookUp, Pending } from '../draw/references.ts';
import { accepts } from '../draw/verify.ts';
import { copyOf, type Drawn, type Failure, fail, failed } from '../state/failure.ts';
import { idleRun, type Run } from '../state/run.ts';
import type { Chooser } from './weights.ts';

/** Picks a value with the next random numbers. */
export type Picker = (run: Run) => Drawn | Pending;

export const noneAccepted = (): Failure => fail('search', 'any.only', 'none of the listed values is accepted');

/** Whether Joi compares a value with the allowed ones just as it is given. */
export function takesAsGiven(spec: Spec, value: unknown): boolean {
  if (spec.checked || spec.empties || (spec.type === 'symbol' && typeof value !== 'symbol')) return false;
  if (spec.type === 'any' || spec.type === 'object' || spec.type === 'alternatives' || value === null) return true;
  if (spec.type !== 'string') return typeof value === spec.type;
  const transforms = spec.casing || spec.normalize || spec.trim || settingsOf(spec.schema).truncates;
  return !transforms && !spec.formats.some(({ name }) => name === 'hex' || name === 'isoDate');
}

/** Picks one of some values that the schema accepts. Without context, Joi is asked about each only once. */
export function among(
  spec: Spec,
  values: readonly unknown[],
  areAllowed: boolean,
  choose?: Chooser,
): { pick: Picker; list(): readonly unknown[] } {
  const isSure = (value: unknown): boolean => areAllowed && takesAsGiven(spec, value);
  const dependsOnPlace = !values.every(isSure) && traitsOf(spec).contextual;
  const accepted = once(() => {
    const run = idleRun();
    const list = dependsOnPlace ? values : values.filter((value) => isSure(value) || accepts(run, spec, copyOf(value)));
    return { list, converts: run.proof.conversions > 0 };
  });
  const pick: Picker = (run) => {
    const { list, converts } = accepted();
    if (converts) run.proof.noteConversion();
    const start = choose ? choose(run, list) : run.random.below(list.length);
    for (let i = 0; i < list.length; i++) {
      const value = copyOf(list[(start + i) % list.length]);
      if (!dependsOnPlace || accepts(run, spec, value)) return value;
    }
    return noneAccepted();
  };
  return { pick, list: () => accepted().list };
}

/** The values that a reference stands for: itself, or with `Joi.in()` its items or keys. */
function valuesIn(found: unknown, { list }: Reference): unknown[] {
  if (!list || typeof found !== 'object' || found === null) return [found];
  return Array.isArray(found) ? found : Object.keys(found);
}

/** Picks the value of a reference in `valid()` or `allow()`. */
export function referenced(spec: Spec, reference: Reference): Picker {
  return (run) => {
    const found = lookUp(run, spec, reference);
    if (found instanceof Pending || failed(found)) return found;
    const items = valuesIn(found, reference).filter((item) => item !== undefined);
    const start = run.random.below(items.length);
    for (let i = 0; i < items.length; i++) {
      const value = copyOf(items[(start + i) % items.length]);
      if ((isPrimitive(value) && takesAsGiven(spec, value)) || accepts(run, spec, value)) return value;
    }
    return noneAccepted();
  };
}

/** Tries each of some pickers, from a random one on. */
export function anyOf(pickers: readonly Picker[]): Picker {
  return (run) => {
    const start = pickers.length > 1 ? run.random.below(pickers.length) : 0;
    let pending: Pending | undefined;
    for (let i = 0; i < pickers.length; i++) {
      const value = (pickers[(start + i) % pickers.length] as Picker)(run);
      if (value instanceof Pending) pending = value;
      else if (!failed(value)) return value;
    }
    return pending ?? noneAccepted();
  };
}

/** Those of some listed values that differ from each other, as they are sent and in Joi's output. */
export function distinctValues(spec: Spec, values: readonly unknown[]): unknown[] {
  const [inputs, outputs] = [new Set(), new Set()];
  const printOf = (value: unknown): unknown => (typeof value === 'number' ? value : fingerprint(value));
  return values.filter((value) => {
    const isKept = spec.stripped || (!spec.converts && takesAsGiven(spec, value));
    const output = isKept ? value : judge(spec, value, NOWHERE, true).value;
    return added(inputs, printOf(value)) && added(outputs, printOf(output));
  });
}

// The values that a schema names itself: `valid()` and `allow()`, the default and the examples.

import { fork, hashText } from '../../random/hash.ts';
import { basic, mappedBy } from '../../spec/demands.ts';
import { settingsOf } from '../../spec/internals.ts';
import { isSelf } from '../../spec/reference.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Reference, Spec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import { brief, copy, isPrimitive } from '../../util/values.ts';
import { listDomain } from '../draw/domain.ts';
import { type Domain, type Draw, FAIL, type Node } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import { blameTargets, lookUp, PENDING, unusable } from '../draw/references.ts';
import { accepts, ask } from '../draw/verify.ts';
import { Heat, Run } from '../state/run.ts';

const CHOICE = hashText('choice');
const ON_RETRY = 0.2;

/** A run for questions whose answer depends on no seed. */
export function idleRun(): Run {
  return new Run({ seed: 0, low: 0, high: 0 }, 0, undefined);
}

/** Whether Joi compares a value with the allowed ones just as it is given. */
function takesAsGiven(spec: Spec, value: unknown): boolean {
  if (spec.checked || spec.empties || (spec.type === 'symbol' && typeof value !== 'symbol')) return false;
  if (spec.type === 'any' || spec.type === 'object' || spec.type === 'alternatives' || value === null) return true;
  if (spec.type !== 'string') return typeof value === spec.type;
  const transforms = spec.casing || spec.normalize || spec.trim || settingsOf(spec.schema).truncates;
  return !transforms && !spec.formats.some(({ name }) => name === 'hex' || name === 'isoDate');
}

/** Picks one of some values that the schema accepts. Without context, Joi is asked about each only once. */
function among(
  spec: Spec,
  values: readonly unknown[],
  allowed: boolean,
): { draw: Draw; list: () => readonly unknown[] } {
  const sure = (value: unknown): boolean => allowed && takesAsGiven(spec, value);
  const live = !values.every(sure) && traitsOf(spec).contextual;
  const screened = once(() => {
    const run = idleRun();
    const list = live ? values : values.filter((value) => sure(value) || accepts(run, spec, copy(value)));
    return { list, converts: run.conversions > 0 };
  });
  const draw: Draw = (run) => {
    const { list, converts } = screened();
    if (converts) run.conversions++;
    const start = run.random.below(list.length);
    for (let i = 0; i < list.length; i++) {
      const value = copy(list[(start + i) % list.length]);
      if (!live || accepts(run, spec, value)) return value;
    }
    return FAIL;
  };
  return { draw, list: () => screened().list };
}

/** The value of a reference in `valid()` or `allow()`. */
function referenced(spec: Spec, reference: Reference): Draw {
  return (run) => {
    const found = lookUp(run, spec, reference);
    if (found === PENDING || found === FAIL) return found;
    const listed = reference.list && typeof found === 'object' && found !== null;
    const items = (listed ? (Array.isArray(found) ? found : Object.keys(found as object)) : [found]).filter(
      (item) => item !== undefined,
    );
    const start = run.random.below(items.length);
    for (let i = 0; i < items.length; i++) {
      const value = copy(items[(start + i) % items.length]);
      if ((isPrimitive(value) && takesAsGiven(spec, value)) || accepts(run, spec, value)) return value;
    }
    return FAIL;
  };
}

function defaultOf(spec: Spec, policy: Policy): Draw | undefined {
  const fallback = spec.default;
  if (fallback?.kind === 'value') return among(spec, [fallback.value], false).draw;
  if (!fallback || fallback.kind === 'deep' || (fallback.kind === 'function' && !policy.felicity)) return undefined;
  return (run) => {
    const value = copy(ask(run, spec, undefined, true).value);
    return value !== undefined && accepts(run, spec, value) ? value : FAIL;
  };
}

/** What `only` says when none of its values can be used. */
function noneLeft(run: Run, spec: Spec, references: readonly Reference[]): typeof FAIL {
  const [reference] = references;
  const proven =
    !traitsOf(spec).contextual && spec.also.every((other) => other.type === 'any' || other.type === spec.type);
  const reason = reference
    ? unusable(reference, 'a value that is accepted')
    : `the other rules reject each of ${brief(spec.allowed.literals)}`;
  run.fail(proven ? 'contradiction' : 'search', 'any.only', reason, true);
  for (const one of references) for (const demand of demandsOf(spec, one)) blameTargets(run, one.targets, demand);
  blameTargets(run, traitsOf(spec).targets);
  return FAIL;
}

function demandsOf(spec: Spec, reference: Reference): Spec[] {
  if (reference.mapped.length > 0) return [mappedBy(spec, reference)];
  if (!reference.plain) return [basic(spec, 'something')];
  // A value that was narrowed passes its narrowing on to the key that it copies.
  const narrowings = spec.also.filter((other) => !traitsOf(other).contextual);
  return [basic(spec, reference.list ? 'filled' : 'present'), ...narrowings];
}

export function hasChoices(spec: Spec): boolean {
  const { allowed, examples } = spec;
  return (
    spec.only || allowed.literals.length + allowed.references.length + examples.length > 0 || spec.default !== undefined
  );
}

/** Takes an allowed value, the default or an example as often as the policy says, and whenever nothing can be made. */
export function withChoices(inner: Node, policy: Policy): Node {
  const { spec } = inner;
  const { literals } = spec.allowed;
  const references = spec.allowed.references.filter((reference) => !isSelf(reference));
  const listed = among(spec, literals, true);
  const lookUps = references.map((reference) => referenced(spec, reference));
  const sources = [...(literals.length > 0 ? [listed.draw] : []), ...lookUps];

  const allowed: Draw = (run, key) => {
    const start = sources.length > 1 ? run.random.below(sources.length) : 0;
    let result: unknown = FAIL;
    for (let i = 0; i < sources.length; i++) {
      const value = (sources[(start + i) % sources.length] as Draw)(run, key);
      if (value === PENDING) result = PENDING;
      else if (value !== FAIL) return value;
    }
    return result;
  };
  const { chance } = policy;
  const choices = [
    // A `valid()` list is also the last resort, so a lower chance of it only lets the others go first.
    { draw: sources.length > 0 && !(spec.only && chance.allowed < 1) ? allowed : undefined, chance: chance.allowed },
    { draw: defaultOf(spec, policy), chance: chance.default },
    { draw: spec.examples.length > 0 ? among(spec, spec.examples, false).draw : undefined, chance: chance.example },
  ].filter((choice): choice is { draw: Draw; chance: number } => choice.draw !== undefined);
  // With a reference to the value itself, only Joi can tell what is on the list.
  const closed = spec.only && references.length === spec.allowed.references.length;

  const draw: Draw = (run, key, pin) => {
    if (pin) return inner.draw(run, key, pin);
    for (let i = 0; i < choices.length; i++) {
      const choice = choices[i] as (typeof choices)[number];
      const odds =
        run.heat === Heat.first ? choice.chance : run.heat === Heat.wild ? ON_RETRY : Math.min(choice.chance, ON_RETRY);
      if (!run.random.seek(fork(key, CHOICE + i)).chance(odds)) continue;
      const value = choice.draw(run, key);
      if (value !== FAIL && value !== PENDING) return value;
    }
    if (closed) {
      run.random.seek(key);
      const value = allowed(run, key);
      // The key that this one refers to comes later, and will follow it.
      if (value !== PENDING) return value === FAIL ? noneLeft(run, spec, references) : value;
    }
    const made = inner.draw(run, key);
    if (made !== FAIL || !run.avoidable) return made;
    const { failure } = run;
    for (const choice of choices) {
      run.random.seek(key);
      const value = choice.draw(run, key);
      if (value !== FAIL && value !== PENDING) return value;
    }
    run.failure = failure;
    return FAIL;
  };

  const domain = once((): Domain | undefined => {
    if (traitsOf(spec).contextual && (spec.only || literals.length > 0))
      return spec.only ? undefined : incomplete(inner.domain?.());
    const extra = listDomain(listed.list());
    const at = (index: number, run: Run, key: number): unknown => {
      run.conversions++;
      return extra.at(index, run, key);
    };
    if (spec.only) return { ...extra, at };
    const made = inner.domain?.();
    if (!made || extra.size === 0) return made;
    // Only `null` and `''` are sure to differ from every constructed value.
    if (!listed.list().every((value) => value === null || value === '') || made.numbered) return incomplete(made);
    return {
      ...made,
      size: made.size + extra.size,
      at: (i, run, key) => (i < made.size ? made.at(i, run, key) : at(i - made.size, run, key)),
    };
  });
  return { ...inner, draw, domain };
}

function incomplete(domain: Domain | undefined): Domain | undefined {
  return domain && { ...domain, complete: false };
}

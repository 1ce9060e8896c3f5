// Chooses between a constructed value and those that a schema names itself: `valid()` and `allow()`, the default and the examples.

import { fork, hashText } from '../../random/hash.ts';
import { flagOdds, valueOdds } from '../../realistic/agreement/odds.ts';
import type { Hint } from '../../realistic/types.ts';
import { basic, mappedBy } from '../../spec/demands.ts';
import { isSelf } from '../../spec/reference.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { Reference, Spec } from '../../spec/types.ts';
import { once } from '../../util/memo.ts';
import { oneLine } from '../../util/print.ts';
import { listDomain } from '../draw/domain.ts';
import type { Domain, Draw, Node } from '../draw/node.ts';
import type { Policy } from '../draw/policy.ts';
import { blameInputs, blamesOn, Pending, unusable } from '../draw/references.ts';
import { accepts, ask } from '../draw/verify.ts';
import { copyOf, type Drawn, type Failure, fail, failed, type Value } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { convertedDomain } from './conversion.ts';
import { among, anyOf, distinctValues, noneAccepted, type Picker, referenced, takesAsGiven } from './listed.ts';
import { chooserFor, weightsFor } from './weights.ts';

const CHOICE = hashText('choice');
const ON_RETRY = 0.2;

interface Choice {
  readonly pick: Picker;
  readonly chance: number;
  /** The chance for this record, where its other keys tell. */
  readonly odds?: ((run: Run) => number | undefined) | undefined;
}

const isValue = (picked: Drawn | Pending): picked is Value =>
  typeof picked !== 'object' || !(failed(picked) || picked instanceof Pending);

function defaultPicker(spec: Spec, policy: Policy): Picker | undefined {
  const fallback = spec.default;
  if (fallback?.kind === 'value') return among(spec, [fallback.value], false).pick;
  if (!fallback || fallback.kind === 'deep' || (fallback.kind === 'function' && !policy.felicity)) return undefined;
  return (run) => {
    const value = copyOf(ask(run, spec, undefined, true).value);
    return value !== undefined && accepts(run, spec, value) ? value : noneAccepted();
  };
}

/** How often a key that has happened or not, such as `deletedAt`, is `null`. */
function emptyOdds({ allowed }: Spec, hint: Hint, { followsOdds }: Policy): Choice['odds'] {
  const odds =
    followsOdds.allowed && allowed.literals.every((value) => value === null || value === '')
      ? valueOdds(hint)
      : undefined;
  return (
    odds &&
    ((run) => {
      const chance = odds(run);
      return chance === undefined ? undefined : 1 - chance;
    })
  );
}

/** The share of the weights that is on a spec's listed values, where it has others too. */
function listedShare({ allowed }: Spec, weights: Readonly<Record<string, number>>): number {
  const sumOf = (names: readonly string[]): number => names.reduce((sum, name) => sum + (weights[name] ?? 0), 0);
  return sumOf([...new Set(allowed.literals.map(String))]) / (sumOf(Object.keys(weights)) || 1);
}

function choicesOf(spec: Spec, hint: Hint, policy: Policy, allowed: Picker | undefined): Choice[] {
  const { chance, followsOdds } = policy;
  const weights = weightsFor(spec, hint);
  // The default is one of the values that are weighed.
  const isWeighed = weights !== undefined || (followsOdds.default && hint.isFlag && flagOdds(hint) !== undefined);
  const all: (Omit<Choice, 'pick'> & { pick: Picker | undefined })[] = [
    // A `valid()` list is also the last resort, so a lower chance of it only lets the others go first.
    {
      pick: spec.only && chance.allowed < 1 ? undefined : allowed,
      chance: weights && !spec.only ? listedShare(spec, weights) : chance.allowed,
      odds: weights ? undefined : emptyOdds(spec, hint, policy),
    },
    { pick: isWeighed ? undefined : defaultPicker(spec, policy), chance: chance.default },
    {
      pick: spec.examples.length > 0 && !weights ? among(spec, spec.examples, false).pick : undefined,
      chance: chance.example,
    },
  ];
  return all.filter((choice): choice is Choice => choice.pick !== undefined);
}

/** A seeder chooses among a key's parents. Whether the key is `null` is still left to chance. */
function guided(pick: Picker, spec: Spec, { guidance }: Hint): Picker {
  const choose = spec.only ? guidance?.choose : undefined;
  if (!choose) return pick;
  const listed = once(() => new Set(spec.allowed.literals));
  return (run) => {
    const picked = pick(run);
    const chosen = picked === null || run.isRetry || !isValue(picked) ? undefined : choose(run);
    if (chosen === undefined || !listed().has(chosen)) return picked;
    const value = copyOf(chosen);
    return takesAsGiven(spec, value) || accepts(run, spec, value) ? value : picked;
  };
}

function oddsOf(run: Run, { chance, odds }: Choice): number {
  const { variation } = run;
  if (!variation.isRetry) return odds?.(run) ?? chance;
  return variation.isWild ? ON_RETRY : Math.min(chance, ON_RETRY);
}

/** What `only` says when none of its values can be used. */
function noneLeft(run: Run, spec: Spec, references: readonly Reference[]): Failure {
  const [reference] = references;
  const proven =
    !traitsOf(spec).contextual && spec.also.every((other) => other.type === 'any' || other.type === spec.type);
  const reason = reference
    ? unusable(reference, 'a value that is accepted')
    : `the other rules reject each of ${oneLine(spec.allowed.literals)}`;
  const failure = fail(proven ? 'contradiction' : 'search', 'any.only', reason).asFinal();
  if (!reference) failure.ifSecret(() => 'the other rules reject each of its listed values');
  for (const one of references)
    for (const demand of demandsOf(spec, one)) failure.blame(blamesOn(run, one.targets, demand));
  return blameInputs(run, failure, spec);
}

function demandsOf(spec: Spec, reference: Reference): Spec[] {
  if (reference.mapped.length > 0) return [mappedBy(spec, reference)];
  if (!reference.plain) return [basic(spec, 'something')];
  // A value that was narrowed passes its narrowing on to the key that it copies.
  const narrowings = spec.also.filter((other) => !traitsOf(other).contextual);
  return [basic(spec, reference.list ? 'filled' : 'present'), ...narrowings];
}

/** Where nothing can be constructed, any of the schema's own values will do. */
function lastChoice(run: Run, stream: number, choices: readonly Choice[], failure: Failure): Drawn {
  for (const { pick } of failure.isAvoidable ? choices : []) {
    run.random.seek(stream);
    const value = pick(run);
    if (isValue(value)) return value;
  }
  return failure;
}

const incomplete = (domain: Domain | undefined): Domain | undefined => domain && { ...domain, complete: false };

function domainWith(inner: Node, literals: () => readonly unknown[]): Domain | undefined {
  const { spec } = inner;
  if (traitsOf(spec).contextual && (spec.only || spec.allowed.literals.length > 0))
    return spec.only ? undefined : incomplete(inner.domain?.());
  const listed = convertedDomain(listDomain(distinctValues(spec, literals())));
  if (spec.only) return listed;
  const made = inner.domain?.();
  if (!made || listed.size === 0) return made;
  // Only `null` and `''` are sure to differ from every constructed value.
  if (!literals().every((value) => value === null || value === '') || made.numbered) return incomplete(made);
  return {
    ...made,
    size: made.size + listed.size,
    at: (i, run, stream) => (i < made.size ? made.at(i, run, stream) : listed.at(i - made.size, run, stream)),
  };
}

export function hasChoices(spec: Spec): boolean {
  const { allowed, examples } = spec;
  return (
    spec.only || allowed.literals.length + allowed.references.length + examples.length > 0 || spec.default !== undefined
  );
}

/** Takes an allowed value, the default or an example as often as the policy says, and whenever nothing can be made. */
export function withChoices(inner: Node, hint: Hint, policy: Policy): Node {
  const { spec } = inner;
  const references = spec.allowed.references.filter((reference) => !isSelf(reference));
  const literals = among(spec, spec.allowed.literals, true, chooserFor(spec, hint, policy));
  const pickers = [
    ...(spec.allowed.literals.length > 0 ? [guided(literals.pick, spec, hint)] : []),
    ...references.map((reference) => referenced(spec, reference)),
  ];
  const allowed = anyOf(pickers);
  const choices = choicesOf(spec, hint, policy, pickers.length > 0 ? allowed : undefined);
  // With a reference to the value itself, only Joi can tell what is on the list.
  const closed = spec.only && references.length === spec.allowed.references.length;

  const draw: Draw = (run, stream, pin) => {
    if (pin) return inner.draw(run, stream, pin);
    for (let i = 0; i < choices.length; i++) {
      const choice = choices[i] as Choice;
      if (!run.random.seek(fork(stream, CHOICE + i)).chance(oddsOf(run, choice))) continue;
      const value = choice.pick(run);
      if (isValue(value)) return value;
    }
    if (closed) {
      run.random.seek(stream);
      const value = allowed(run);
      if (isValue(value)) return value;
      // If it is only pending, the key that this one refers to comes later, and will follow it.
      if (failed(value)) return noneLeft(run, spec, references);
    }
    const made = inner.draw(run, stream);
    return failed(made) ? lastChoice(run, stream, choices, made) : made;
  };
  return { ...inner, draw, domain: once(() => domainWith(inner, literals.list)) };
}

// Draws, judges and swaps the parts of one schema's values, each in its place.

import type Joi from 'joi';
import type { Maker } from '../factory/maker.ts';
import { makerFor } from '../factory/maker.ts';
import { type Recipe, recipeFor } from '../factory/source.ts';
import { attemptAt } from '../generate/draw/attempt.ts';
import type { Pin } from '../generate/draw/node.ts';
import { drawPinned, partOf } from '../generate/draw/pin.ts';
import { ROOT_STREAM } from '../generate/engine.ts';
import { BRIEF } from '../generate/state/budget.ts';
import { type Drawn, failed } from '../generate/state/failure.ts';
import type { Holder } from '../generate/state/position.ts';
import type { Run } from '../generate/state/run.ts';
import { checkOptions } from '../options/check.ts';
import type { Options } from '../options/types.ts';
import { hashText } from '../random/hash.ts';
import { chooseSeed, type SeedBits, seedBits, seedFromEnvironment } from '../random/seed.ts';
import { NO_HINT } from '../realistic/hint.ts';
import type { Schema } from '../spec/internals.ts';
import { judge, NOWHERE, resolve, type Surroundings, type Verdict } from '../spec/judge.ts';
import { decisiveOf, type Preferences } from '../spec/preferences.ts';
import { withStallGuard } from '../spec/stall-guard.ts';
import { traitsOf } from '../spec/traits.ts';
import type { Reference, Spec } from '../spec/types.ts';
import { validateAll, withPlainErrors } from '../spec/validate.ts';
import { fingerprint } from '../util/fingerprint.ts';
import { cached, numberOf } from '../util/memo.ts';
import { copy, type Dictionary, isPlainObject, type Path, setKey } from '../util/values.ts';
import { Allowance, COST, sizedLike, sizeOf } from './allowance.ts';
import { isIndependent } from './independent.ts';
import type { Scene, Site } from './site.ts';

/** Every optional key, and nothing that would hide a part of the schema. */
const FULL = { optional: 1, allowed: 0, default: 0, example: 0 };

const LARGE = 200;

export type SiteContext = Pick<Site, 'scene' | 'path' | 'holder' | 'hint' | 'stream' | 'scope'>;
export type Problem = Pick<Joi.ValidationErrorItem, 'type' | 'path'>;

/** What a draw counts for against a number of tries: one that took a search counts for more. */
export const costOf = (work: number): number => 1 + work / 20;

/** For a spec that looks at nothing but its value. */
const at = ({ path }: SiteContext): Surroundings => ({ ...NOWHERE, path: () => [...path] });

export class Workbench {
  readonly schema: Schema;
  /** Makes values with all their parts. */
  readonly full: Maker;
  /** Makes values as a factory does. */
  readonly varied: Maker;
  readonly allowance: Allowance;
  /** What the searches so far have cost. */
  work = 0;
  private readonly form: Options['form'];
  private readonly bits: SeedBits;
  private readonly known = new Map<Preferences, readonly [Joi.ValidationOptions, Joi.ValidationOptions]>();
  private readonly prints = new WeakMap<object, string>();

  constructor(source: unknown, options: Options | undefined, chance: Options['chance'] = {}) {
    const given = recipeFor(source);
    checkOptions(options);
    // A list of cases is the same on every run, unless a seed says otherwise.
    const seed = options?.seed ?? given.options.seed ?? (seedFromEnvironment() ? chooseSeed() : 0);
    // With plain errors Joi says where each problem is, and it accepts the same values.
    const recipe: Recipe = {
      ...given,
      schema: withPlainErrors(given.schema),
      options: { ...given.options, unique: undefined },
    };
    this.schema = given.schema;
    const own: Options = { ...options, seed, form: 'input', unique: undefined, allowInvalid: false };
    this.form = options?.form ?? given.options.form;
    this.bits = seedBits(seed);
    this.varied = makerFor(recipe, own);
    this.full = makerFor(recipe, { ...own, chance: { ...FULL, ...chance } });
    this.allowance = new Allowance(this.full.engine.compiler.policy.limits.cases, this.full.engine.spec);
  }

  /** A valid value if a brief search finds one, and the work that this took. */
  sample({ engine, overrides }: Maker, index: number): { scene: Scene | undefined; work: number } {
    const run = engine.start(this.bits, index, BRIEF);
    const value = drawPinned(run, engine.node, ROOT_STREAM, overrides);
    return {
      scene: failed(value) || this.problems(value).length > 0 ? undefined : { value, index },
      work: run.budget.work,
    };
  }

  /** The state that drawing would be in on reaching a site. */
  runAt({ scene, path, holder, scope }: SiteContext): Run {
    const sites: Site[] = [];
    for (let at = holder; at; at = at.holder) sites.unshift(at);
    const holders = sites.map(
      (site, depth): Holder => ({
        value: site.view(),
        isObject: site.spec.type === 'object',
        key: path[depth] as string | number,
        stream: site.stream,
        scope: site.scope,
      }),
    );
    return this.full.engine.start(this.bits, scene.index, BRIEF, { holders, scope });
  }

  /** A value of a spec for a site, or a failure. The later the attempt, the more unusual it is. */
  draw(site: SiteContext, spec: Spec, attempt = 0, pin?: Pin, run = this.runAt(site)): Drawn {
    const node = this.full.engine.compiler.node(spec, site.hint);
    const value = attemptAt(run, (_, stream) => drawPinned(run, node, stream, pin), site.stream, attempt);
    this.work += run.budget.work;
    this.allowance.spend(COST.draw + run.budget.nodes * COST.item);
    return value;
  }

  *draws(site: SiteContext, spec: Spec, count: number): Iterable<unknown> {
    // No one rule gets more than a small share.
    const floor = Math.max(0, this.allowance.left - this.allowance.limit / 20);
    for (let attempt = 0, left = count; left > 0 && this.allowance.left > floor; attempt++) {
      const { work } = this;
      const value = this.draw(site, spec, attempt);
      if (failed(value)) return;
      left -= costOf(this.work - work);
      yield value;
    }
  }

  /** The value that the smallest random numbers give, whatever the key is called. */
  simplest(site: SiteContext, spec: Spec): Drawn {
    const run = this.runAt(site);
    run.random.silence();
    return this.draw({ ...site, hint: NO_HINT }, spec, 0, undefined, run);
  }

  judge(site: SiteContext, spec: Spec, value: unknown): Verdict {
    const verdict = judge(spec, value, traitsOf(spec).contextual ? this.runAt(site).position : at(site));
    this.allowance.spend(sizeOf(value));
    if (verdict.error) this.allowance.spendOnRefusal(spec);
    return verdict;
  }

  takes(site: Site, value: unknown): boolean {
    return !this.judge(site, site.spec, value).error;
  }

  resolve(site: SiteContext, spec: Spec, reference: Reference, own?: unknown): unknown {
    try {
      return resolve(reference, spec.preferences, this.runAt(site).position, own);
    } catch {
      return undefined;
    }
  }

  /** The values that a reference in `valid()` or `invalid()` stands for at a site. */
  referenced(site: Site, reference: Reference): unknown[] {
    const found = this.resolve(site, site.spec, reference);
    return reference.list && Array.isArray(found) ? found : [found];
  }

  /** A text that tells a case from the others. This pays for the copy of it, too. */
  printOf(value: unknown): string {
    this.allowance.spend(sizeOf(value));
    const print = this.prints.get(value as object) ?? fingerprint(value);
    // A long one is not kept whole.
    return print.length < 500 ? print : `${print.length}/${hashText(print)}/${hashText(print, 1)}`;
  }

  /** A site's scene with another part there. A large one is known by that edit, as printing all of it is slow. */
  edited({ scene, path }: Site, part: unknown): unknown {
    const size = sizeOf(scene.value);
    const whole = sizedLike(withPart(scene.value, path, part), scene.value, part);
    this.allowance.spend(size);
    if (size > LARGE && path.length > 0)
      this.prints.set(whole as object, `${numberOf(scene.value as object)}${fingerprint([path, part])}`);
    return whole;
  }

  /** What the user's overrides fix at a path, or around it. */
  overrideAt(path: Path): Pin | undefined {
    return path.reduce((pin, key) => (pin?.kind === 'parts' ? partOf(pin, key) : pin), this.full.overrides);
  }

  /** What Joi says of a whole value under the user's preferences, or with `all` when it does not stop early. */
  problems(value: unknown, all = false): Problem[] {
    const { schema } = this.full;
    const preferences = this.preferences(all);
    this.allowance.spendOnCheck(value);
    // `error()` may leave no details. Where there are some, they are what the user will see.
    const own = this.schema === schema ? undefined : problemsOf(this.schema, value, preferences);
    return own ?? problemsOf(schema, value, preferences) ?? [{ type: 'exception', path: [] }];
  }

  /** The same for a scene with another part at a site, if the part alone can tell. */
  problemsOfPart(site: Site, part: unknown, all = false): Problem[] | undefined {
    if (!site.holder || this.schema !== this.full.schema || !isIndependent(site)) return undefined;
    const { schema, inherited } = site.declared;
    const found = problemsOf(schema, part, this.preferences(all, inherited));
    return found?.map(({ type, path }) => ({ type, path: [...site.path, ...path] }));
  }

  private preferences(all: boolean, inherited = this.full.engine.spec.inherited): Joi.ValidationOptions {
    const given = this.full.options.preferences;
    // Messages take long to write, and Joi throws on some values in them.
    const make = (abortEarly: boolean): Joi.ValidationOptions => ({
      ...given,
      ...decisiveOf(inherited),
      errors: { ...given?.errors, render: false },
      externals: false,
      abortEarly,
    });
    const [asGiven, thorough] = cached(
      this.known,
      inherited,
      () => [make(given?.abortEarly ?? true), make(false)] as const,
    );
    return all ? thorough : asGiven;
  }

  /** A valid value as the user asked for it, sharing nothing with any other. */
  handOut(value: unknown): unknown {
    const { schema, options } = this.full;
    return copy(this.form === 'output' ? validateAll(schema, value, options.preferences).value : value);
  }
}

function problemsOf(schema: Schema, value: unknown, preferences: Joi.ValidationOptions): Problem[] | undefined {
  try {
    const { error } = withStallGuard(schema, () => validateAll(schema, value, preferences));
    return error ? error.details : [];
  } catch {
    return undefined;
  }
}

/** A value with another part at a path. `undefined` removes a key. What is not on the way is shared. */
export function withPart(whole: unknown, [key, ...rest]: Path, part: unknown): unknown {
  if (key === undefined) return part;
  const inner = withPart((whole as Dictionary)[key], rest, part);
  const clone = shallow(whole as object) as Dictionary;
  if (inner === undefined && !Array.isArray(clone)) delete clone[key];
  else setKey(clone, key as string, inner);
  return clone;
}

/** A list with an item added, and with it in place of the last, for where the list may not grow. */
export function withItem(items: readonly unknown[], item: unknown): unknown[][] {
  return [
    [...items, item],
    [...items.slice(0, -1), item],
  ];
}

function shallow(value: object): object {
  if (Array.isArray(value)) return [...value];
  if (typeof value === 'function') return Object.assign(value.bind(undefined), value);
  return isPlainObject(value) ? { ...value } : Object.setPrototypeOf({ ...value }, Object.getPrototypeOf(value));
}

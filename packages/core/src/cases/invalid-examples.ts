import { failed } from '../generate/state/failure.ts';
import type { Options } from '../options/types.ts';
import { explain } from '../spec/judge.ts';
import type { SchemaLike } from '../spec/schema.ts';
import { added, once } from '../util/memo.ts';
import { copy, isPrimitive, type Path, reach } from '../util/values.ts';
import type { Breach } from './breaches/breach.ts';
import { commonBreaches } from './breaches/common.ts';
import { arrayBreaches, objectBreaches } from './breaches/containers.ts';
import { ruleBreaches } from './breaches/rules.ts';
import { mended, startsWith } from './mend.ts';
import { type Site, sentence } from './site.ts';
import { type Cases, casesOf, leftOut, type Missed, Survey } from './survey.ts';
import { type Problem, Workbench, withPart } from './workbench.ts';

/** A value that is valid but for one thing. */
export interface InvalidExample {
  readonly value: unknown;
  /** The `path` and `type` of Joi's first error for it. */
  readonly path: Path;
  readonly type: string;
  /** The one thing, as in "age is too low for min 18". */
  readonly reason: string;
}

interface FoundBreach extends Problem {
  readonly value: unknown;
  /** Whether Joi finds nothing else wrong with it. */
  readonly sole: boolean;
}

/** What Joi reports for the alternatives or the array, in place of an error inside one of its schemas. */
const VEILS = /^(alternatives\.|array\.includes)/;
/** How many candidates that break the right rule are tried for one that breaks nothing else. */
const TRIES = 12;
const MENDED = 2;

function* breachesAt(bench: Workbench, site: Site): Iterable<Breach> {
  const { spec, value } = site;
  yield* commonBreaches(bench, site);
  if (value === undefined || spec.only || spec.failover || site.recursive) return;
  yield* ruleBreaches(bench, site);
  if (spec.type === 'object' && !isPrimitive(value)) yield* objectBreaches(bench, site, spec);
  if (spec.type === 'array' && Array.isArray(value)) yield* arrayBreaches(bench, site, spec);
}

/** Joi's error for a part, if it is the one that a breach is after, and whether it is known to be the part's only one. */
function errorFor(
  bench: Workbench,
  site: Site,
  { type, codes, without }: Breach,
  part: unknown,
): (Problem & { clean: boolean }) | undefined {
  const { error } = bench.judge(site, part === undefined ? site.declared : site.spec, part);
  const { rule, path } = error ? explain(error) : { rule: undefined, path: [] };
  if (!rule) return undefined;
  if (!without) return (codes?.test(rule) ?? rule === type) ? { type: rule, path, clean: true } : undefined;
  const other = bench.judge(site, without, part).error;
  return other?.code === rule ? undefined : { type: rule, path, clean: !other };
}

/** The parts that break what a breach is after, with those that break more than that last. */
function* partsFor(bench: Workbench, site: Site, breach: Breach): Iterable<[unknown, Problem]> {
  const messy: [unknown, Problem][] = [];
  for (const part of breach.parts()) {
    const error = failed(part) ? undefined : errorFor(bench, site, breach, part);
    if (error?.clean) yield [part, error];
    else if (error && messy.length < 2) messy.push([part, error]);
  }
  yield* messy;
}

/** The nearest array may need the item that was spoilt, or refuse it in that position: it goes last, or stands alone. */
function rearranged({ scene, holder, path }: Site, value: unknown, wanted: Problem): [unknown, Problem][] {
  let array = holder;
  while (array && !Array.isArray(array.value)) array = array.holder;
  if (!array) return [];
  const start = array.path;
  const item = reach(value, path.slice(0, start.length + 1));
  return [[...(array.value as unknown[]), item], [item]].map((items) => [
    withPart(scene.value, start, items),
    { ...wanted, path: wanted.path.with(start.length, items.length - 1) },
  ]);
}

function find(bench: Workbench, site: Site, breach: Breach, thorough: boolean): FoundBreach | undefined {
  let best: FoundBreach | undefined;
  let tries = 0;
  const confirm = (
    value: unknown,
    wanted: Problem,
    problems = (all: boolean) => bench.problems(value, all),
  ): boolean => {
    const [first] = problems(false);
    if (!first || !startsWith(wanted.path, first.path)) return false;
    if (!VEILS.test(first.type) && (first.type !== wanted.type || first.path.length < wanted.path.length)) return false;
    // Alternatives report one error, however many their options have.
    const sole = (first.path.length === 0 && first.type.startsWith('alternatives.')) || problems(true).length === 1;
    if (sole || !best) best = { value, type: first.type, path: first.path, sole };
    return sole;
  };
  for (const [part, wanted] of partsFor(bench, site, breach)) {
    const value = bench.edited(site, part);
    if (confirm(value, wanted, (all) => bench.problemsOfPart(site, part, all) ?? bench.problems(value, all))) break;
    if (rearranged(site, value, wanted).some(([other, moved]) => confirm(other, moved))) break;
    // A search that cannot succeed is slow, so objects are drawn anew only once.
    const redraws = tries === 0 && thorough ? 4 : 0;
    for (const other of tries < MENDED ? mended(bench, site, value, { invalid: true, redraws }) : []) {
      if (confirm(other, wanted)) return best;
    }
    if (++tries >= TRIES || bench.allowance.isSpent) break;
  }
  return best;
}

/** Looks at the same place in other values, until the breach is the only thing wrong. */
function findAtAny(
  bench: Workbench,
  site: Site,
  breach: Breach,
  others: readonly (readonly [Site, () => Breach | undefined])[],
): FoundBreach | undefined {
  let found = find(bench, site, breach, true);
  for (const [other, breachThere] of others) {
    if (found?.sole || bench.allowance.isSpent) break;
    const same = breachThere();
    const better = same?.what === breach.what ? find(bench, other, same, !found) : undefined;
    if (better?.sole || !found) found = better;
  }
  return found;
}

/**
 * For every rule, at every path and in every branch, a value that is valid but for that rule. Joi has confirmed each.
 * The list's `missed` has the rules for which none was found.
 */
export function invalidExamples<T = unknown>(
  schema: SchemaLike<T>,
  options?: Options<NoInfer<T>>,
): Cases<InvalidExample> {
  const bench = new Workbench(schema, options as Options | undefined);
  const survey = new Survey(bench);
  const list: InvalidExample[] = [];
  const missed: Missed[] = survey.unreached();
  const prints = new Set<string>();
  for (const { sites } of survey.all()) {
    const site = sites[0] as Site;
    const others = sites.slice(1).map((other) => ({ other, breaches: once(() => [...breachesAt(bench, other)]) }));
    for (const [i, breach] of [...breachesAt(bench, site)].entries()) {
      const reason = sentence(site, breach.what);
      const { declined, isSpent } = bench.allowance;
      const there = others.map(({ other, breaches }) => [other, () => breaches()[i]] as const);
      const found = isSpent ? undefined : findAtAny(bench, site, breach, there);
      const miss = { path: [...site.path], type: breach.type, reason };
      if (!found && !breach.hopeful) missed.push(isSpent || bench.allowance.declined > declined ? leftOut(miss) : miss);
      if (found && added(prints, bench.printOf(found.value)))
        list.push({ value: copy(found.value), path: [...found.path], type: found.type, reason });
    }
  }
  return casesOf(list, missed);
}

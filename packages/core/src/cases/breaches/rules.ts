// How each rule is broken. A rule that is not named here is tried with near misses and unusual values.

import { ANCHOR, DAY, LATER } from '../../realistic/time.ts';
import { build, opposites, within } from '../../spec/demands.ts';
import { meet } from '../../spec/meet.ts';
import { hasLength } from '../../spec/range.ts';
import { branchesOf } from '../../spec/traits.ts';
import type { ArraySpec, NumberSpec, Spec, StringSpec } from '../../spec/types.ts';
import { type OwnRule, rulesOf } from '../../spec/variants.ts';
import { oneLine } from '../../util/print.ts';
import { type Dictionary, isPrimitive, reach } from '../../util/values.ts';
import { COST, sizeOf } from '../allowance.ts';
import { itemAt, type Site } from '../site.ts';
import { between, hasSize, type Limit, limitsAt, nearest, patternLengths, reversed, sized } from '../sizes.ts';
import { nearMisses, swapCase } from '../texts.ts';
import { type Workbench, withPart } from '../workbench.ts';
import { type Breach, STRANGERS } from './breach.ts';
import { others } from './common.ts';

const CODES: Record<string, string | undefined> = {
  pattern: 'string.pattern.base',
  custom: 'any.custom',
  has: 'array.hasUnknown',
};

function codeOf({ type }: Spec, { name, args }: OwnRule): string {
  return CODES[name] ?? `${type}.${name === 'sign' ? args.sign : name === 'case' ? `${args.direction}case` : name}`;
}

function* past(bench: Workbench, site: Site, { alone, without }: OwnRule, limit: Limit): Iterable<unknown> {
  const outside = reversed(limit);
  // A port is a whole number as well, and only a whole one tests its range.
  if (alone.type === 'number' && without.type === 'number' && alone.steps.length > 0)
    yield* nearest(bench, site, { ...without, steps: [...without.steps, ...alone.steps] }, outside);
  yield* nearest(bench, site, without, outside);
  // Where the other rules allow no such size, they have to be broken too.
  const { value } = site;
  const length = Math.round(limit.at) + (outside.open ? outside.inwards : 0);
  if (length < 0 || !bench.allowance.affords(length * (Array.isArray(value) ? COST.item * sizeOf(value[0]) : 1)))
    return;
  if (typeof value === 'string' && without.type === 'string') yield value.padEnd(length, value).slice(0, length);
  if (Array.isArray(value) && value.length > 0) yield Array.from({ length }, (_, i) => value[i % value.length]);
}

function* offStep({ value }: Site, { steps }: NumberSpec, without: NumberSpec): Iterable<number> {
  const [step = 1] = steps;
  const { min, max } = without.range;
  for (const start of [value as number, min, max].filter(Number.isFinite)) {
    for (const offset of [...without.steps, step / 2, step / 10]) {
      for (const sign of [1, -1]) yield Number((start + sign * offset).toPrecision(15));
    }
  }
}

function* offText(bench: Workbench, site: Site, alone: StringSpec, without: Spec): Iterable<unknown> {
  const text = String(site.value);
  const [pattern] = alone.patterns;
  if (alone.casing) yield swapCase(text);
  if (alone.trim) yield* [`${text} `, `${text.slice(0, -1)} `];
  if (alone.normalize)
    yield* ['\u00e9', 'e\u0301'].flatMap((mark) => [text + mark, text.slice(0, -mark.length) + mark]);
  yield* nearMisses(text);
  if (pattern)
    yield* bench.draws(
      site,
      meet(
        without,
        build(alone, (joi) => joi.string().pattern(pattern.regex, { invert: !pattern.invert })),
      ),
      4,
    );
}

function* offItems(bench: Workbench, site: Site, alone: ArraySpec, without: Spec): Iterable<unknown> {
  const longer = sized(
    bench,
    site,
    site.spec,
    between(2, Math.max(2, Math.min(site.spec.range.max, site.spec.range.min + 2))),
  );
  for (const items of [site.value, longer].filter(Array.isArray)) {
    const [first] = items;
    const last = items.at(-1);
    for (const { path } of alone.unique) {
      const twin =
        path && !isPrimitive(last) && !isPrimitive(reach(last, path.slice(0, -1)))
          ? withPart(last, [...path], reach(first, path))
          : first;
      yield* [
        [...items.slice(0, -1), twin],
        [...items, twin],
        [...items, first],
      ];
    }
    if (alone.sort) yield items.toReversed();
    for (const wanted of alone.has) {
      const rest = items.filter((item, i) => bench.judge(itemAt(site, i), wanted, item).error);
      // A list with some items shows more than an empty one.
      if (rest.length > 0) yield rest;
      yield* bench.draws(site, without, 12);
      yield [];
    }
  }
}

function* candidates(bench: Workbench, site: Site, { alone, without }: OwnRule): Iterable<unknown> {
  if (alone.type === 'number' && without.type === 'number' && alone.steps.length > 0)
    yield* offStep(site, alone, without);
  if (alone.type === 'date' && (alone.future || alone.past)) {
    const { min, max } = without.range;
    const times = alone.future ? [ANCHOR - DAY, min] : [LATER, max];
    yield* times.filter(Number.isFinite).map((time) => sized(bench, site, without, between(time, time)));
  }
  if (alone.type === 'string') yield* offText(bench, site, alone, without);
  if (alone.type === 'array') yield* offItems(bench, site, alone, without);
  for (const { subject, spec } of alone.type === 'object' ? alone.asserts : []) {
    for (const way of opposites(spec))
      yield* bench.draws(site, meet(without, within(subject.targets[0]?.path ?? [], way)), 2);
  }
  if (typeof site.value === 'function') yield* [() => {}, (a: 1, b: 1, c: 1, d: 1, e: 1, f: 1) => [a, b, c, d, e, f]];
  yield* others(bench, site, without, 60);
  yield* STRANGERS;
}

/** Further ways to break a rule for text: by the lengths in a pattern, and by a format's options. */
function* otherMisses(
  { value: text }: Site,
  { name, args, alone }: OwnRule,
): Iterable<[what: string, ...parts: string[]]> {
  if (alone.type !== 'string' || typeof text !== 'string') return;
  const [min, max] = patternLengths(alone);
  if (min > 1) yield ['is too short for its pattern', text.slice(0, min - 1), text.slice(1 - min)];
  if (max < Infinity)
    yield ['is too long for its pattern', text.padEnd(max + 1, text.at(-1)), text.padStart(max + 1, text[0])];
  yield* optionMisses(text, name, (args.options ?? {}) as Dictionary);
}

function* optionMisses(text: string, name: string, options: Dictionary): Iterable<[what: string, ...parts: string[]]> {
  if (name === 'uri' && options.scheme)
    yield ['has another scheme', ...['http', 'ftp', 'other'].map((scheme) => text.replace(/^[^:]*/, scheme))];
  if (name === 'guid' && options.version)
    yield ['is of another version', ...['1', '3', '4'].map((version) => text.replace(/(?<=^.{14})./, version))];
  if (name === 'ip' && options.version) yield ['is of another version', '192.0.2.1', '2001:db8::1'];
  if (name !== 'email' && name !== 'domain') return;
  if (options.tlds)
    yield ['has another top-level domain', ...['org', 'net', 'com'].map((end) => text.replace(/\w+$/, end))];
  if (options.maxDomainSegments)
    yield [
      'has too many parts in its domain',
      text.replace(/[^@]*$/, `${'a.'.repeat(Number(options.maxDomainSegments))}$&`),
    ];
}

function wordsFor({ name, args, alone }: OwnRule): string {
  const [pattern] = alone.type === 'string' ? alone.patterns : [];
  if (pattern) return `${pattern.invert ? 'matches' : 'does not match'} ${oneLine(pattern.regex)}`;
  if (name === 'unique') return `has a duplicate${typeof args.comparator === 'string' ? ` ${args.comparator}` : ''}`;
  const shown = [args.base, args.limit, args.date, args.n, args.direction, args.description].find(
    (arg) => arg !== undefined,
  );
  return `breaks ${name}(${shown === undefined ? '' : isPrimitive(shown) ? oneLine(shown) : shown})`;
}

const SIDES = { length: ['is too short for', 'is too long for'], size: ['is too low for', 'is too high for'] };

export function* ruleBreaches(bench: Workbench, site: Site): Iterable<Breach> {
  const alternatives = site.optionOf?.spec;
  const peers = alternatives?.type === 'alternatives' && alternatives.match === 'all' ? branchesOf(alternatives) : [];
  for (const own of rulesOf(site.spec)) {
    const { alone, without } = own;
    // Where every alternative has to match, the others should go on matching.
    const rule = { ...own, without: peers.filter((peer) => peer !== site.declared).reduce(meet, without) };
    const type = codeOf(site.spec, rule);
    const limits = hasSize(alone) ? limitsAt(bench, site, alone) : [];
    const counted = hasLength(alone.type);
    for (const limit of limits) {
      // No length is below zero, and an empty string is refused before any rule.
      if (counted && limit.inwards === 1 && limit.at <= (alone.type === 'string' ? 1 : 0)) continue;
      const side = SIDES[counted ? 'length' : 'size'][limit.inwards === 1 ? 0 : 1];
      yield { type, without, what: `${side} ${limit.name}`, parts: () => past(bench, site, rule, limit) };
    }
    if (limits.length > 0) continue;
    yield { type, without, what: wordsFor(rule), parts: () => candidates(bench, site, rule) };
    for (const [what, ...parts] of otherMisses(site, rule))
      yield { type, without, what, parts: () => parts, hopeful: true };
  }
}

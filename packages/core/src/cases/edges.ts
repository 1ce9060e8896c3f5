// The valid values worth trying at one site.

import { settingsOf } from '../spec/internals.ts';
import type { ArraySpec, ObjectSpec, StringSpec } from '../spec/types.ts';
import { once } from '../util/memo.ts';
import { oneLine } from '../util/print.ts';
import { copy, type Dictionary, isPlainObject } from '../util/values.ts';
import { isDeclaredKey, isKey, isMade, itemAt, type Site } from './site.ts';
import { between, hasSize, type Limit, limitsAt, limitsIn, nearest, patternLengths, reversed, sized } from './sizes.ts';
import { awkward, swapCase } from './texts.ts';
import { optionsAt, placesOf } from './walk.ts';
import { type Workbench, withItem, withPart } from './workbench.ts';

export interface Edge {
  /** What is true of the site, as in "age is at min 18". */
  readonly what: string;
  /** The first that makes a valid whole is taken. */
  parts(): Iterable<unknown>;
  /** The schema does not promise that there is such a value, so none is missed if there is not. */
  readonly hopeful?: boolean;
  /** Only there to reach a part of the schema, which any other case inside that part does too. */
  readonly entrance?: boolean;
  /** Set where the edge is only that a value is there, or is not. */
  readonly presence?: 'present' | 'absent';
}

const listFormat = once(() => new Intl.ListFormat('en-GB'));
const given = (what: string, ...parts: unknown[]): Edge => ({ what, parts: () => parts });
const hoped = (what: string, ...parts: unknown[]): Edge => ({ ...given(what, ...parts), hopeful: true });

function* listed(bench: Workbench, site: Site): Iterable<Edge> {
  const { spec } = site;
  for (const literal of spec.allowed.literals) yield given(`is ${oneLine(literal)}`, copy(literal));
  for (const reference of spec.allowed.references) {
    const parts = bench.referenced(site, reference).filter((part) => part !== undefined);
    yield given(`is ${reference.list ? 'in ' : ''}${reference.source}`, ...parts);
  }
  if (spec.only || spec.type !== 'boolean') return;
  for (const value of [true, false, ...spec.spellings]) yield hoped(`is ${oneLine(value)}`, value);
}

function atLimit(bench: Workbench, site: Site, limit: Limit, where = 'at'): Edge {
  return { what: `is ${where} ${limit.name}`, parts: () => nearest(bench, site, site.spec, limit) };
}

/** Both sides of what other keys' conditions ask of this value. */
function* thresholds(bench: Workbench, site: Site): Iterable<Edge> {
  for (const test of site.spec.only ? [] : site.tests) {
    for (const literal of test.only ? test.allowed.literals : []) yield hoped(`is ${oneLine(literal)}`, copy(literal));
    for (const limit of test.type === site.spec.type ? limitsIn(test, test.range) : []) {
      yield { ...atLimit(bench, site, limit, "at a condition's"), hopeful: true };
      yield { ...atLimit(bench, site, reversed(limit), "just past a condition's"), hopeful: true };
    }
  }
}

const LEFT_OUT: Edge = { ...given('is left out', undefined), presence: 'absent' };

function* presenceEdges(bench: Workbench, site: Site): Iterable<Edge> {
  const { spec, declared, value } = site;
  const required = spec.presence === 'required' || (declared.type === 'link' && declared.presence === 'required');
  if (isDeclaredKey(site) && !required) yield LEFT_OUT;
  if (isMade(site) && !(isKey(site) && (!required || site.turns.length > 0))) return;
  const parts = () => (isMade(site) ? [value] : bench.draws(site, declared, 3));
  yield { what: 'is there', parts, entrance: true, presence: 'present' };
}

/** Each of some alternatives, and each kind of an array's items. */
function* optionEdges(bench: Workbench, site: Site): Iterable<Edge> {
  const { spec, value } = site;
  for (const option of spec.type === 'alternatives' ? optionsAt(bench, site) : []) {
    const what = `is alternative ${(placesOf(spec).get(option.spec) as number) + 1}`;
    yield { what, parts: () => bench.draws(site, option.spec, 8), entrance: true, hopeful: true };
  }
  if (spec.type !== 'array' || !Array.isArray(value) || spec.items.length < 2) return;
  for (const [i, item] of spec.items.entries()) {
    const parts = () => [...bench.draws(itemAt(site, value.length), item, 2)].flatMap((part) => withItem(value, part));
    yield { what: `has an item of kind ${i + 1}`, parts, entrance: true, hopeful: true };
  }
}

/** The edges that may lead to other parts of the schema: a key that is there or not, a listed value, an option. */
export function* choicesAt(bench: Workbench, site: Site): Iterable<Edge> {
  if (site.spec.presence === 'forbidden') return yield { ...LEFT_OUT, entrance: true };
  yield* presenceEdges(bench, site);
  if (site.recursive) return;
  yield* listed(bench, site);
  yield* thresholds(bench, site);
  if (isMade(site) && !site.spec.only) yield* optionEdges(bench, site);
}

function* textLengthEdges(bench: Workbench, site: Site, spec: StringSpec): Iterable<Edge> {
  const ofLength = (what: string, length: number): Edge => ({
    what,
    parts: () => [sized(bench, site, spec, between(length, length))],
    hopeful: true,
  });
  if (spec.emptyAllowed) yield hoped('is empty', '');
  if (spec.range.min < 1 && spec.formats.length + spec.patterns.length === 0) yield ofLength('has one character', 1);
  const [shortest, longest] = patternLengths(spec);
  for (const length of shortest < longest && longest < Infinity ? [shortest, longest].filter(Boolean) : [])
    yield ofLength(`is as ${length === shortest ? 'short' : 'long'} as its pattern allows`, length);
}

/** Forms of a text that Joi converts back to a valid one. */
function* textConversionEdges(spec: StringSpec, text: string): Iterable<Edge> {
  if (spec.trim) yield hoped('needs trimming', ` ${text} `);
  if (spec.casing && swapCase(text) !== text) yield hoped('is in the other case', swapCase(text));
  if (settingsOf(spec.schema).truncates && spec.range.max < 1e6)
    yield hoped('needs truncating', text.padEnd(spec.range.max + 1, text));
}

function* textEdges(bench: Workbench, site: Site, spec: StringSpec, text: string): Iterable<Edge> {
  const [literal] = spec.allowed.literals.filter((value) => typeof value === 'string');
  if (spec.insensitive && spec.only && literal) yield hoped(`is ${oneLine(swapCase(literal))}`, swapCase(literal));
  if (spec.only) return;
  yield* textLengthEdges(bench, site, spec);
  const found = awkward(text, (candidate) => bench.takes(site, candidate));
  if (found.names.length > 0) yield hoped(`has ${listFormat().format(found.names)}`, found.text);
  if (spec.preferences.joi.convert) yield* textConversionEdges(spec, text);
}

function* limitEdges(bench: Workbench, site: Site): Iterable<Edge> {
  const { spec } = site;
  for (const limit of hasSize(spec) && !spec.only ? limitsAt(bench, site, spec) : []) {
    const isEmptyText = spec.type === 'string' && limit.at < 1;
    if (!isEmptyText) yield atLimit(bench, site, limit);
  }
}

function* arrayEdges(spec: ArraySpec, items: readonly unknown[]): Iterable<Edge> {
  if (spec.range.min <= 0) yield hoped('is empty', []);
  if (spec.single) yield hoped('is a single item', ...items.filter((item) => !Array.isArray(item)));
  if (spec.sparse) yield hoped('has a hole', ...withItem(items, undefined));
  if (spec.sort && items.length > 1) yield hoped('needs sorting', items.toReversed());
  for (const [i, { presence }] of spec.ordered.entries()) {
    if (presence !== 'required' && i > 0) yield hoped(`ends before item ${i}`, items.slice(0, i));
  }
}

function* objectEdges(spec: ObjectSpec, object: Dictionary): Iterable<Edge> {
  if (spec.open) yield hoped('has an unknown key', { ...object, unknownKey: 'text' });
  for (const { from, to } of spec.renames) {
    if (typeof from !== 'string' || to === undefined || object[to] === undefined) continue;
    yield hoped(`has ${from} for ${to}`, withPart({ ...object, [from]: object[to] }, [to], undefined));
  }
}

/** The edges of a value itself: its bounds, awkward text, and forms that Joi has to convert. */
export function* edgesAt(bench: Workbench, site: Site): Iterable<Edge> {
  const { spec, value } = site;
  if (!isMade(site) || site.recursive) return;
  yield* limitEdges(bench, site);
  if (spec.type === 'string' && typeof value === 'string') yield* textEdges(bench, site, spec, value);
  if (spec.empties && isKey(site))
    yield hoped('counts as empty', ...['', null].filter((blank) => bench.judge(site, spec, blank).value === undefined));
  if (spec.only) return;
  if (spec.type === 'array' && Array.isArray(value)) yield* arrayEdges(spec, value);
  if (spec.type === 'object' && isPlainObject(value)) yield* objectEdges(spec, value);
}

// Keeps Joi from running one of the user's patterns on a text that would stall it, and from following links in a circle.
import { harmlessLength, wouldStall } from '../regex/stall.ts';
import { cached } from '../util/memo.ts';
import { oneLine } from '../util/print.ts';
import { type Definition, isLiveSchema, type JoiWhen, type Schema } from './internals.ts';

/** Texts that are made without a length to meet are shorter than this. */
const EVERYDAY_LENGTH = 250;

const inCondition = ({ is, then, otherwise, schema, concat, switch: cases = [] }: JoiWhen): unknown[] => [
  ...[is, then, otherwise, schema, concat],
  ...cases.flatMap(inCondition),
];

/** Everything in a schema that may be a pattern or another schema. */
function partsOf({ _rules: rules, _flags: flags, $_terms: terms }: Schema): unknown[] {
  return [
    flags.empty,
    rules.map(({ args }) => args?.regex ?? args?.schema),
    terms.keys?.map(({ schema }) => schema),
    terms.patterns?.flatMap(({ regex, schema, rule, matches }) => [regex, schema, rule, matches]),
    terms.renames?.map(({ from }) => from),
    terms.replacements?.map(({ pattern }) => pattern),
    [...(terms.whens ?? []), ...(terms.matches ?? [])].flatMap(inCondition),
    ...[terms.items, terms.ordered, terms.shared],
  ].flat();
}

const known = new WeakMap<Schema, readonly RegExp[]>();

/** The patterns anywhere in a schema that have a choice to make. */
function patternsIn(schema: Schema): readonly RegExp[] {
  const within = (part: unknown): readonly RegExp[] => {
    if (isLiveSchema(part)) return patternsIn(part);
    const { source } = Object(part) as Partial<RegExp>;
    return typeof source === 'string' && /[*+?,|]/.test(source) ? [part as RegExp] : [];
  };
  return known.get(schema) ?? cached(known, schema, () => [...new Set(partsOf(schema).flatMap(within))]);
}

/** Whether an everyday text that was made for something else could stall one of a schema's patterns. */
export function mayStall(schema: Schema): boolean {
  return patternsIn(schema).some((regex) => harmlessLength(regex) < EVERYDAY_LENGTH);
}

function guardedExec(this: RegExp, text: string): RegExpExecArray | null {
  // A replacement comes back for each match. Simulating the whole text each time would take the square of its length.
  const goesOn = this.global && this.lastIndex > 0;
  if (!goesOn && wouldStall(this, text))
    throw new Error(`the pattern ${oneLine(this)} would backtrack for too long on it`);
  return Object.getPrototypeOf(this).exec.call(this, text);
}

const knownLinks = new WeakMap<Schema, readonly Definition[]>();

/** The types of the links anywhere in a schema. Joi copies a link when it merges conditions, but not its type. */
function linkTypesIn(schema: Schema): readonly Definition[] {
  const within = (part: unknown): readonly Definition[] => (isLiveSchema(part) ? linkTypesIn(part) : []);
  const own = (): Definition[] => (schema.$_terms.link ? [schema._definition] : []);
  return (
    knownLinks.get(schema) ??
    cached(knownLinks, schema, () => [...new Set([...own(), ...partsOf(schema).flatMap(within)])])
  );
}

type Follow = (value: unknown, helpers: { readonly schema: Schema }) => unknown;

/** Joi would go round until its stack is full, and then try each other alternative at every level. */
function refusingCircles(follow: Follow): Follow {
  let last: { value: unknown; links: readonly unknown[] } | undefined;
  return function (this: unknown, value, helpers) {
    const outer = last;
    const { $_terms: terms, _flags: flags } = helpers.schema;
    const [link, links] = [terms.link?.[0], outer && Object.is(outer.value, value) ? outer.links : []];
    if (links.filter((one) => one === link).length > Number(flags.maxRecursion ?? 0) + 1)
      throw new Error('its links lead in a circle, without a key or an item on the way');
    last = { value, links: [...links, link] };
    try {
      return follow.call(this, value, helpers);
    } finally {
      last = outer;
    }
  };
}

function withLinkGuard<T>([type, ...others]: readonly Definition[], validate: () => T): T {
  if (!type) return validate();
  const follow = type.validate as Follow;
  Reflect.set(type, 'validate', refusingCircles(follow));
  try {
    return withLinkGuard(others, validate);
  } finally {
    Reflect.set(type, 'validate', follow);
  }
}

/**
 * Runs a validation, which throws where it would stall. Every use of a pattern goes through its `exec`, so each gets
 * its own for that long. A copy of the schema would not do, as links and custom rules know the original.
 */
export function withStallGuard<T>(schema: Schema, validate: () => T): T {
  const all = patternsIn(schema);
  if (all.length === 0) return withLinkGuard(linkTypesIn(schema), validate);
  const guarded = all.filter((regex) => !Object.hasOwn(regex, 'exec') && Reflect.set(regex, 'exec', guardedExec));
  try {
    return withLinkGuard(linkTypesIn(schema), validate);
  } finally {
    for (const regex of guarded) Reflect.deleteProperty(regex, 'exec');
  }
}

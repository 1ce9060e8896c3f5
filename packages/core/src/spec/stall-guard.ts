// Keeps Joi from running one of the user's patterns on a text that would stall it.
import { harmlessLength, wouldStall } from '../regex/stall.ts';
import { cached } from '../util/memo.ts';
import { oneLine } from '../util/print.ts';
import { isLiveSchema, type JoiWhen, type Schema } from './internals.ts';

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
  // A replacement comes back for each match. Rehearsing the whole text each time would take the square of its length.
  const goesOn = this.global && this.lastIndex > 0;
  if (!goesOn && wouldStall(this, text))
    throw new Error(`the pattern ${oneLine(this)} would backtrack for too long on it`);
  return Object.getPrototypeOf(this).exec.call(this, text);
}

/**
 * Runs a validation, which throws where it would stall. Every use of a pattern goes through its `exec`, so each gets
 * its own for that long. A copy of the schema would not do, as links and custom rules know the original.
 */
export function withStallGuard<T>(schema: Schema, validate: () => T): T {
  const all = patternsIn(schema);
  if (all.length === 0) return validate();
  const guarded = all.filter((regex) => !Object.hasOwn(regex, 'exec') && Reflect.set(regex, 'exec', guardedExec));
  try {
    return validate();
  } finally {
    for (const regex of guarded) Reflect.deleteProperty(regex, 'exec');
  }
}

import type { Seed } from './random/seed.ts';
import { formatPath, type Path } from './util/values.ts';

/**
 * Why no value was made: the rules provably exclude each other, the search ran out, the value would be past a size
 * limit, or a generator or an override of yours broke the schema.
 */
export type FailureKind = 'contradiction' | 'search' | 'limit' | 'generator' | 'override';

export interface FailureDetails {
  readonly kind: FailureKind;
  readonly path: Path;
  readonly rule?: string | undefined;
  readonly reason: string;
}

const WORDING: Record<FailureKind, (place: string, key: string | undefined) => [string, string]> = {
  contradiction: (place) => [`No value can satisfy ${place}`, 'Change the schema.'],
  search: (place, key) => [
    `The search for a value for ${place} ran out`,
    `A valid value may still exist. Give the schema an .example(), or say how to make one: .meta({ generate: ({ random }) => … }) on the schema${key ? `, or { generators: { ${key}: ({ random }) => … } } in the options` : ''}.`,
  ],
  limit: (place) => [
    `The value for ${place} is past a size limit`,
    'Make the schema smaller, or raise the limit with the `limits` option.',
  ],
  generator: (place) => [
    `The generator for ${place} made no valid value`,
    'Make it return values that the schema accepts.',
  ],
  override: (place) => [
    `The overrides make ${place === 'the schema' ? 'the value' : place} invalid`,
    'Change them, or pass { allowInvalid: true } if that is meant.',
  ],
};

/** Thrown in place of a value that the schema would reject. */
export class GenerationError extends Error {
  override readonly name = 'GenerationError';
  readonly kind: FailureKind;
  /** Where in the value, as in Joi's error details. */
  readonly path: Path;
  /** Joi's code for the rule in the way, such as `number.min`. */
  readonly rule: string | undefined;
  /** Pass it as `seed` to get the same error again. */
  readonly seed: Seed;
  /** The message without the seed. */
  readonly summary: string;

  constructor({ kind, path, rule, reason }: FailureDetails, seed: Seed) {
    const shown = path.length > 12 ? `${formatPath(path.slice(0, 12))}…` : formatPath(path);
    const key = path.findLast((part) => typeof part === 'string') ?? /^(?!any\.)\w+(?=\.)/.exec(rule ?? '')?.[0];
    const [problem, cure] = WORDING[kind](
      shown ? `"${shown}"` : 'the schema',
      key === undefined || /^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key),
    );
    const summary = `${problem}: ${reason}${rule ? ` (${rule})` : ''}. ${cure}`;
    super(`${summary} Seed: ${JSON.stringify(seed)}.`);
    this.summary = summary;
    this.kind = kind;
    this.path = path;
    this.rule = rule;
    this.seed = seed;
  }

  /** The ESM and the CommonJS build may both be loaded, and each has its own class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (
      typeof value === 'object' && value !== null && (value as Error).name === 'GenerationError' && 'seed' in value
    );
  }
}

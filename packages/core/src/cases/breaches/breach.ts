import type { Spec } from '../../spec/types.ts';

/** One way to break the schema at a site. */
export interface Breach {
  /** Joi's code for it. */
  readonly type: string;
  /** What is true of the site, as in "age is below min 18". */
  readonly what: string;
  /** Candidates. Joi decides which of them break what they are meant to. */
  parts(): Iterable<unknown>;
  /** The codes that count, where Joi has more than one for it. */
  readonly codes?: RegExp;
  /** One of several ways to break a rule, so none is missed if it does not work. */
  readonly hopeful?: boolean;
  /** The spec without the rule. A candidate counts if the rule makes the difference, whatever its code. */
  readonly without?: Spec;
}

export const breach = (type: string, what: string, ...parts: unknown[]): Breach => ({ type, what, parts: () => parts });

/** Values of many types. */
export const STRANGERS: readonly unknown[] = [
  42,
  'text',
  true,
  [],
  {},
  null,
  -1.5,
  ['text'],
  { unknownKey: 42 },
  [[{}]],
];

// What a schema says of itself in so many words, for documents.
import { isLiveSchema, namesOfSchema, type Rule, type Schema } from './internals.ts';
import { read } from './read/index.ts';
import type { Spec } from './types.ts';

export interface StatedRule extends Pick<Rule, 'name'> {
  readonly args: NonNullable<Rule['args']>;
  /** Whether it is one of Joi's own, and whether an argument is a reference. */
  readonly isBuiltIn: boolean;
  readonly refers: boolean;
}

export interface SchemaOutline {
  readonly rules: readonly StatedRule[];
  /** Its label, its id and its `className`. */
  readonly names: readonly string[];
  readonly description: string | undefined;
  /** The values that count as missing. */
  readonly empty: Spec | undefined;
  readonly truncates: boolean;
}

export function outlineOf({ schema, type, preferences, inherited }: Spec): SchemaOutline {
  const builtIn =
    (inherited.toolkit.definitions as Record<string, Schema['_definition'] | undefined>)[type]?.rules ?? {};
  const { description, empty, truncate } = schema._flags;
  const rules = schema._rules
    .filter(({ warn, name, args }) => !warn && name !== 'warning' && args?.enabled !== false)
    .map(({ name, args = {} }) => ({
      name,
      args,
      isBuiltIn:
        name !== 'custom' && name in builtIn && builtIn[name]?.validate === schema._definition.rules[name]?.validate,
      refers: Object.values(args).some((arg) => !isLiveSchema(arg) && typeof Object(arg).resolve === 'function'),
    }));
  return {
    rules,
    names: namesOfSchema(schema),
    description: description as string | undefined,
    empty: empty ? read(empty as Schema, preferences) : undefined,
    truncates: truncate === true,
  };
}

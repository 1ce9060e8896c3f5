import type Joi from 'joi';
import { cached } from '../util/memo.ts';
import { type Definition, type JoiPreferences, live, SCHEMA, type Schema, type State } from './internals.ts';

export const BASE_TYPES = [
  'function',
  'object',
  'string',
  'number',
  'boolean',
  'date',
  'binary',
  'symbol',
  'array',
  'alternatives',
  'link',
  'any',
] as const;
export type BaseType = (typeof BASE_TYPES)[number];

/** What is needed from one copy of Joi. Two copies cannot be mixed, so each schema is served by its own. */
export interface Toolkit {
  /** That Joi with its built-in types as they came, without extensions or defaults. */
  readonly root: Joi.Root;
  readonly definitions: Readonly<Record<BaseType, Definition>>;
  readonly preferences: JoiPreferences;
  /** The state of a real validation, as a model for others. */
  readonly state: State;
  /** Whether constructions are tested against this version. With any other, Joi checks every value. */
  readonly tested: boolean;
}

const toolkits = new WeakMap<object, Toolkit>();

export function toolkitOf(schema: Schema): Toolkit {
  return cached(toolkits, schema[SCHEMA].compile, () => {
    const root = plainRoot(schema.$_root);
    // Joi's build for browsers has no binary type.
    const definitions = Object.fromEntries(
      BASE_TYPES.filter((type) => type in root).map((type) => [type, live(root[type as 'any']())._definition]),
    );
    const { value: helpers } = root.custom((_, given) => given).validate(0);
    return {
      root,
      definitions: definitions as Toolkit['definitions'],
      preferences: { ...helpers.prefs, externals: false, cache: false },
      state: helpers.state,
      tested: /^(17\.13|18)\./.test(schema[SCHEMA].version),
    };
  });
}

/**
 * An extended root has replaced the built-in types, and keeps no link to them. But `extend` begins by asserting its
 * arguments against a schema of Joi's own, and that schema knows the plain root.
 */
function plainRoot(root: Joi.Root): Joi.Root {
  // That takes Joi some milliseconds. The makers of the built-in types are known by this check of theirs.
  if (BASE_TYPES.every((type) => !(type in root) || String(root[type]).includes('does not allow arguments')))
    return root;
  let plain = root;
  const spy = {
    ...root,
    assert(_: unknown, own: Schema): void {
      plain = own.$_root;
    },
  };
  root.extend.call(spy, { type: 'joinery' });
  return plain;
}

/** The built-in type that a schema is, or extends: extensions inherit their base's rule objects. */
export function baseTypeOf(schema: Schema, { definitions }: Toolkit): BaseType {
  const own = schema._definition;
  if (definitions[schema.type as BaseType] === own) return schema.type as BaseType;
  const inherits = (type: BaseType): boolean =>
    type in definitions &&
    Object.entries(definitions[type].rules).every(
      ([name, rule]) => own.rules[name]?.validate === rule?.validate && name in own.rules,
    );
  return BASE_TYPES.find(inherits) ?? 'any';
}

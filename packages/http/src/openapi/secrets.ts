// Keeps the secrets that a schema holds out of a document.
import {
  type Dictionary,
  isPrimitive,
  reach,
  type Scope,
  type Spec,
  secretsHeldBy,
  withoutPasswords,
} from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import { canBeSecret, isSecretInRequest, isSecretPath, MASK, mapSecrets } from '../secrets.ts';
import { asJson } from './json.ts';

type Path = readonly unknown[];

/** The keys that lead to a schema. What a link leads to also goes by the key that the link names. */
export function pathOf(scope: Scope | undefined): Path {
  if (!scope) return [];
  const linked = scope.schema.$_terms.link?.[0]?.ref.path ?? [];
  return [...pathOf(scope.outer), scope.key, ...(isSecretPath(linked) ? linked : [])].filter(Boolean);
}

const nameOf = (path: Path): string => String(path.findLast((key) => typeof key === 'string'));

/** Whether a key of an example is at a schema's place, whose name may be a pattern such as `/token/`. */
function isNamedAlike(place: Path, path: Path): boolean {
  const isPattern = nameOf(place).startsWith('/');
  return nameOf(place) === nameOf(path) || (isPattern && isSecretPath(path));
}

export const countOf = ({ allowed }: Spec): number => allowed.literals.length + allowed.references.length;

export class Discretion {
  private readonly isOfResponses: boolean;

  constructor(of: 'requests' | 'responses') {
    this.isOfResponses = of === 'responses';
  }

  /** `listed` counts the values that the key may have. The only `code` or `key` that a request may have is a secret. */
  isSecret(path: Path, listed = 0): boolean {
    return listed === 1 && !this.isOfResponses ? isSecretInRequest(path) : isSecretPath(path);
  }

  /** A default, an example or a listed value as JSON, unless there is a secret in it. */
  shown(value: unknown, path: Path, listed = 0): unknown {
    const json = asJson(value);
    const masked = mapSecrets(json, path, () => MASK, { isSecret: (at) => this.isSecret(at, listed) });
    const text = JSON.stringify(json) ?? '';
    const hasLogin = text.includes('://') && withoutPasswords(text) !== text;
    return masked === json && !hasLogin ? json : undefined;
  }

  /** A spec without the secrets that it lists, falls back on or gives as examples. It then takes any value of its type. */
  withoutSecrets(spec: Spec, path: Path): Spec {
    const listed = spec.allowed.literals.length;
    const isShown = (value: unknown): boolean =>
      asJson(value) === undefined || this.shown(value, path, listed) !== undefined;
    const literals = spec.allowed.literals.filter(isShown);
    // The text of an expression may be the value itself.
    const references = spec.allowed.references.filter(
      ({ source }) => !source.refs || (!this.isSecret(path, countOf(spec)) && isShown(String(source))),
    );
    return {
      ...spec,
      only: spec.only && literals.length + references.length === countOf(spec),
      allowed: { literals, references },
      excluded: { ...spec.excluded, literals: spec.excluded.literals.filter(isShown) },
      default: spec.default?.kind === 'value' && !isShown(spec.default.value) ? undefined : spec.default,
      examples: spec.examples.filter(isShown),
    };
  }

  /** Whether a value in an example of a schema is one of its own secrets. Made-up passwords are none. */
  private testFor(schema: Joi.Schema, example: unknown): (value: unknown, path: Path) => boolean {
    const held = secretsHeldBy(schema).filter(({ path }) => this.isSecret(path, 1));
    const textOf = (value: unknown): string => String(asJson(value)).trim().toLowerCase();
    const texts = new Set(held.filter((one) => 'value' in one).map(({ value }) => textOf(value)));
    const isFixedAt = (path: Path): boolean => held.some((one) => !('value' in one) && isNamedAlike(one.path, path));
    const note = (value: unknown): unknown => texts.add(textOf(value)) && value;
    mapSecrets(example, [], note, { isSecret: isFixedAt });
    return (value, path) =>
      (typeof value === 'string' && value.includes('://') && withoutPasswords(value) !== value) ||
      isFixedAt(path) ||
      // Another key may repeat it, by a reference.
      (texts.has(textOf(value)) && (textOf(value).length >= 4 || held.some((one) => isNamedAlike(one.path, path))));
  }

  /** An example with a made-up value or a mask in place of each secret. `make` gives one with or without the schema's own. */
  example(schema: Joi.Schema, make: (usesGiven: boolean) => unknown): unknown {
    const example = make(true);
    const isHeld = this.testFor(schema, example);
    let spare: unknown;
    const cleaned = (value: unknown, path: (string | number)[]): unknown => {
      if (Array.isArray(value)) return value.map((item, i) => cleaned(item, [...path, i]));
      const isBuffer = Object(value).type === 'Buffer' && Array.isArray(Object(value).data);
      if (isBuffer && this.isSecret(path)) return MASK;
      if (!isPrimitive(value))
        return Object.fromEntries(
          Object.entries(value as Dictionary).map(([key, part]) => [key, cleaned(part, [...path, key])]),
        );
      if (!canBeSecret(value) || !isHeld(value, path)) return value;
      spare ??= make(false);
      const other = reach(spare, path);
      return canBeSecret(other) && !isHeld(other, path) ? other : MASK;
    };
    return cleaned(example, []);
  }
}

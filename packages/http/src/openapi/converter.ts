// From a Joi schema to a JSON Schema that takes all that it does. Joi 18 converts each node, whichever Joi made it, and
// what that gets wrong or leaves out is mended here and in the files beside this.
import {
  isCondition,
  isExtended,
  linkTarget,
  live,
  outlineOf,
  read,
  readRoot,
  type Scope,
  type Spec,
} from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import Joi18 from 'joi18';
import type { Components } from './components.ts';
import { branchesOf, conditionInWords } from './conditions.ts';
import { arraySchema, type Inner, objectSchema } from './containers.ts';
import { anyOf, asJson, described, HINT, type Json, NAME } from './json.ts';
import { withListed } from './listed.ts';
import { dateSchema, numberSchema, stringSchema, withRules } from './scalars.ts';
import { countOf, Discretion, pathOf } from './secrets.ts';

function alternativesSchema(spec: Spec & { type: 'alternatives' }, inner: Inner): Json {
  const options = spec.options.flatMap((one) =>
    isCondition(one) ? one.cases.flatMap(({ then, otherwise }) => [then ?? [], otherwise ?? []].flat()) : [one],
  );
  const converted = options.map((one) => inner(one));
  // Each may take more here than under Joi, so `oneOf` could turn down what Joi takes.
  const json = spec.match === 'all' ? { allOf: converted } : anyOf(converted);
  const { description } = withRules(spec, Joi18.any(), () => undefined);
  return described(json, [
    spec.match === 'one' ? 'It has to match exactly one of these.' : undefined,
    description as string | undefined,
  ]);
}

function annotated(json: Json, spec: Spec): Json {
  const fallback = spec.default?.kind === 'value' ? asJson(spec.default.value) : undefined;
  const examples = spec.examples.map(asJson).filter((one) => one !== undefined);
  const own = described({ ...json, description: outlineOf(spec).description }, [
    json.description as string | undefined,
  ]);
  if (own.description === undefined) delete own.description;
  return { ...own, ...(fallback !== undefined && { default: fallback }), ...(examples.length > 0 && { examples }) };
}

export class Converter {
  readonly discretion: Discretion;
  private readonly components: Components;

  constructor(components: Components, of: 'requests' | 'responses') {
    this.discretion = new Discretion(of);
    this.components = components;
  }

  /** `hint` is the name that it gets if it is shared and has none. */
  root(schema: Joi.Schema, preferences: Joi.ValidationOptions | undefined, hint: string): Json {
    return this.convert(readRoot(live(schema), preferences), undefined, undefined, hint);
  }

  convert(given: Spec, outer: Scope | undefined, key: string | undefined, hint: string): Json {
    const scope = { schema: given.schema, key, outer };
    if (given.type === 'conditional') {
      const branches = branchesOf(given)?.map((branch) => this.convert(branch, outer, key, hint));
      return described(branches ? anyOf(branches.filter((one) => !isNothing(one))) : {}, [conditionInWords(given)]);
    }
    const spec = this.discretion.withoutSecrets(given, pathOf(scope));
    // What `allow()` adds may be of any type, so without its secrets the schema has to take them all.
    if (!given.only && countOf(spec) < countOf(given)) return annotated({}, spec);
    if (spec.failover) return annotated({ description: 'Any value that is not valid is replaced.' }, spec);
    const { names, empty } = outlineOf(spec);
    const inner: Inner = (part, name) => this.convert(part, scope, name, name ?? hint);
    const own = spec.presence === 'forbidden' ? undefined : this.ofType(spec, scope, inner, hint);
    const named =
      own && isNamable(spec)
        ? { ...own, [NAME]: names.at(-1), [HINT]: spec.type === 'object' ? hint : undefined }
        : own;
    const listed = named ? [withListed(spec, named)] : [];
    return annotated(anyOf([...listed, ...(empty && spec.presence !== 'required' ? [inner(empty)] : [])]), spec);
  }

  private ofType(spec: Spec, scope: Scope, inner: Inner, hint: string): Json {
    if (spec.type === 'date') return dateSchema(spec);
    if (isExtended(spec))
      return { description: `It has to be a valid ${spec.schema.type}, by the rules of an extension.` };
    switch (spec.type) {
      case 'string':
        return stringSchema(spec, this.discretion.isSecret(pathOf(scope)));
      case 'number':
        return numberSchema(spec);
      case 'boolean':
        return withRules(spec, Joi18.boolean(), () => undefined);
      case 'object':
        return objectSchema(
          spec,
          inner,
          (name, value, listed) => this.discretion.shown(value, [...pathOf(scope), name], listed) !== undefined,
        );
      case 'array':
        return arraySchema(spec, inner);
      case 'alternatives':
        return alternativesSchema(spec, inner);
      case 'link':
        return this.linked(spec, scope, hint);
      case 'binary':
        return {
          ...withRules(spec, Joi18.any(), () => undefined),
          type: ['string', 'object'],
          contentMediaType: 'application/octet-stream',
        };
      default:
        return withRules(spec, Joi18.any(), () => undefined);
    }
  }

  private linked(spec: Spec & { type: 'link' }, scope: Scope, hint: string): Json {
    const target = linkTarget(spec.schema, scope);
    if (!target || spec.merged.length > 0) return { description: 'It has the form of another part of this schema.' };
    const linked = read(target, spec.preferences);
    // As a component it would be shared with places that are no secret.
    if (!isNamable(linked) && this.discretion.isSecret(pathOf(scope)))
      return this.convert(linked, scope, undefined, hint);
    return this.components.referTo(linked, outlineOf(linked).names.at(-1) ?? hint, () =>
      this.convert(linked, scope, undefined, hint),
    );
  }
}

const isNamable = ({ type }: Spec): boolean => type === 'object' || type === 'array' || type === 'alternatives';
const isNothing = (json: Json): boolean => JSON.stringify(json.not) === '{}';

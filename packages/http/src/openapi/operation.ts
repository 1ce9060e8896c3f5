// One route as an operation.
import { STATUS_CODES } from 'node:http';
import { factory } from '@joinery/core';
import {
  capital,
  type Dictionary,
  live,
  type Route,
  readRoot,
  shapesOf,
  singular,
  wordsOf,
} from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import { paramsIn, subjectOf } from '../route.ts';
import { MASK } from '../secrets.ts';
import { MEDIA_TYPES } from '../test/wire.ts';
import { isRequired } from './containers.ts';
import type { Converter } from './converter.ts';
import { asJson, type Json } from './json.ts';

/** Where a document holds a schema. */
export interface Holder extends Dictionary {
  schema: Json;
}

/** OpenAPI has other places for these, and says to ignore them as parameters. */
const OWN_HEADERS = /^(accept|content-type|authorization)$/i;
const PLACES = { params: 'path', query: 'query', headers: 'header' } as const;

const pascal = (text: string): string => wordsOf(text).map(capital).join('');

type Converters = Readonly<Record<'requests' | 'responses', Converter>>;

export class OperationWriter {
  /** Every place that has a schema, so that shared ones can be named afterwards. */
  readonly holders: Holder[] = [];
  private readonly route: Route;
  private readonly converters: Converters;
  private readonly subject: string;

  constructor(route: Route, converters: Converters) {
    this.route = route;
    this.converters = converters;
    this.subject = singular(subjectOf(route.path) ?? 'value');
  }

  private held(holder: Holder): Holder {
    this.holders.push(holder);
    return holder;
  }

  /** The same in every run. A schema for which no value is found goes without. */
  private exampleOf({ discretion }: Converter, schema: Joi.Schema, preferences?: Joi.ValidationOptions): unknown {
    return discretion.example(schema, (usesGiven) => {
      const chance = { optional: 1, allowed: 0, default: 0, example: Number(usesGiven) };
      try {
        return asJson(factory(schema, { seed: 0, chance, preferences, ...this.subjectFor(schema) }).build());
      } catch {
        return undefined;
      }
    });
  }

  /** A label says more than the path does. */
  private subjectFor(schema: Joi.Schema): { subject?: string } {
    return schema.$_getFlag('label') === undefined && subjectOf(this.route.path) ? { subject: this.subject } : {};
  }

  private parametersIn(part: keyof typeof PLACES): Holder[] {
    const [route, converter] = [this.route, this.converters.requests];
    const schema = route[part];
    const root = schema && readRoot(live(schema), route.preferences);
    const objects = root ? shapesOf(root).filter((shape) => shape.type === 'object') : [];
    const example = Object(schema && this.exampleOf(converter, schema, route.preferences)) as Dictionary;
    const keys = objects
      .flatMap((object) => object.keys)
      .filter(({ spec }) => spec.presence !== 'forbidden' || spec.type === 'conditional');
    const names =
      part === 'params'
        ? paramsIn(route.path)
        : [...new Set(keys.map(({ name }) => name))].filter((name) => part === 'query' || !OWN_HEADERS.test(name));
    return names.map((name) => {
      const [own, ...rivals] = keys.filter((key) => key.name === name).map(({ spec }) => spec);
      const scope = root && { schema: root.schema, key: undefined, outer: undefined };
      const json: Json = own ? {} : { type: 'string' };
      if (own && rivals.length === 0) Object.assign(json, converter.convert(own, scope, name, pascal(name)));
      if (own?.only && Object.keys(json).length === 0) json.type = 'string';
      return this.held({
        ...{ name, in: PLACES[part], description: json.description },
        required:
          part === 'params' ||
          (root?.type === 'object' && own !== undefined && isRequired(own) && root.renames.length === 0),
        ...(own?.type === 'object' && part === 'query' && { style: 'deepObject', explode: true }),
        ...{ schema: json, example: example[name] === MASK ? undefined : example[name] },
      });
    });
  }

  private content(
    converter: Converter,
    schema: Joi.Schema,
    mediaType: string,
    hint: string,
    preferences?: Joi.ValidationOptions,
  ): Dictionary {
    return {
      [mediaType]: this.held({
        schema: converter.root(schema, preferences, hint),
        example: this.exampleOf(converter, schema, preferences),
      }),
    };
  }

  private requestBody(): Dictionary | undefined {
    const { body, bodyType = 'json', files = [], preferences } = this.route;
    const uploads = Object.fromEntries(files.map((name) => [name, { type: 'string', format: 'binary' }]));
    const type = MEDIA_TYPES[bodyType];
    if (!body)
      return files.length > 0
        ? { content: { [type]: { schema: { type: 'object', properties: uploads } } } }
        : undefined;
    const spec = readRoot(live(body), preferences);
    const required = isRequired(spec) || (spec.type === 'object' && spec.keys.some((key) => isRequired(key.spec)));
    const content = this.content(this.converters.requests, body, type, `${pascal(this.subject)}Input`, preferences);
    const { schema } = content[type] as Holder;
    if (files.length > 0) schema.properties = { ...(schema.properties as object), ...uploads };
    return { required, content };
  }

  private responses(): Dictionary {
    const declared = Object.entries(this.route.responses ?? {}).map(([status, schema]) => {
      const description = schema.$_getFlag('description') ?? STATUS_CODES[status] ?? 'Another response';
      const hint = /^[45]/.test(status) ? 'Problem' : pascal(this.subject);
      return [
        status,
        {
          description,
          ...(!/^[23]04$/.test(status) && {
            content: this.content(this.converters.responses, schema, MEDIA_TYPES.json, hint),
          }),
        },
      ];
    });
    return declared.length > 0
      ? Object.fromEntries(declared)
      : { default: { description: 'The service does not declare its responses.' } };
  }

  operation(): Dictionary {
    const { summary, description, tags } = this.route;
    const parameters = (['params', 'query', 'headers'] as const).flatMap((part) => this.parametersIn(part));
    return {
      summary,
      description,
      tags,
      parameters: parameters.length > 0 ? parameters : undefined,
      requestBody: this.requestBody(),
      responses: this.responses(),
    };
  }
}

// What `contract()` takes, and how `routesOf` reads that from its middleware. This is production code: it imports no more than Joi.
import type Joi from 'joi';

type SchemaOrKeys = Joi.Schema | Joi.SchemaMap;
export type ContractPart = 'params' | 'query' | 'headers' | 'body';

/** A route's parts and responses. Each is a Joi schema, or a plain object of them. */
export interface Contract {
  readonly params?: SchemaOrKeys | undefined;
  readonly query?: SchemaOrKeys | undefined;
  /** By their names in lower case. Other headers are allowed. */
  readonly headers?: SchemaOrKeys | undefined;
  readonly body?: SchemaOrKeys | undefined;
  /** By status, by class such as `'2XX'`, or as `default`. A status that is not here is not checked. */
  readonly responses?: Readonly<Record<string, SchemaOrKeys>> | undefined;
  /** One line, for the OpenAPI document. */
  readonly summary?: string | undefined;
  /** More about the route, for the OpenAPI document. */
  readonly description?: string | undefined;
  /** The groups that the OpenAPI document lists it under. */
  readonly tags?: readonly string[] | undefined;
}

/** One thing that is wrong with a request or a response. */
export interface Problem {
  /** The part that it is in. */
  readonly in: ContractPart | 'response';
  readonly path: readonly (string | number)[];
  /** Joi's code, such as `number.max`. A list that was cut short ends with `problems.more`. */
  readonly type: string;
  readonly message: string;
}

/** A response that broke its schema. It has nothing of the body itself. */
export interface BadResponse {
  readonly method: string;
  readonly path: string;
  readonly status: number;
  readonly problems: readonly Problem[];
}

/** How a contract is enforced. */
export interface ContractOptions {
  /** With `'report'`, a response that breaks its schema is sent all the same, less what the schema strips. The default is `'fail'`, which answers 500. */
  readonly badResponse?: 'fail' | 'report' | undefined;
  /** Is told of each such response, under either setting. The default logs it with `console.error`. */
  readonly report?: ((response: BadResponse) => void) | undefined;
  /** Joi's preferences for the request's parts, such as `{ stripUnknown: true }`. */
  readonly preferences?: Joi.ValidationOptions | undefined;
}

export interface Declared {
  readonly parts: readonly {
    readonly part: ContractPart;
    readonly schema: Joi.Schema;
    readonly preferences: Joi.ValidationOptions | undefined;
  }[];
  readonly route: Pick<Contract, 'summary' | 'description' | 'tags'> & {
    readonly responses?: Record<string, Joi.Schema>;
  };
}

/** It is the same in every copy of this package. */
export const CONTRACT: unique symbol = Symbol.for('joinery.contract');

/** If a middleware is a contract, gives a route what that says of it, and returns the schemas of the request's parts. */
export function contractIn(middleware: object, route: object): Declared['parts'][number][] | undefined {
  const declared = (middleware as { [CONTRACT]?: Declared })[CONTRACT];
  if (!declared) return undefined;
  Object.assign(route, declared.route);
  return [...declared.parts];
}

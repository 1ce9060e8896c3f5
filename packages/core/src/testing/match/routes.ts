// The matcher for route tests, and their options. The tests themselves are in @joinery/http, which need not be installed.
import type Joi from 'joi';
import type { Seed } from '../../random/seed.ts';
import type { SchemaLike } from '../../spec/schema.ts';
import type { MatcherResult } from './matchers.ts';

/** One route of a service, as plain data. */
export interface Route<Schema = Joi.Schema> {
  /** In capitals, such as `'POST'`. */
  method: string;
  /** With parameters in braces, such as `'/users/{id}'`. */
  path: string;
  params?: Schema | undefined;
  query?: Schema | undefined;
  headers?: Schema | undefined;
  body?: Schema | undefined;
  /** How the body is sent. The default is JSON. */
  bodyType?: 'json' | 'form' | 'multipart' | undefined;
  /** In a multipart body, the names of the fields that are files. */
  files?: readonly string[] | undefined;
  /** The schemas of the responses' bodies, by status, by class such as `'2XX'`, or as `default`. */
  responses?: Record<string, Schema> | undefined;
  /** Joi's preferences for the request's parts. */
  preferences?: Joi.ValidationOptions | undefined;
  summary?: string | undefined;
  description?: string | undefined;
  tags?: readonly string[] | undefined;
  /** Set by `routesOf` where it found no schema for any part of the request. */
  noSchema?: true | undefined;
}

/** A request of an actor that is logging in. */
export interface ActorRequest {
  readonly method?: string | undefined;
  readonly path: string;
  readonly query?: Readonly<Record<string, unknown>> | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** It is sent as JSON, or as a form if the `content-type` says so. */
  readonly body?: unknown;
}

export interface ActorResponse<Body = Record<string, unknown>> {
  readonly status: number;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** Parsed, if it is JSON. */
  readonly body: Body;
}

/** Sends a request to the service under test. */
export interface Send {
  <Body = Record<string, unknown>>(request: ActorRequest): Promise<ActorResponse<Body>>;
  <Body = Record<string, unknown>>(
    method: string,
    path: string,
    more?: Omit<ActorRequest, 'method' | 'path'>,
  ): Promise<ActorResponse<Body>>;
}

export interface Login {
  /** What each of the actor's requests has, such as `authorization`. `cookie` may be a response's `set-cookie`. */
  readonly headers: Readonly<Record<string, string | readonly string[] | undefined>>;
}

/** Somebody who uses the service: their headers, or a function that signs up or logs in to get them. */
export type Actor = Login | ((send: Send) => Login | Promise<Login>);

/** The options of `testRoutes` and `toPassRouteTests`. */
export interface RouteTestOptions {
  /** The routes to test, in place of those that `routesOf` finds. */
  readonly routes?: readonly Route<SchemaLike>[] | undefined;
  /** By name. Each route is tried with each actor in turn, and last with none. */
  readonly actors?: Readonly<Record<string, Actor>> | undefined;
  /** By the name of a parameter or a key, a value that exists, or a list of them: `{ userId: [1, 2] }`. */
  readonly values?: Readonly<Record<string, unknown>> | undefined;
  /** Routes to leave alone: `'POST /payments'`, a path with all its methods, a pattern for those texts, or a test. */
  readonly skip?: readonly (string | RegExp)[] | ((route: Route) => boolean) | undefined;
  /** Defaults to `JOINERY_SEED`, and then to a random one. */
  readonly seed?: Seed | undefined;
  /** The milliseconds to wait for one response. The default is 5,000. */
  readonly timeout?: number | undefined;
  /** The milliseconds after which no more cases are sent. The default is 120,000. */
  readonly budget?: number | undefined;
  /** Is called as the run goes on, with how many of its steps are done. */
  readonly onProgress?: ((progress: { readonly done: number; readonly total: number }) => void) | undefined;
  /** Stops the run. */
  readonly signal?: AbortSignal | undefined;
}

interface Tester {
  testRoutes(app: unknown, options: unknown): Promise<{ readonly ok: boolean }>;
  formatReport(report: never): string;
}

/** `toPassRouteTests`, for an adapter that says how to load @joinery/http. */
export function routeMatcher(load: () => unknown): (app: unknown, options?: unknown) => Promise<MatcherResult> {
  return async (app, options) => {
    const loading = (async () => (await load()) as Tester)();
    const tester = await loading.catch((cause: unknown) => {
      throw new Error('toPassRouteTests needs the package @joinery/http. Install it.', { cause });
    });
    const report = await tester.testRoutes(app, options);
    const lead = report.ok ? 'Expected the route tests to fail, but they passed.\n\n' : '';
    return { pass: report.ok, message: () => lead + tester.formatReport(report as never) };
  };
}

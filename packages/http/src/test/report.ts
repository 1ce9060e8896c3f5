import type { Seed } from '@joinery/core';

/** How far the tests came with one route. */
export interface RouteReport {
  readonly method: string;
  readonly path: string;
  /** Whether it answered with success at least once. */
  readonly reached: boolean;
  readonly requests: number;
  /** How many valid requests it refused. That is no failure, as a service has rules beyond its schemas. */
  readonly refused: number;
  /** Whether a schema is known for any part of its request. */
  readonly hasSchema: boolean;
  /** Why it was not reached or not tested in full, or else the first refusal of a valid request. */
  readonly reason?: string;
}

/** One cause of failure, with the smallest request that shows it. */
export interface Failure {
  readonly method: string;
  readonly path: string;
  readonly kind: 'server-error' | 'unhandled-rejection' | 'bad-response' | 'accepted-invalid';
  /** What was special about the request, such as "there is no body". */
  readonly trigger: string;
  /** The error, as far as it is known. */
  readonly message: string;
  /** As it was sent, but with a shell variable in place of each of the actor's headers. */
  readonly request: {
    readonly method: string;
    readonly url: string;
    readonly headers: Readonly<Record<string, string>>;
    readonly body?: unknown;
  };
  /** 0 if there was no answer. */
  readonly status: number;
  /** A curl command. It needs `BASE_URL`, and a variable for each of the actor's headers. */
  readonly replay: string;
}

/** What `testRoutes` found. */
export interface Report {
  /** Whether there is no failure. */
  readonly ok: boolean;
  readonly seed: Seed;
  readonly routes: readonly RouteReport[];
  readonly failures: readonly Failure[];
  /** What else the reader should know, such as that the budget ran out. */
  readonly notes: readonly string[];
}

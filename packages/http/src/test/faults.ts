// The faults of a service that an exchange shows.
import { sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isSameSchema, keySchemas, messageOf, type Route } from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import type { Part } from '../route.ts';
import { forStatus } from '../statuses.ts';
import type { Exchange, Judged } from './client.ts';
import type { Failure } from './report.ts';
import { firstProblem, refusalIn, succeeded } from './verdict.ts';
import { textOf } from './wire.ts';

export interface Fault {
  readonly kind: Failure['kind'];
  readonly message: string;
  /** Where in the service's own code it was thrown, if that is known. */
  readonly place?: string | undefined;
  /** Whether the message is the error's own, and not just what the answer says. */
  readonly isExact: boolean;
  /** Whether it is an error of Joi's, whose message is about the request and not about the cause. */
  readonly isOfJoi?: boolean;
}

export interface Circumstances {
  parseQuery(text: string): unknown;
  /** The part that may have been made invalid. */
  readonly changed: Part | undefined;
  /** Whether the user gave the route, and so says that its schemas hold whether or not the service asks them. */
  readonly isGiven: boolean;
}

function thrown(kind: Fault['kind'], error: unknown): Fault {
  const frames = String(Object(error).stack)
    .split('\n')
    .filter((line) => /^\s+at .*:\d+/.test(line) && !/node_modules|node:|[\\/]http[\\/]dist[\\/]/.test(line));
  return {
    kind,
    message: messageOf(error),
    place: frames[0]?.trim().replace('file://', '').replace(`${process.cwd()}${sep}`, ''),
    isExact: true,
    isOfJoi: Object(error).isJoi === true,
  };
}

/** Where the service has asked Joi about its response, that verdict stands: it had the context, and the body before JSON. */
function badResponse(route: Route, { answer, body, validations }: Exchange): Fault | undefined {
  const declared = Object.values(route.responses ?? {});
  const asked = validations.filter(({ schema }) => declared.some((one) => isSameSchema(one, schema)));
  const isOfRequest = route.body && asked[0] && isSameSchema(route.body, asked[0].schema);
  const last = asked.slice(isOfRequest ? 1 : 0).at(-1);
  const schema = answer && body !== undefined ? forStatus(route.responses, answer.status) : undefined;
  const error = last ? last.error : schema && firstProblem(schema, body, { convert: true, externals: false });
  return error && { kind: 'bad-response', message: `the response breaks its schema: ${error.message}`, isExact: true };
}

/** The parts as the service's parsers gave them. A form is known only where it is flat, as its parser is not. */
function arrivedParts(
  { draft, wire, answer }: Exchange,
  { parseQuery }: Circumstances,
): Partial<Record<Part, unknown>> {
  const isFlat = !/%5B/.test(wire.payload ?? '');
  const json = draft.bodyType === 'json' && wire.payload !== undefined ? { body: JSON.parse(wire.payload) } : {};
  return {
    params: Object.fromEntries(Object.entries(draft.params).map(([name, value]) => [name, textOf(value)])),
    query: parseQuery(wire.url.split('?')[1] ?? ''),
    headers: Object.fromEntries(Object.entries(wire.headers).map(([name, value]) => [name, value.trim()])),
    ...(draft.bodyType === 'form' && isFlat && wire.payload ? { body: parseQuery(wire.payload) } : json),
    ...answer?.arrived,
  };
}

/** Whether the service asked Joi about this part: by its schema, by one that holds that, or with the very value. */
function isAbout({ schema, value }: Judged, own: Joi.Schema, part: Part, arrived: unknown): boolean {
  const wanted = [...keySchemas(own).keys()];
  const isAlike = (one: Joi.Schema | undefined): boolean =>
    one !== undefined && wanted.length > 0 && wanted.every((key) => keySchemas(one).has(key));
  return (
    schema === own ||
    isAlike(schema) ||
    isAlike(keySchemas(schema).get(part)) ||
    (part === 'body' && isDeepStrictEqual(value, arrived))
  );
}

/**
 * A request may have become valid on its way, through a parser or the service's own middleware. So it is judged as it
 * arrived, and not at all where Joi has accepted it inside the service. Nor is it where the service did not ask Joi about
 * the whole part: a schema for one value is often only a test, as of whether an id is a slug.
 */
function acceptedInvalid(route: Route, exchange: Exchange, around: Circumstances, changed: Part): Fault | undefined {
  const [schema, arrived] = [route[changed], arrivedParts(exchange, around)];
  const { answer, body, validations } = exchange;
  if (!schema || !answer || answer.status >= 300 || !succeeded(exchange) || !(changed in arrived)) return undefined;
  const context = { ...arrived, payload: arrived.body };
  const error = firstProblem(schema, arrived[changed], {
    ...route.preferences,
    context,
    ...(changed === 'headers' && { allowUnknown: true }),
  });
  const isResponse = ({ schema: one }: Judged): boolean =>
    !isSameSchema(one, schema) && Object.values(route.responses ?? {}).some((own) => isSameSchema(own, one));
  const asked = error
    ? validations.filter((one) => !isResponse(one) && isAbout(one, schema, changed, arrived[changed]))
    : [];
  // A page may show the error, or be what the service answers for any path.
  const isPage =
    body === undefined && String(answer.headers['content-type']).includes('html') && answer.text.includes('<');
  const isShown = asked.some(
    (one) => one.error && answer.text.includes(JSON.stringify(one.error.message).slice(1, -1)),
  );
  const isGuard = around.isGiven || asked.length > 0;
  if (!error || !isGuard || asked.some((one) => !one.error) || isPage || isShown) return undefined;
  return {
    kind: 'accepted-invalid',
    message: `it accepted an invalid ${changed === 'params' ? 'path' : changed}: ${error.message}`,
    isExact: true,
  };
}

/** A refusal without a `return` shows when the handler answers a second time. */
function wentOn({ answer, error }: Exchange): Fault | undefined {
  const isRefusal = answer !== undefined && answer.status >= 400 && answer.status < 500;
  if (!isRefusal || Object(error).code !== 'ERR_HTTP_HEADERS_SENT') return undefined;
  return { ...thrown('accepted-invalid', error), message: 'it refused the request, but went on to handle it' };
}

export function faultsIn(route: Route, exchange: Exchange, around: Circumstances): Fault[] {
  const [{ answer, error, uncaught }, { changed }] = [exchange, around];
  const bad = badResponse(route, exchange);
  const crash =
    error === undefined
      ? { kind: 'server-error' as const, message: refusalIn(exchange), isExact: false }
      : thrown('server-error', error);
  const found = [
    bad ?? ((answer?.status ?? 0) >= 500 ? crash : undefined),
    changed ? acceptedInvalid(route, exchange, around, changed) : undefined,
    wentOn(exchange),
  ];
  return [...found.filter((one) => one !== undefined), ...uncaught.map((one) => thrown('unhandled-rejection', one))];
}

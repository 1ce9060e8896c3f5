// What an exchange shows: success, a refusal, or a fault of the service.
import { sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  type Dictionary,
  isPlainObject,
  isSameSchema,
  keySchemas,
  live,
  messageOf,
  type Route,
  validateAll,
} from '@joinery/core/adapter';
import type Joi from 'joi';
import type { Part } from '../route.ts';
import { forStatus } from '../statuses.ts';
import type { Client, Exchange, Judged } from './client.ts';
import type { Failure } from './report.ts';
import { textOf } from './wire.ts';

export interface Fault {
  readonly kind: Failure['kind'];
  readonly message: string;
  /** Where in the service's own code it was thrown, if that is known. */
  readonly place?: string | undefined;
  /** Whether the message is the error's own, and not just what the answer says. */
  readonly isExact: boolean;
}

/** Some services refuse with 200, and say so in the body. */
function saysNo(body: unknown): boolean {
  if (!isPlainObject(body)) return false;
  const { success, ok, status, statusCode, code, error, errors } = body;
  const isError = (value: unknown): boolean =>
    Boolean(value) && (value === true || Object.keys(Object(value)).length > 0);
  const isBadStatus = (value: unknown): boolean =>
    value === false || /^(error|fail(ed|ure)?|[45]\d\d)$/i.test(String(value));
  const isRecord = 'id' in body || '_id' in body;
  return (
    success === false ||
    ok === false ||
    (!isRecord && (isError(error) || isError(errors) || [status, statusCode, code].some(isBadStatus)))
  );
}

export function succeeded({ answer, body, draft }: Exchange): boolean {
  if (!answer || answer.status >= 400) return false;
  const isToLogin =
    answer.status >= 300 &&
    /log-?in|sign-?in/i.test(String(answer.headers.location)) &&
    !/log-?(in|out)|sign|regist/i.test(draft.path);
  return !isToLogin && !saysNo(body);
}

/** Why a request did not succeed, as far as its answer says. */
export function refusalIn({ answer, body, silence }: Exchange): string {
  if (!answer) return silence ?? '';
  const { message, error, errors, problems } = Object(body) as Dictionary;
  const said =
    body === undefined
      ? answer.text.replace(/<[^>]*>|\s+/g, ' ')
      : textOf(problems ?? errors ?? message ?? error ?? body);
  return `${answer.status} ${said.trim().slice(0, 200)}`.trim();
}

export function firstProblem(
  schema: Joi.Schema,
  value: unknown,
  preferences?: Joi.ValidationOptions,
): Error | undefined {
  try {
    return validateAll(live(schema), value, { ...preferences, abortEarly: true }).error;
  } catch {
    // A rule that throws gives no verdict.
    return undefined;
  }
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
  };
}

/** JSON has no dates and no buffers, so a schema that wants them as they were is not held against it. */
function badResponse(route: Route, { answer, body, validations }: Exchange): Fault | undefined {
  const declared = Object.values(route.responses ?? {});
  const isDeclared = ({ schema }: Judged): boolean => declared.some((one) => isSameSchema(one, schema));
  const schema = answer && body !== undefined ? forStatus(route.responses, answer.status) : undefined;
  const own = schema && firstProblem(schema, body, { convert: true });
  const isOfJson =
    /^(date|binary)\.base$/.test((own as Joi.ValidationError | undefined)?.details?.[0]?.type ?? '') &&
    validations.some((one) => isDeclared(one) && !one.error);
  const error =
    validations.find((one) => isDeclared(one) && one.error && (answer?.status ?? 0) >= 500)?.error ??
    (isOfJson ? undefined : own);
  return error && { kind: 'bad-response', message: `the response breaks its schema: ${error.message}`, isExact: true };
}

/** The parts as the service's parsers gave them. A form is known only where it is flat, as its parser is not. */
function arrivedParts({ draft, wire, answer }: Exchange, client: Client): Partial<Record<Part, unknown>> {
  const isFlat = !/%5B/.test(wire.payload ?? '');
  const json = draft.bodyType === 'json' && wire.payload !== undefined ? { body: JSON.parse(wire.payload) } : {};
  return {
    params: Object.fromEntries(Object.entries(draft.params).map(([name, value]) => [name, textOf(value)])),
    query: client.parseQuery(wire.url.split('?')[1] ?? ''),
    headers: Object.fromEntries(Object.entries(wire.headers).map(([name, value]) => [name, value.trim()])),
    ...(draft.bodyType === 'form' && isFlat && wire.payload ? { body: client.parseQuery(wire.payload) } : json),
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
 * arrived, and not at all where Joi has accepted it inside the service.
 */
function acceptedInvalid(route: Route, exchange: Exchange, client: Client, changed: Part): Fault | undefined {
  const [schema, arrived] = [route[changed], arrivedParts(exchange, client)];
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
  if (!error || asked.some((one) => !one.error) || isPage || isShown) return undefined;
  return {
    kind: 'accepted-invalid',
    message: `it accepted an invalid ${changed === 'params' ? 'path' : changed}: ${error.message}`,
    isExact: true,
  };
}

export function faultsIn(route: Route, exchange: Exchange, client: Client, changed: Part | undefined): Fault[] {
  const { answer, error, uncaught } = exchange;
  const bad = badResponse(route, exchange);
  const crash =
    error === undefined
      ? { kind: 'server-error' as const, message: refusalIn(exchange), isExact: false }
      : thrown('server-error', error);
  const found = [
    bad ?? ((answer?.status ?? 0) >= 500 ? crash : undefined),
    changed ? acceptedInvalid(route, exchange, client, changed) : undefined,
  ];
  return [...found.filter((one) => one !== undefined), ...uncaught.map((one) => thrown('unhandled-rejection', one))];
}

// What an exchange shows: success, or a refusal.
import { type Dictionary, isPlainObject, live, validateAll } from '@joinery/core/adapter/schemas';
import type Joi from 'joi';
import type { Exchange } from './client.ts';
import { textOf } from './wire.ts';

/** Some services refuse with 200, and say so in the body. */
function saysNo(body: unknown): boolean {
  if (!isPlainObject(body)) return false;
  const { success, ok, valid, status, statusCode, code, error, errors } = body;
  const isError = (value: unknown): boolean =>
    Boolean(value) && (value === true || Object.keys(Object(value)).length > 0);
  const isBadStatus = (value: unknown): boolean =>
    value === false || /^(error|fail(ed|ure)?|[45]\d\d)$/i.test(String(value));
  const isRecord = 'id' in body || '_id' in body;
  return (
    [success, ok, valid].includes(false) ||
    (!isRecord && (isError(error) || isError(errors) || [status, statusCode, code].some(isBadStatus)))
  );
}

export function succeeded({ answer, body, draft }: Exchange): boolean {
  if (!answer || answer.status >= 400) return false;
  const isToLogin =
    answer.status >= 300 &&
    /log-?in|sign-?in/i.test(String(answer.headers.location)) &&
    !/log-?(in|out)|sign|regist/i.test(draft.path);
  return !isToLogin && (answer.status === 201 || !saysNo(body));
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

// Joi's errors as problems that may be shown to a client or written to a log.
import type Joi from 'joi';
import type { Problem } from './declared.ts';

const SECRET = /pass|pwd|secret|token|key|auth|cookie|session|signature|credential|otp|pin|code|card|cvv|ssn/i;

/** Some of Joi's messages quote the value, and one lists the allowed values, which may be the secret itself. */
function messageOf({ message, type, path, context }: Joi.ValidationErrorItem, place: Problem['in']): string {
  const isSecret = place === 'headers' || path.some((key) => SECRET.test(String(key)));
  if (isSecret && /^(any\.only|any\.custom|alternatives\.)/.test(type)) return `"${context?.label}" is not valid`;
  const value = context?.value;
  const plain = message.replace(/ with value ".*" (fails to match|matches) /s, ' $1 ');
  return typeof value === 'string' && value.length >= 4 && type !== 'object.unknown'
    ? plain.replaceAll(value, '…')
    : plain;
}

export function problemsOf(error: Error, place: Problem['in']): Problem[] {
  const { details } = error as Joi.ValidationError;
  // A schema's `error()` leaves only the user's own message.
  if (!Array.isArray(details)) return [{ in: place, path: [], type: 'any.custom', message: error.message }];
  return details.map((detail) => ({
    in: place,
    path: detail.path,
    type: detail.type,
    message: messageOf(detail, place),
  }));
}

// Joi's errors as problems that may be shown to a client or written to a log.
import type Joi from 'joi';
import { isSecretName } from '../secret-names.ts';
import type { Problem } from './declared.ts';

/** Some of Joi's messages quote the value, and one lists the allowed values, which may be the secret itself. */
function messageOf({ message, type, path, context }: Joi.ValidationErrorItem, place: Problem['in']): string {
  const label = `"${context?.label}"`;
  const start = message.startsWith(label) ? label : '';
  const said = message.slice(start.length).replace(/ with value ".*" (fails to match|matches) /s, ' $1 ');
  const value = context?.value;
  const isSecret = place === 'headers' || path.some((key) => isSecretName(String(key)));
  const text = ['string', 'number'].includes(typeof value) && type !== 'object.unknown' ? String(value) : '';
  const mayTell = /^(any\.only|any\.custom|alternatives\.)/.test(type) || (text !== '' && said.includes(text));
  if (isSecret && mayTell) return `${label} is not valid`;
  return start + (typeof value === 'string' && text.length >= 4 ? said.replaceAll(text, '…') : said);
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

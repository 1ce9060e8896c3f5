// Joi's errors without the values of secrets, as they end up in logs.
import type Joi from 'joi';
import { discreetMessage, withoutSecrets } from '../util/secret-values.ts';

/** The parts of a problem's context that hold values. */
const VALUES = ['value', 'dupeValue', 'valids', 'invalids', 'types'];

export function discreetDetail(detail: Joi.ValidationErrorItem): Joi.ValidationErrorItem {
  const { path = [], context: given } = detail;
  const message = discreetMessage(detail, path);
  if (!given) return { ...detail, message };
  const context = { ...given };
  for (const name of VALUES.filter((one) => one in given)) context[name] = withoutSecrets(given[name], path);
  if (message !== detail.message && 'error' in given) delete context.error;
  // Alternatives keep why each failed, singly or in groups that have a message of their own.
  if (Array.isArray(given.details))
    context.details = given.details.map((one) => (one.details ? discreetGroup(one.details) : discreetDetail(one)));
  if (context.details && 'message' in given) context.message = summaryOf(context.details);
  return { ...detail, message, context };
}

const summaryOf = (details: readonly { readonly message: string }[]): string =>
  [...new Set(details.map(({ message }) => message))].join('. ');

function discreetGroup(given: readonly Joi.ValidationErrorItem[]): Pick<Joi.ValidationError, 'message' | 'details'> {
  const details = given.map(discreetDetail);
  return { message: summaryOf(details), details };
}

/** Changes an error of Joi's in place. One that the user's `error()` gave is theirs to word. */
export function madeDiscreet(error: Joi.ValidationError): Error {
  if (!error.isJoi || !Array.isArray(error.details)) return error;
  const { message, details } = discreetGroup(error.details);
  const stack = error.stack?.replace(error.message, () => message);
  return Object.assign(error, { message, details, stack, _original: withoutSecrets(error._original) });
}

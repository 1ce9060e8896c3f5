// Joi's errors as a short list of problems that may be shown to a client or written to a log.
import type Joi from 'joi';
import { discreetMessage, isSecretInRequest, withoutQuote } from '../secrets.ts';
import type { Problem } from './declared.ts';
import type { Rejection } from './judge.ts';

/** The most problems in a list, and the most characters in all of them. */
const MOST = { problems: 100, characters: 30_000 };
const LONGEST = { message: 400, key: 200, path: 32 };

/** What is wrong with one part. */
export interface Refused extends Rejection {
  readonly place: Problem['in'];
}

/** A message starts with the place and ends with the rule, so the middle goes. */
const cut = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most / 2)}…${text.slice(1 - most / 2)}` : text;

function messageOf(detail: Joi.ValidationErrorItem, place: Problem['in']): string {
  const { path, type, context } = detail;
  const isSecret = place === 'headers' || isSecretInRequest(path);
  const message = discreetMessage({ ...detail, message: withoutQuote(detail) }, path, isSecret);
  const label = `"${context?.label}"`;
  const start = message.startsWith(label) ? label : '';
  const value = context?.value;
  const isQuotable = typeof value === 'string' && value.length >= 4 && type !== 'object.unknown';
  return isQuotable ? start + message.slice(start.length).replaceAll(value, '…') : message;
}

function* problemsIn({ error, place }: Refused): Iterable<Problem> {
  const { details } = error as Joi.ValidationError;
  // A schema's `error()` leaves only the user's own message.
  if (!Array.isArray(details))
    yield { in: place, path: [], type: 'any.custom', message: cut(error.message, LONGEST.message) };
  else
    for (const detail of details)
      yield {
        in: place,
        path: detail.path.slice(0, LONGEST.path).map((key) => (typeof key === 'string' ? cut(key, LONGEST.key) : key)),
        type: detail.type,
        message: cut(messageOf(detail, place), LONGEST.message),
      };
}

const more = (place: Problem['in']): Problem => ({
  in: place,
  path: [],
  type: 'problems.more',
  message: 'There may be more problems than are listed.',
});

export function problemsOf(all: readonly Refused[]): Problem[] {
  const problems: Problem[] = [];
  let characters = 0;
  for (const refused of all) {
    for (const problem of problemsIn(refused)) {
      characters += JSON.stringify(problem).length;
      if (problems.length === MOST.problems || (characters > MOST.characters && problems.length > 0))
        return [...problems.slice(0, MOST.problems - 1), more(refused.place)];
      problems.push(problem);
    }
  }
  const partial = all.find(({ isPartial }) => isPartial);
  return partial ? [...problems.slice(0, MOST.problems - 1), more(partial.place)] : problems;
}

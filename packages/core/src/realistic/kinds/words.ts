import { ENGLISH } from '../lexicon.ts';
import { capital, type Form, joined, type Kind, listed, mapped, oneOf } from './kind.ts';

export const noun = listed('word.noun');
export const adjective = listed('word.adjective');
export const twoWords = joined(adjective, ' ', noun);
/** For addresses and identifiers, which are ASCII in every locale. */
export const latinNoun: Form = (_, hint) => noun(ENGLISH, hint);
export const latinAdjective: Form = (_, hint) => adjective(ENGLISH, hint);
export const slug = joined(latinAdjective, '-', latinNoun);

export const sentence: Form = (lexicon) => {
  const pattern = ['adjective', 'noun', 'verb', 'adjective', 'noun', 'verb', 'noun', 'noun'].map((part) =>
    lexicon.phrase(`word.${part}`),
  );
  return ({ random }) =>
    `${capital(
      pattern
        .slice(0, random.int(4, 8))
        .map((phrase) => phrase(random))
        .join(' '),
    )}.`;
};

const title = joined(mapped(adjective, capital), ' ', mapped(noun, capital));

export const WORDS: readonly Kind[] = [
  { names: 'title headline heading subject caption subtitle topic', forms: [title, mapped(noun, capital)] },
  {
    names:
      'description desc summary comment message note notes bio biography about excerpt reason remarks feedback review answer hint instructions guidance',
    forms: [sentence, twoWords],
  },
  {
    names: 'body content text details paragraph',
    forms: [joined(sentence, ' ', sentence, ' ', sentence), sentence, twoWords],
  },
  {
    names:
      'project list team group task event plan course board form workspace app application campaign template section room',
    forms: [title, mapped(noun, capital)],
  },
  { names: 'question', forms: [joined(oneOf('What', 'Where', 'How old'), ' is the ', twoWords, '?')] },
  { names: 'slug permalink', forms: [slug, latinNoun] },
  { names: 'tag keyword label type kind mode field column table alias', forms: [noun] },
  {
    names: 'status jobstate orderstate taskstate buildstate',
    forms: [oneOf('active', 'pending', 'draft', 'approved', 'archived', 'closed')],
    number: { min: 0, max: 5, places: 0 },
  },
  { names: 'role', forms: [oneOf('user', 'admin', 'editor', 'viewer', 'owner', 'guest')] },
];

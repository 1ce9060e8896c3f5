// Keys whose texts depend on what the record is.
import { BoundedMap, cached } from '../../util/memo.ts';
import { capital } from '../../util/text.ts';
import { toAscii } from '../ascii.ts';
import { subjectNamed } from '../subjects/index.ts';
import type { Form, Hint, Kind } from '../types.ts';
import { QUALITIES } from '../vocabulary.ts';
import { listed, mapped, oneOf, whole } from './kind.ts';
import { inLanguage, latinNoun, noun, ofSubject, sentences, slug, thingFinder, twoWords, written } from './prose.ts';

const nameOfSubject: Form = (lexicon, hint) => {
  const { subject } = hint.about ?? {};
  const isCompany = subject === subjectNamed('company') && lexicon.has('company.name_pattern');
  if (!lexicon.isEnglish && isCompany) return listed('company.name_pattern')(lexicon, hint);
  return inLanguage(
    ofSubject('names'),
    subject?.things ? 'products' : subject === subjectNamed('category') ? 'categories' : 'titles',
  )(lexicon, hint);
};
const shortName = inLanguage(({ about }) => (about?.subject.things ? '{thing}' : '{brand}'), 'categories');
const title: Form = (lexicon, hint) => {
  const { titles, isPerson } = hint.about?.subject ?? {};
  const named = hint.about ? hint : { ...hint, about: { subject: subjectNamed('post') as never, noun: 'post' } };
  return titles ? inLanguage(titles, isPerson ? 'jobs' : 'titles')(lexicon, hint) : nameOfSubject(lexicon, named);
};

const BRIEFLY = 'Looks good.; All in order.; See the notes.; To be reviewed.; As agreed.';
const brief = inLanguage(BRIEFLY, 'categories');
const prose = (templates: (hint: Hint) => string, count: number): readonly Form[] => [
  sentences(templates, count),
  sentences(templates, 1),
  brief,
];
const fixedProse = (templates: string): readonly Form[] => prose(() => templates, 1);
const notes = (hint: Hint): string =>
  hint.about?.subject.notes ??
  (hint.about?.subject === subjectNamed('review') ? ofSubject('descriptions') : ofSubject('notes'))(hint);
const like = (noun: string) => (): string => subjectNamed(noun)?.descriptions as string;

const category: Form = (lexicon, hint) => {
  const usual = inLanguage(ofSubject('categories'), 'categories')(lexicon, hint);
  const thingOf = thingFinder(hint);
  const isOfThing =
    lexicon.isEnglish && hint.about?.subject.categories?.includes(hint.about.subject.things?.split('=')[1] ?? '?');
  return isOfThing ? (setting, attempt) => (attempt === 0 && thingOf(setting)?.[1]) || usual(setting, attempt) : usual;
};

const slugs = new BoundedMap<string, string>(2000);

function toSlug(text: string): string {
  const make = (): string =>
    (
      toAscii(text)
        .toLowerCase()
        .match(/[a-z\d]+/g) ?? []
    ).join('-');
  return slugs.get(text) ?? cached(slugs, text, make);
}

const slugOfTitle: Form = (lexicon, hint) => {
  const [own, plain] = [title(lexicon, hint), slug(lexicon, hint)];
  return (setting, attempt) => {
    const text =
      toSlug(String(setting.sibling(hint.related.title) ?? own(setting, attempt))) || plain(setting, attempt);
    return attempt === 0 ? text : text.split('-', Math.max(1, 5 - attempt)).join('-');
  };
};

/** For a key that nothing is known of, a plain quality surprises least: its `finish` is "Standard". */
export const plainQuality: Form = (lexicon, hint) =>
  (lexicon.isEnglish && hint.words.length > 0 ? oneOf(...QUALITIES) : ofUnknownKey)(lexicon, hint);

/** The same with the key's own word, for rules that want more. */
export const ofUnknownKey: Form = (lexicon, hint) => {
  const word = hint.words.findLast((one) => /^[a-z]{3,}$/.test(one));
  if (!word || !lexicon.isEnglish) return twoWords(lexicon, hint);
  return ({ random }) => `${random.pick(QUALITIES)} ${word}`;
};

const inCapitals =
  (form: Form): Form =>
  (lexicon, hint) =>
    (hint.words.at(-1) === 'name' ? mapped(form, capital) : form)(lexicon, hint);

/** People search for what records are called. */
const searched: Form = (lexicon, hint) => {
  const { subject } = hint.about ?? {};
  const term = subject?.isPerson
    ? written('{first}')
    : subject?.things
      ? shortName
      : inLanguage(ofSubject('tags'), 'categories');
  return mapped(term, (text) => text.toLowerCase())(lexicon, hint);
};

export const WORDS: readonly Kind[] = [
  { names: 'search query q searchterm', forms: [searched, twoWords] },
  {
    names: 'requirement responsibility prerequisite',
    forms: [
      inLanguage(
        '(Two|Three|Five) years of experience; Good communication skills; Attention to detail; Able to work in a team',
        'titles',
      ),
    ],
  },
  { names: 'topicline', forms: [inLanguage(() => subjectNamed('message')?.names as string, 'titles')] },
  { names: 'name label alias', role: 'name', forms: [nameOfSubject, shortName] },
  { names: 'title headline heading subject subtitle', role: 'title', forms: [title, shortName] },
  {
    names:
      'description desc summary about overview excerpt synopsis abstract intro introduction detail explanation objective caption snippet preview narration agenda',
    role: 'description',
    forms: prose(ofSubject('descriptions'), 1),
    isProse: true,
  },
  {
    names: 'body content text paragraph html markdown',
    role: 'description',
    forms: prose(ofSubject('descriptions'), 3),
    isProse: true,
  },
  {
    names:
      'comment note remark instruction memo hint guidance observation info information recommendation suggestion advice finding request history feedback',
    forms: prose(notes, 1),
    isProse: true,
  },
  {
    names: 'message reply answer response',
    forms: prose(
      (hint) =>
        (hint.about?.subject === subjectNamed('notification') ? ofSubject('descriptions') : like('comment'))(hint),
      1,
    ),
    isProse: true,
  },
  { names: 'review testimonial', forms: prose(like('review'), 1), isProse: true },
  { names: 'bio biography aboutme', forms: prose(like('person'), 2), isProse: true },
  {
    names: 'reason cause purpose justification',
    forms: prose(
      (hint) =>
        /^(appointment|leave|loan|medication)/.test(hint.about?.subject.nouns ?? '') && !hint.event
          ? ofSubject('descriptions')(hint)
          : 'Plans have changed.; No longer needed.; A scheduling conflict.; As agreed last week.; For personal reasons.',
      1,
    ),
    isProse: true,
  },
  {
    names: 'error errormessage',
    forms: fixedProse(
      'The request timed out.; The record was not found.; Access was denied.; The connection was lost.',
    ),
    isProse: true,
  },
  {
    names: 'benefit feature highlight policy rule term characteristic specification spec outcome',
    forms: [
      inLanguage(
        'Easy to use; Great value; High quality; Fully equipped; Friendly support; Flexible options',
        'titles',
      ),
    ],
  },
  {
    names: 'slogan tagline motto',
    forms: fixedProse(
      'Quality you can count on.; Made for every day.; Simple, fast and friendly.; Always close at hand.',
    ),
  },
  {
    names: 'alt alttext',
    forms: fixedProse('A (front|side|close-up) view in daylight.; A photo on a plain background.'),
  },
  {
    names: 'question prompt',
    forms: fixedProse(
      'How do I (reset my password|change my plan|track my order)?; What is (the capital of Canada|your favourite book|the best way to start)?; When does (the course|delivery|the trial) begin?',
    ),
  },
  {
    names: 'slug permalink',
    role: 'slug',
    forms: [slugOfTitle, latinNoun],
    numbered: (text, index) => `${text}-${index}`,
  },
  {
    names: 'type kind variety classification',
    isNamed: true,
    forms: [inCapitals(written(ofSubject('types'))), oneOf('A', 'B', 'C')],
    number: whole(1, 4),
  },
  {
    names: 'category subcategory genre industry sector',
    role: 'category',
    isNamed: true,
    forms: [category],
    number: whole(1, 12),
  },
  { names: 'tag keyword hashtag', isNamed: true, forms: [inLanguage(ofSubject('tags'), 'categories'), noun] },
  {
    names: 'status stage phase jobstate orderstate taskstate buildstate',
    role: 'status',
    isNamed: true,
    forms: [inCapitals(written(ofSubject('statuses'))), oneOf('A', 'P', 'C')],
    number: whole(0, 3),
  },
];

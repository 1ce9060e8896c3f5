import { once } from '../../util/memo.ts';
import { LIFE } from './life.ts';
import { PEOPLE } from './people.ts';
import { type About, DAYS, type Subject } from './subject.ts';
import { TRADE } from './trade.ts';
import { WORK } from './work.ts';

const SUBJECTS: readonly Subject[] = [...PEOPLE, ...TRADE, ...WORK, ...LIFE];

/** What any thing can be said to be. */
export const GENERAL = {
  nouns: 'item',
  names: '(Standard|General|Primary|Main|Central|Premium|Default|Regional|Weekly|Shared) {Noun}; {brand} {Noun}',
  descriptions: `A short overview of this {noun}.; The main details of the {noun} are (listed below|in the attached notes).; More about this {noun} will follow (soon|next week).;
    Everything you need to know about this {noun}.; (Updated|Reviewed) (last week|last month) with the latest details.`,
  notes:
    'No issues so far.; Review again (next week|on Monday|at the end of the month).; Everything went as planned.; Nothing to add for now.; Checked, and all is in order.',
  types: 'standard; basic; premium; custom',
  categories: 'General; Business; Personal; Technology; Education; Health; Travel; Finance',
  tags: 'new; featured; popular; important; general; internal; review; archive',
  statuses: 'pending; active; active; active; inactive',
  span: [1 * DAYS, 30 * DAYS],
} as const satisfies Subject;

const byNoun = once(() => {
  // The first subject that has a noun keeps it.
  const entries = SUBJECTS.flatMap((subject) => subject.nouns.split(/\s+/).map((noun) => [noun, subject] as const));
  return new Map(entries.reverse());
});

const byClue = once(() => {
  const clues = new Map<string, [Subject, number][]>();
  for (const subject of SUBJECTS) {
    for (const clue of subject.clues?.match(/\S+/g) ?? []) {
      const word = clue.replace('!', '');
      clues.set(word, [...(clues.get(word) ?? []), [subject, word === clue ? 1 : 3]]);
    }
  }
  return clues;
});

export function subjectNamed(noun: string): Subject | undefined {
  return byNoun().get(noun);
}

/** Nouns of so many meanings that any other word of a name, and a record's keys, tell more. */
const VAGUE =
  /^(application|app|session|request|note|card|case|page|entry|log|item|line|form|content|section|listing|asset|route)$/;

export const isVagueNoun = (noun: string): boolean => VAGUE.test(noun);

export const isSubjectWord = (word: string): boolean => byNoun().has(word) || byClue().has(word);

/** The subject that the words of a record's keys point to most clearly, if any does. */
export function subjectByClues(words: ReadonlySet<string>, enough: number): About | undefined {
  const scores = new Map<Subject, number>();
  for (const word of words)
    for (const [subject, weight] of byClue().get(word) ?? []) scores.set(subject, (scores.get(subject) ?? 0) + weight);
  // An employee is a user too, so the general person yields to any particular one.
  const [person] = PEOPLE as [Subject];
  const particular = PEOPLE.find((one) => one.isPerson && one !== person && (scores.get(one) ?? 0) >= 2);
  const scoreOf = (one: Subject): number => scores.get(one) ?? 0;
  const best = SUBJECTS.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a));
  const subject = (best === person && particular) || best;
  return scoreOf(best) >= enough ? { subject, noun: subject.nouns.split(' ', 1)[0] as string } : undefined;
}

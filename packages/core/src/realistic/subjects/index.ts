import { once } from '../../util/memo.ts';
import { LIFE } from './life.ts';
import { PEOPLE } from './people.ts';
import { DAYS, type Subject } from './subject.ts';
import { TRADE } from './trade.ts';
import { WORK } from './work.ts';

const SUBJECTS: readonly Subject[] = [...PEOPLE, ...TRADE, ...WORK, ...LIFE];

/** What any thing can be said to be. */
export const GENERAL = {
  nouns: 'item',
  names: '(Standard|General|Primary|Main|Central|Premium|Default|Regional|Weekly|Shared) {Noun}; {brand} {Noun}',
  descriptions: `The (standard|default|usual) {noun} for (everyday use|new customers|most teams).; This {noun} was (reviewed|updated|approved) (last week|last month|this quarter).;
    See the attached notes for more details.; Suitable for most situations, and easy to change later.`,
  notes:
    'Checked, and everything is in order.; Follow up (next week|on Monday|at the end of the month).; Updated at the customer’s request.; Waiting for confirmation.; No further action is needed.',
  types: 'standard; basic; premium; custom',
  categories: 'General; Business; Personal; Technology; Education; Health; Travel; Finance',
  tags: 'new; featured; popular; important; general; internal; review; archive',
  statuses: 'pending; active; active; active; inactive',
  span: [1 * DAYS, 30 * DAYS],
} as const satisfies Subject;

/** A subject, under the word that it was found by. */
export interface About {
  readonly subject: Subject;
  readonly noun: string;
}

const byNoun = once(() => {
  // The first subject that has a noun keeps it.
  const entries = SUBJECTS.flatMap((subject) => subject.nouns.split(/\s+/).map((noun) => [noun, subject] as const));
  return new Map(entries.reverse());
});

const byClue = once(() => {
  const clues = new Map<string, [Subject, number][]>();
  for (const subject of SUBJECTS) {
    for (const clue of subject.clues?.split(' ') ?? []) {
      const word = clue.replace('!', '');
      clues.set(word, [...(clues.get(word) ?? []), [subject, word === clue ? 1 : 2]]);
    }
  }
  return clues;
});

export function subjectNamed(noun: string): Subject | undefined {
  return byNoun().get(noun);
}

export const isSubjectWord = (word: string): boolean => byNoun().has(word) || byClue().has(word);

/** The subject that the words of a record's keys point to most clearly, if any does. */
export function subjectByClues(words: ReadonlySet<string>): About | undefined {
  const scores = new Map<Subject, number>();
  for (const word of words)
    for (const [subject, weight] of byClue().get(word) ?? []) scores.set(subject, (scores.get(subject) ?? 0) + weight);
  // An employee is a user too, so the general person yields to any particular one.
  const [person] = PEOPLE as [Subject];
  const particular = PEOPLE.find((one) => one.isPerson && one !== person && (scores.get(one) ?? 0) >= 2);
  const scoreOf = (one: Subject): number => scores.get(one) ?? 0;
  const best = SUBJECTS.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a));
  const subject = (best === person && particular) || best;
  return scoreOf(best) >= 2 ? { subject, noun: subject.nouns.split(' ', 1)[0] as string } : undefined;
}

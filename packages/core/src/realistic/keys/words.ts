// The words of a key, a table or a label.

import { isKindName } from '../kinds/index.ts';
import { isSubjectWord } from '../subjects/index.ts';
import { inEnglish } from './foreign.ts';

const ABBREVIATIONS: Readonly<Record<string, string | undefined>> = {
  ...{ no: 'number', num: 'number', nr: 'number', nbr: 'number', amt: 'amount', addr: 'address', descr: 'description' },
  ...{
    msg: 'message',
    dt: 'date',
    ts: 'timestamp',
    cd: 'code',
    nm: 'name',
    cnt: 'count',
    pic: 'picture',
    img: 'image',
  },
  ...{
    pct: 'percent',
    minimum: 'min',
    maximum: 'max',
    avg: 'average',
    emp: 'employee',
    cust: 'customer',
    prod: 'product',
    acct: 'account',
  },
};
/** Words that compounds are made with, beside those that name a kind or a subject. */
const JOINERS = new Set(
  `min max start end begin last first due sell sale sales ship modified created updated unit list standard national base net gross sub new old
  from per current average required rejected received marital sick vacation safety reorder actual scheduled planned alternate middle
  flag hire large thumb credit special measure weight reference exp is`.split(/\s+/),
);

export function singular(word: string): string {
  if (word === 'ids') return 'id';
  if (!word.endsWith('s') || word.length < 4 || /(ss|us|is|ies|news|series|sms|cors|ous)$/.test(word))
    return /^(?!series|movies|cookies|species|calories).*[^aeiou]ies$/.test(word)
      ? `${word.slice(0, -3)}y`
      : word.replace(/(movie|cookie|calorie)s$/, '$1');
  return /(ss|x|ch|sh|status|bus|alias|quizz)es$/.test(word)
    ? word.slice(0, -2).replace(/zz$/, 'z')
    : word.slice(0, -1);
}

function isKnown(word: string): boolean {
  return [word, singular(word)].some(
    (one) => isKindName(one) || isSubjectWord(one) || JOINERS.has(one) || Object.hasOwn(ABBREVIATIONS, one),
  );
}

/** A word in one case, such as `nationalidnumber`, as the fewest known words. */
function partsOf(word: string): string[] | undefined {
  const best: (string[] | undefined)[] = [[]];
  for (let end = 2; end <= word.length; end++) {
    for (let start = 0; start <= end - 2; start++) {
      const [before, part] = [best[start], word.slice(start, end)];
      const isWord = part.length > 2 || ['id', 'at', 'by'].includes(part);
      if (before && isWord && before.length + 1 < (best[end]?.length ?? Infinity) && (isKnown(part) || part === 'by'))
        best[end] = [...before, part];
    }
  }
  return best[word.length];
}

/** Failing that, an unknown start and an ending that says what it is. */
const TELLING_END =
  /^(.{3,}?)(name|date|code|number|type|status|description|title|url|price|amount|count|qty|guid|flag|rate|level)$/;

function split(word: string): string[] {
  if (word.length < 6 || word.length > 40 || isKnown(word)) return [word];
  return (
    partsOf(word) ??
    (/(up|candi|vali|man)date$|(ope|gene|sepa|accu|mode|corpo|mig)rate$/.test(word)
      ? undefined
      : TELLING_END.exec(word)?.slice(1)) ?? [word]
  );
}

export function wordsOf(key: string): string[] {
  const words = key.slice(0, 200).match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [];
  return inEnglish(words.map((word) => word.toLowerCase()))
    .flatMap(split)
    .map((word) => (Object.hasOwn(ABBREVIATIONS, word) ? (ABBREVIATIONS[word] as string) : word));
}

import { BoundedMap, cached } from '../util/memo.ts';

const SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  ø: 'o',
  œ: 'oe',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  þ: 'th',
  ð: 'd',
};

export function toAscii(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .normalize('NFD')
    .replace(/[^ -~]/gu, (char) => SPELLINGS[char] ?? SPELLINGS[char.toLowerCase()]?.toUpperCase() ?? '');
}

const handles = new BoundedMap<string, string>(10_000);

/** Spells words in lower-case ASCII letters, which leaves nothing of other scripts. A person's keys ask for the same word in a row. */
export function handleMaker(): (word: string) => string {
  let [last, handle] = ['', ''];
  const spell = (): string =>
    toAscii(last)
      .toLowerCase()
      .replace(/[^a-z]/g, '')
      .slice(0, 19);
  return (word) => {
    if (word === last) return handle;
    last = word;
    handle = handles.get(word) ?? cached(handles, word, spell);
    return handle;
  };
}

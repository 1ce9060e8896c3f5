// Small changes to a valid text.

const STRANGERS = ['!', 'a', 'A', '0', ' ', '_', '-', 'é'];
const CLASSES = [/\d/g, /[A-Z]/g, /[a-z]/g, /[^\da-z]/gi, /[a-z]/gi];
const EDITED_PLACES = 24;

/** Texts that differ from one in a character, or in one class of them. */
export function* nearMisses(text: string): Iterable<string> {
  const replaced = (at: number): string[] => STRANGERS.map((mark) => text.slice(0, at) + mark + text.slice(at + 1));
  yield* replaced(text.length - 1);
  yield* replaced(0);
  yield* [text.slice(0, -1), ...STRANGERS.map((mark) => text + mark), ...replaced(text.length >> 1)];
  for (const members of CLASSES) for (const mark of ['a', '0', 'A']) yield text.replace(members, mark);
  for (let at = 1; at < Math.min(text.length - 1, EDITED_PLACES); at++) yield* replaced(at).slice(0, 4);
  yield* STRANGERS.map((mark) => mark.repeat(text.length));
}

export function swapCase(text: string): string {
  return text === text.toUpperCase() ? text.toLowerCase() : text.toUpperCase();
}

const AWKWARD = [
  ['a combining mark', '\u0301'],
  ['an apostrophe', "'"],
  ['a quotation mark', '"'],
  ['an emoji', '🧪'],
] as const;

/** A text with as many awkward characters worked in as `fits` lets through, and their names. */
export function awkward(text: string, fits: (text: string) => boolean): { text: string; names: string[] } {
  const names: string[] = [];
  let [head, tail] = [[...text][0] ?? '', [...text].slice(1).join('')];
  for (const [name, mark] of AWKWARD) {
    // The mark is put in, or takes the place of as much.
    const rest = [tail, [...tail].slice(mark.length).join('')].find((one) => fits(head + mark + one));
    if (rest === undefined) continue;
    [head, tail] = [head + mark, rest];
    names.push(name);
  }
  return { text: head + tail, names };
}

// Where values cannot be counted, every one so far is remembered, and a repeat is redrawn. Both forms are kept apart,
// so that the same redraws are made whichever form is asked for.
import { GenerationError } from '../../errors.ts';
import { attemptAt } from '../../generate/draw/attempt.ts';
import type { Pin } from '../../generate/draw/node.ts';
import { mergePins, pinAt } from '../../generate/draw/pin.ts';
import { failed } from '../../generate/state/failure.ts';
import { fork, retryStream } from '../../random/hash.ts';
import type { Seed } from '../../random/seed.ts';
import { isPosition } from '../../spec/paths.ts';
import { fingerprint } from '../../util/fingerprint.ts';
import { added } from '../../util/memo.ts';
import { combinationsIn, type Found, type KeyPath, namesOf } from './paths.ts';

type Form = 'input' | 'output';

/** A value in the form that was asked for, and in both. */
export interface Forms {
  readonly value: unknown;
  readonly input: unknown;
  /** What the engine's own retries cost. */
  readonly work: number;
  output(): unknown;
}

/** The values that one list of paths has had in one form, each with the index that it belongs to. */
interface Book {
  readonly paths: readonly KeyPath[];
  readonly form: Form;
  readonly owners: Map<string, number>;
}

interface Entry {
  readonly book: Book;
  readonly print: string;
  readonly found: readonly Found[];
}

export interface Search {
  readonly index: number;
  readonly redraw: Pin | undefined;
  draw(redraw: Pin | undefined): Forms;
  /** Whether a path is the caller's to keep unique. */
  isGiven?(path: KeyPath): boolean;
}

/** After this many repeats the everyday values are taken to be used up. */
const EVERYDAY_TRIES = 40;
/** A value that takes a long search gets fewer redraws, but still some. */
const MOST_WORK_OF_ONE = 30;
/** So often, a repeat inside an array redraws all of that, as Joi may have moved the item. */
const WHOLE_ARRAY = 16;

/** Another attempt at a path. Once everyday values have run out, every other one goes through its domain. */
function redrawn(taken: number, attempt: number): Pin {
  return {
    kind: 'draw',
    soft: true,
    attempt,
    draw(run, stream, node) {
      if (attempt <= EVERYDAY_TRIES) return attemptAt(run, node.draw, retryStream(stream, attempt), 1);
      const domain = attempt % 2 ? node.domain?.() : undefined;
      if (domain) {
        const near = domain.numbered ? (taken + attempt) * 10 : Math.max(domain.usual, (taken + attempt) * 10);
        const value = domain.at(run.random.seek(fork(stream, attempt)).below(Math.min(domain.size, near)), run, stream);
        if (!failed(value)) return value;
      }
      return attemptAt(run, node.draw, stream, attempt >> 1);
    },
  };
}

/** A value from beyond the everyday ones of a path, of which about `taken` are in use. */
export const beyondEveryday = (taken: number): Pin => redrawn(taken, EVERYDAY_TRIES + 1);

export class Ledger {
  private books: Book[] = [];
  private readonly form: Form;
  private readonly seed: Seed;
  private readonly isCounted: (path: KeyPath) => boolean;

  /** `isCounted` tells the paths that the index picks a value for, which must not be redrawn. */
  constructor(form: Form, seed: Seed, isCounted: (path: KeyPath) => boolean) {
    this.form = form;
    this.seed = seed;
    this.isCounted = isCounted;
  }

  get isEmpty(): boolean {
    return this.books.length === 0;
  }

  remember(paths: readonly KeyPath[]): void {
    for (const form of ['input', 'output'] as const) this.books.push({ paths, form, owners: new Map() });
  }

  /** Draws until a value repeats no other's, and enters it. */
  settle(search: Search): { forms: Forms; redraw: Pin | undefined } {
    let { redraw } = search;
    for (let attempt = 1, work = 0; ; attempt++) {
      const forms = search.draw(redraw);
      const entries = this.entriesOf(forms, search);
      const repeats = repeatsAmong(entries, search.index);
      const [first] = repeats;
      if (!first) {
        for (const { book, print } of entries) book.owners.set(print, search.index);
        return { forms, redraw };
      }
      work += 1 + Math.min(forms.work, MOST_WORK_OF_ONE);
      if (work > 400 + Math.min(first.book.owners.size, 2000) * 20) {
        this.giveUp(first.book);
        return this.settle(search);
      }
      redraw = repeats.reduce((pin, repeat) => this.withRedraw(pin, repeat, attempt), redraw);
    }
  }

  private entriesOf(forms: Forms, { isGiven }: Search): Entry[] {
    const values = { input: forms.input, output: forms.output() };
    const books = isGiven ? this.books.filter(({ paths }) => !paths.some(isGiven)) : this.books;
    return books.flatMap((book) =>
      combinationsIn(values[book.form], book.paths).map((found) => ({
        book,
        found,
        print: fingerprint(found.map(({ value }) => value)),
      })),
    );
  }

  private withRedraw(pin: Pin | undefined, { book, found }: Entry, attempt: number): Pin | undefined {
    const again = redrawn(book.owners.size, attempt);
    return found
      .filter(({ named }) => !this.isCounted(named))
      .reduce((all, { path }) => {
        const array = attempt % WHOLE_ARRAY === 0 && book.form === 'output' ? path.findIndex(isPosition) : -1;
        return mergePins(all, pinAt(array < 0 ? path : path.slice(0, array), again));
      }, pin);
  }

  /** The form that is not handed out may repeat, if it must. */
  private giveUp(book: Book): void {
    const { paths, form, owners } = book;
    this.books = form === this.form ? this.books : this.books.filter((other) => other !== book);
    if (form !== this.form) return;
    const reason = `${namesOf(paths)} must be unique, and after ${owners.size.toLocaleString('en-US')} different values every further one was a repeat`;
    throw new GenerationError({ kind: 'search', path: [...(paths[0] as KeyPath)], rule: 'unique', reason }, this.seed);
  }
}

/** The entries of the first book in which any repeats another value's, or an earlier one of this value. */
function repeatsAmong(entries: readonly Entry[], index: number): Entry[] {
  const own = new Map(entries.map(({ book }) => [book, new Set<string>()]));
  const repeats = entries.filter(
    ({ book, print }) => !added(own.get(book) as Set<string>, print) || (book.owners.get(print) ?? index) !== index,
  );
  return repeats.filter(({ book }) => book === repeats[0]?.book);
}

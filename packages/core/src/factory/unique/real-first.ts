// A domain of texts whose first values are those that the key would have anyway, such as the real countries.
import { ordering } from '../../generate/draw/domain.ts';
import type { Domain } from '../../generate/draw/node.ts';
import type { Drawn } from '../../generate/state/failure.ts';
import { Run } from '../../generate/state/run.ts';
import type { SeedBits } from '../../random/seed.ts';

/** No more real values are kept, so that memory and the cost of a late index stay bounded. */
const MOST = 100_000;
/** They have run out after this many repeats in a row, and four more for each that was found. */
const PATIENCE = 200;
const MOST_REPEATS = 2000;
/** After this many, less usual values are asked for too. */
const USUAL_REPEATS = 30;

export class RealFirst {
  private readonly domain: Domain;
  private readonly bits: SeedBits;
  private readonly stream: number;
  private readonly order: (position: number) => number;
  private readonly texts: string[] = [];
  private readonly positions = new Map<unknown, number>();
  private samples = 0;
  private repeats = 0;
  private attempt = 0;

  constructor(domain: Domain, bits: SeedBits, stream: number) {
    this.domain = domain;
    this.bits = bits;
    this.stream = stream;
    this.order = ordering(domain, stream);
  }

  private get hasRunOut(): boolean {
    return this.repeats > Math.min(PATIENCE + this.texts.length * 4, MOST_REPEATS);
  }

  /** How many real values there are, counting no further than `most`. */
  count(most: number): number {
    const { texts, positions } = this;
    while (texts.length < Math.min(most, MOST, this.domain.size) && !this.hasRunOut) {
      // All paths have one owner, so that a unique country's name and its unique code go together.
      const run = new Run(this.bits, this.samples++, {});
      run.random.seek(this.stream);
      const text = this.domain.sample?.(run, this.attempt);
      if (this.repeats > USUAL_REPEATS) this.attempt = 1;
      const isNew = text !== undefined && !positions.has(text);
      if (isNew) positions.set(text, texts.push(text) - 1);
      this.repeats = isNew ? 0 : this.repeats + 1;
    }
    return Math.min(texts.length, most);
  }

  at(position: number, run: Run, stream: number): Drawn {
    if (this.domain.converts) run.proof.noteConversion();
    if (position < this.count(position + 1)) return this.texts[position];
    // A value that a real one has taken gives way to the one that the real one displaced.
    for (let number = position; ; ) {
      const value = this.domain.at(this.order(number), run, stream);
      const taken = this.positions.get(value);
      if (taken === undefined) return value;
      number = taken;
    }
  }
}

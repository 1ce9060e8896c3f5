export type Scale = readonly [least: number, most: number];

/** What a record is. Its texts are templates (`../template.ts`), and whatever it lacks is taken from a general subject. */
export interface Subject {
  /** What such a record is called, in the singular and without separators. The first is the subject's name. */
  readonly nouns: string;
  /** Words in a record's keys that give it away. One with `!` is enough by itself, and of the others it takes two. */
  readonly clues?: string;
  /** Whether its `name` is a person's. */
  readonly isPerson?: boolean;
  /** Whether it is something to buy, so that its `productName` is its own name. */
  readonly isGoods?: boolean;
  /** Keys that mean something else in such a record: the name of their usual kind, and that of the kind here. */
  readonly means?: Readonly<Record<string, string | undefined>>;
  /** Particular things, so that keys agree on one: a name, then `=` and its category, then `=` and its usual price. */
  readonly things?: string;
  readonly names?: string;
  /** Where a title is something else than a name. */
  readonly titles?: string;
  readonly descriptions?: string;
  /** What somebody would write in a note or a comment on it. */
  readonly notes?: string;
  readonly types?: string;
  readonly categories?: string;
  readonly tags?: string;
  /** In the order that a record goes through them. */
  readonly statuses?: string;
  readonly price?: Scale;
  /** In hours, from its start to its end. */
  readonly span?: Scale;
  readonly duration?: Scale;
  readonly capacity?: Scale;
  readonly weight?: Scale;
  readonly height?: Scale;
  readonly age?: Scale;
}

/** A subject, under the word that it was found by. */
export interface About {
  readonly subject: Subject;
  readonly noun: string;
}

export const DAYS = 24;

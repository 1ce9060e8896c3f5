import type { Schema } from '../../spec/internals.ts';
import type { Scope } from '../../spec/judge.ts';
import type { Spec } from '../../spec/types.ts';
import { type Dictionary, setKey } from '../../util/values.ts';
import type { Value } from './failure.ts';
import type { Frame } from './frame.ts';
import type { Proof } from './proof.ts';

/** The keys of an object that are yet to be drawn, for the user's functions. */
export interface Upcoming {
  /** Whether the current key is given up for now, so that nothing it makes is used. */
  readonly isAbandoning: boolean;
  /** The object, in which reading one of those keys draws it. */
  view(): Dictionary;
}

/** The value that an override gives a key, before it is drawn. */
export type Given = (key: string) => unknown;

/** Where a draw is, as far as it comes from the enclosing containers. */
export interface Surround {
  readonly depth: number;
  /** The nearest container that references can see, and the nearest object. */
  readonly frame: Frame | undefined;
  readonly parent: Dictionary | undefined;
  readonly scope: Scope | undefined;
  readonly owner: number;
  readonly upcoming?: Upcoming | undefined;
  readonly given?: Given | undefined;
  /** The outermost object. */
  readonly record?: Dictionary | undefined;
  readonly itemPosition?: number | undefined;
}

/** An object or array that is being filled. It holds all that changes meanwhile, so leaving it undoes all of that. */
export class Container implements Surround {
  readonly depth: number;
  readonly frame: Frame | undefined;
  readonly parent: Dictionary | undefined;
  /** Its own frame, if anything inside it can look around. */
  readonly ownFrame: Frame | undefined;
  /** Those of `parent`, if any function may read them. */
  upcoming: Upcoming | undefined;
  given: Given | undefined;
  readonly record: Dictionary | undefined;
  private readonly outerPosition: number | undefined;
  private readonly proof: Proof;
  private readonly value: Dictionary;
  private currentScope: Scope | undefined;
  private currentOwner: number;
  private key: string | number = '';
  private rank = 0;
  private conversionsBefore = 0;

  constructor(
    proof: Proof,
    outer: Surround,
    value: object | undefined,
    parent: Dictionary | undefined,
    ownFrame?: Frame,
  ) {
    this.depth = outer.depth + 1;
    this.frame = ownFrame ?? outer.frame;
    this.parent = parent;
    this.upcoming = parent === outer.parent ? outer.upcoming : undefined;
    this.given = parent === outer.parent ? outer.given : undefined;
    this.record = outer.record ?? parent;
    this.ownFrame = ownFrame;
    this.outerPosition = outer.itemPosition;
    this.proof = proof;
    this.value = value as Dictionary;
    this.currentScope = outer.scope;
    this.currentOwner = outer.owner;
  }

  /** The position of the nearest array item. */
  get itemPosition(): number | undefined {
    return typeof this.key === 'number' ? this.key : this.outerPosition;
  }

  get scope(): Scope | undefined {
    return this.currentScope;
  }

  get owner(): number {
    return this.currentOwner;
  }

  /** Says whose the next values are: the object's, or for an item its own. Values of one owner agree, as on a person. */
  setOwner(stream: number): void {
    this.currentOwner = stream;
  }

  /** Moves to a key or an item. `rank` is its place in the order that Joi validates in. */
  moveTo(key: string | number, rank: number, owner: number): void {
    this.key = key;
    this.rank = rank;
    this.currentOwner = owner;
    this.conversionsBefore = this.proof.conversions;
    this.ownFrame?.enter(key, rank);
  }

  /** Draws other parts in the middle of the current one, and comes back to it. */
  interrupt<T>(work: () => T): T {
    const { key, rank, currentOwner, currentScope, conversionsBefore, ownFrame } = this;
    const takesRepairs = ownFrame?.takesRepairs ?? false;
    const result = work();
    this.moveTo(key, rank, currentOwner);
    this.currentScope = currentScope;
    this.conversionsBefore = conversionsBefore;
    ownFrame?.allowRepairs(takesRepairs);
    return result;
  }

  /** Says which spec the current part is about to be drawn from, as links look that up. */
  useSpec(spec: Spec): void {
    if (this.ownFrame) this.currentScope = this.ownFrame.scopeFor(spec, this.key);
  }

  /** Runs work under one more schema for the same value: an alternative, or a link's target. */
  underSchema<T>(schema: Schema, work: () => T): T {
    const outer = this.currentScope;
    this.currentScope = outer && { schema, key: undefined, outer };
    const result = work();
    this.currentScope = outer;
    return result;
  }

  /** Stores the current part. If Joi would convert it, later references see it converted. */
  store(value: Value, spec: Spec, mayConvert = this.proof.conversions !== this.conversionsBefore): void {
    if (typeof this.key === 'number') this.value[this.key] = value;
    else setKey(this.value, this.key, value);
    this.ownFrame?.leave(value, mayConvert ? spec : undefined);
  }

  /** Leaves the current key out. `applied` is its spec once conditions are resolved, which may give it a default. */
  leaveOut(spec: Spec, applied = spec): void {
    if (applied.default || applied.absenceChecked) this.proof.noteConversion();
    this.ownFrame?.leave(undefined, this.proof.conversions === this.conversionsBefore ? undefined : spec);
  }
}

// What a way of choosing parents is. The ways themselves are in `ways/`, and `chooser.ts` lists them.

import type { Guidance } from '../../realistic/types.ts';
import type { Spec } from '../../spec/types.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Relation } from '../destination.ts';
import type { TablePlan } from '../plan/table.ts';
import type { KeyTest } from '../row-rules.ts';
import type { BadValue, Stored } from '../store.ts';
import type { Parent, Pool } from './pool.ts';
import type { Parents } from './read.ts';

/** Which record to draw. Every attempt at one index has the same unique values, and differs in the rest. */
export interface Attempt {
  readonly index: number;
  /** 0 for the first. */
  readonly attempt: number;
  /** The parent that `per` gives it. */
  readonly parent?: Parent | undefined;
  /** What it does differently, to get past a refusal. */
  readonly adjustment: readonly KeyTest[];
  /** Whether so many were turned down that any parents will do, of whatever tenant. */
  readonly isRelaxed?: boolean;
  /** The keys of a unique rule whose everyday values are used up. */
  readonly crowded?: readonly string[] | undefined;
}

/** What was chosen for one relation: a parent, or the values that leave the record without one. */
export type ParentChoice = { readonly relation: Relation } & (
  | { readonly parent: Parent; readonly empty?: undefined }
  | { readonly parent?: undefined; readonly empty: Dictionary }
);

/** A record that has been drawn, and may still get other parents. */
export interface DraftRecord {
  readonly attempt: Attempt;
  readonly record: Dictionary;
  /** The values that were set after it was drawn, by top-level key. */
  readonly revised: Dictionary;
  /** The values of the parents that were chosen before it was drawn. */
  readonly chosen: Dictionary;
  /** Sets some keys. If other keys may depend on them, it is drawn again around them and `kept`. False if that fails. */
  revise(values: Dictionary, kept: Dictionary): boolean;
}

/** A way has only the members that it needs. For each record, the four steps are called in the order that they have here. */
export interface Way {
  /** The relations that it chooses for. No later way is offered their pools. */
  readonly relations: readonly Relation[];
  /** Before the record is drawn. `chosen` has the values of the parents that earlier ways have chosen. */
  choose?(attempt: Attempt, chosen: Dictionary): readonly ParentChoice[] | BadValue;
  /** After it is drawn. */
  revise?(draft: DraftRecord): BadValue | undefined;
  /** The last word on the record that will be written. */
  complete?(record: Dictionary, attempt: Attempt): void;
  /** After it is written, if the plan keeps any columns of its table. */
  written?(record: Dictionary, stored: Stored): void;

  /** How many records it has parents for. */
  readonly capacity?: number;
  /** For a way whose parents are the table's own new records: whether those so far have to be written first, and word that they are. */
  readonly generations?: { isFull(): boolean; advance(): void };
  /** Whether the parents are not known yet while the record is drawn, so that it can neither read nor follow them. */
  readonly isLate?: boolean;
  /** Whether the drawn values are stored, for good or for a while, so that they have to fit their columns. */
  readonly storesDrawnValues?: boolean;
  /** The relations whose keys the engine may count through, to keep them unique. */
  readonly countable?: readonly Relation[];
  /** For a way that has the engine choose: what the keys may be, and how it picks. `uniqueKeys` are those that it counts. */
  narrow?(spec: Spec, uniqueKeys: readonly string[]): Spec;
  guide?(earlier: Guidance | undefined): Guidance | undefined;
}

/** What a way is made from. */
export interface Situation {
  readonly plan: TablePlan;
  readonly parents: Parents;
  /** The pools of stored parents that no earlier way has taken. */
  readonly pools: readonly Pool[];
  /** How many records are wanted in all shards, and how many there have to be: the same, or 0 if fewer will do. */
  readonly total: number;
  readonly least: number;
}

// A draw gives a value or a failure. Failing is routine, so it is returned and not thrown.
import type { FailureDetails, FailureKind } from '../../errors.ts';
import type { Spec } from '../../spec/types.ts';
import { isSecretPath } from '../../util/secret-names.ts';
import { copy, type Path } from '../../util/values.ts';
import type { Frame } from './frame.ts';

/** Anything but a `Failure`. What stores or judges a value asks for this type, so an unchecked draw does not compile. */
export type Value =
  string | number | bigint | boolean | symbol | null | undefined | (object & { readonly notAValue?: never });

export type Drawn = Value | Failure;

/** A copy of something that came from the schema or the user, so that no result shares it. */
export const copyOf = (given: unknown): Value => copy(given) as Value;

/** An earlier key that a failure may be due to, and what would have to be true of it. */
export interface Blame {
  readonly frame: Frame;
  readonly path: readonly string[];
  readonly demand: Spec | undefined;
}

/** Why a draw made no value. The nodes that it passes on its way out add what they know. */
export class Failure {
  declare readonly notAValue: true;
  readonly rule: string | undefined;
  private readonly reason: string;
  private discreetReason: (() => string) | undefined;
  private readonly path: Path = [];
  private currentKind: FailureKind;
  private final: boolean;
  private proven = true;
  private blames: Blame[] = [];

  constructor(kind: FailureKind, rule: string | undefined, reason: string) {
    this.currentKind = kind;
    this.rule = rule;
    this.reason = reason;
    this.final = kind !== 'search';
  }

  get kind(): FailureKind {
    return this.currentKind;
  }

  /** How many levels below the current node it arose. */
  get depth(): number {
    return this.path.length;
  }

  /** Whether drawing the same node again is pointless. */
  get isFinal(): boolean {
    return this.final;
  }

  /** Whether an enclosing object can still repair it by redrawing another key. */
  get isRepairable(): boolean {
    return this.blames.some((blame) => blame.frame.takesRepairs);
  }

  /** Whether the part that failed may be left out, or replaced by another. */
  get isAvoidable(): boolean {
    return !this.isRepairable && this.currentKind !== 'generator';
  }

  get provesNone(): boolean {
    return this.currentKind === 'contradiction' && this.proven;
  }

  get details(): FailureDetails {
    const kind = this.currentKind === 'contradiction' && !this.proven ? 'search' : this.currentKind;
    const reason = this.discreetReason && isSecretPath(this.path) ? this.discreetReason() : this.reason;
    return { kind, rule: this.rule, reason, path: this.path };
  }

  /** What to say instead if it turns out to be about a secret, which only the whole path shows. */
  ifSecret(reason: () => string): this {
    this.discreetReason = reason;
    return this;
  }

  /** Passes it on from a part of the current node. */
  within(...keys: Path): this {
    this.path.unshift(...keys);
    return this;
  }

  asFinal(final = true): this {
    this.final = final;
    return this;
  }

  asKind(kind: FailureKind): this {
    this.currentKind = kind;
    return this;
  }

  /** Keeps a contradiction from being reported as one: construction has nothing more to try, but Joi may accept more. */
  asUnproven(): this {
    this.proven = false;
    return this;
  }

  blame(blames: readonly Blame[]): this {
    this.blames.push(...blames);
    return this;
  }

  /** Removes the blames on the keys of one object, which is to deal with them. */
  takeBlames(frame: Frame | undefined): Blame[] {
    const own = this.blames.filter((blame) => blame.frame === frame);
    this.blames = this.blames.filter((blame) => blame.frame !== frame);
    return own;
  }
}

export function fail(kind: FailureKind, rule: string | undefined, reason: string): Failure {
  return new Failure(kind, rule, reason);
}

export function failed(result: unknown): result is Failure {
  return typeof result === 'object' && result instanceof Failure;
}

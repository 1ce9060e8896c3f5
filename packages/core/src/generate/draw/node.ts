import type { Hint } from '../../realistic/hint.ts';
import type { Range } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import type { Run } from '../state/run.ts';
import type { Pin } from './pin.ts';
import type { Policy } from './policy.ts';

/** Returned by a draw that made no value. `run.failure` says why. Failing is routine, so it is not an exception. */
export const FAIL: unique symbol = Symbol('fail');
export type Fail = typeof FAIL;

/** A spec's range with its references resolved. */
export interface Limits extends Range {
  readonly multiples?: readonly number[];
}

/** Makes the value for one place. `key` stands for the place's path, and all chance comes from it. */
export type Draw = (run: Run, key: number, pin?: Pin, limits?: Limits) => unknown;

/** A node's values, numbered from 0 so that no two numbers give the same value. */
export interface Domain {
  readonly size: number;
  /** How many of the first are everyday values. */
  readonly usual: number;
  /** Whether the node has no other values. */
  readonly complete: boolean;
  /** Whether the number shows in the value, so that small ones read best. */
  readonly numbered?: boolean;
  /** Whether `at` may fail, because a rule that was not counted rejects the value. */
  readonly gaps?: boolean;
  at(index: number, run: Run, key: number): unknown;
}

/** What conditions have made of a key, before its value is drawn. */
export interface Resolved {
  readonly presence: Spec['presence'];
  readonly spec: Spec;
  /** Draws the value, if the node that was resolved should not. */
  readonly node?: Node;
}

/** A compiled spec. */
export interface Node {
  readonly spec: Spec;
  readonly draw: Draw;
  readonly resolve?: ((run: Run, key: number) => Resolved | Fail) | undefined;
  readonly domain?: (() => Domain | undefined) | undefined;
  /** The node of one of an object's keys. */
  readonly child?: ((name: string) => Node | undefined) | undefined;
  /** Whether a value from elsewhere is worth showing to Joi. It keeps text away from patterns that would backtrack. */
  readonly plausible?: ((value: unknown) => boolean) | undefined;
}

export interface Compiler {
  readonly policy: Policy;
  node(spec: Spec, hint: Hint): Node;
}

export type Compile<S extends Spec> = (spec: S, hint: Hint, compiler: Compiler) => Node;

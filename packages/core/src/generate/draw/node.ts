import type { DrawFunction } from '../../options/types.ts';
import type { Hint } from '../../realistic/types.ts';
import type { Range } from '../../spec/range.ts';
import type { Spec } from '../../spec/types.ts';
import type { Drawn, Failure } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import type { Policy } from './policy.ts';

/** A spec's range, with the bounds that are references resolved. */
export interface ResolvedRange extends Range {
  readonly multiples?: readonly number[];
}

/** Makes the value for one place. `stream` is a number that stands for the place's path, and all chance comes from it. */
export type Draw = (run: Run, stream: number, pin?: Pin, range?: ResolvedRange) => Drawn;

interface PinManner {
  /** It is left to the schema whether the key is there. */
  readonly soft?: boolean;
  /** Set on the pins of `unique`: how often the value has come up as a repeat. */
  readonly attempt?: number | undefined;
  /** Set where the value is another factory's as that has saved or changed it, so that it may have more than the schema allows. */
  readonly isTrusted?: boolean;
}

/** Under this key a factory, or a key of one, says that it stands for its values. It is the same in every copy of core. */
export const ASSOCIATION: unique symbol = Symbol.for('joinery.association');

/** Another factory, as an override. */
export interface Association {
  /** The pin for it, with some overrides for that factory. */
  pin(name: string, overrides?: Pin): Pin;
  /** Whether an object is a value in its own right, and not a part of one. */
  isWhole(value: object): boolean;
}

/** Fixes a value, or parts of one, before the rest is drawn around it. */
export type Pin = PinManner &
  (
    | { readonly kind: 'value'; readonly value: unknown }
    | {
        readonly kind: 'function';
        readonly make: DrawFunction;
        readonly name: string;
        readonly association?: Association;
        readonly overrides?: Pin | undefined;
      }
    /** Some keys of an object, or some positions of an array. With `length`, all of an array. */
    | {
        readonly kind: 'parts';
        readonly parts: ReadonlyMap<string, Pin>;
        readonly length?: number;
        readonly given?: object;
      }
    /** Made by the node or its domain, and so known to be valid. */
    | { readonly kind: 'draw'; readonly draw: (run: Run, stream: number, node: Node) => Drawn }
  );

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
  /** Whether Joi may convert its values. */
  readonly converts?: boolean;
  /** A text as the node usually makes it, where those read better than the numbered ones. */
  readonly sample?: ((run: Run, attempt: number) => string | undefined) | undefined;
  at(index: number, run: Run, stream: number): Drawn;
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
  readonly resolve?: ((run: Run, stream: number) => Resolved | Failure) | undefined;
  readonly domain?: (() => Domain | undefined) | undefined;
  /** The node of one of an object's keys. */
  readonly child?: ((name: string) => Node | undefined) | undefined;
}

/** A type's own way to make values. If it cannot prove them valid after all, its `spec` says `checked`. */
export interface Construction extends Node {
  /** Whether Joi may convert what it builds. Its parts, and values that were shown to Joi, speak for themselves. */
  readonly converts: boolean;
}

export interface Compiler {
  readonly policy: Policy;
  node(spec: Spec, hint: Hint): Node;
}

export type Compile<S extends Spec> = (spec: S, hint: Hint, compiler: Compiler) => Construction;

import { judge, referencedValue, type Scope, type Surroundings } from '../../spec/judge.ts';
import type { Spec } from '../../spec/types.ts';
import { type Dictionary, type Path, setKey } from '../../util/values.ts';
import type { Proof } from './proof.ts';

/** A key or item whose value Joi would change before a later one refers to it. */
interface Conversion {
  readonly key: string | number;
  readonly spec: Spec;
  readonly value: unknown;
}

/**
 * An object or array that is being made, as references and custom rules see it. Joi validates keys in a fixed order,
 * so a key sees those of a lower rank converted and defaulted, and the rest as they were sent.
 */
export class Frame {
  readonly outer: Frame | undefined;
  readonly scope: Scope | undefined;
  readonly input: Dictionary;
  private readonly context: object | undefined;
  private readonly proof: Proof;
  private current: string | number = '';
  private rank = 0;
  private repairable = false;
  private pending: Set<string> | undefined;
  private conversions: (Conversion | undefined)[] | undefined;
  private view: Dictionary | undefined;
  private viewRank = 0;

  constructor(
    context: object | undefined,
    proof: Proof,
    outer: Frame | undefined,
    scope: Scope | undefined,
    input: object,
  ) {
    this.context = context;
    this.proof = proof;
    this.outer = outer;
    this.scope = scope;
    this.input = input as Dictionary;
  }

  /** The key being drawn. */
  get key(): string | number {
    return this.current;
  }

  /** Whether earlier keys can still be redrawn for the sake of this one. */
  get takesRepairs(): boolean {
    return this.repairable;
  }

  allowRepairs(allowed: boolean): void {
    this.repairable = allowed;
  }

  /** Whether some keys are drawn later than others that refer to them. */
  get isCyclic(): boolean {
    return this.pending !== undefined;
  }

  /** In a cycle of references, names the keys that are yet to come. */
  expect(keys: Iterable<string>): void {
    this.pending = new Set(keys);
  }

  awaits(key: string): boolean {
    return this.pending?.has(key) === true;
  }

  enter(key: string | number, rank: number): void {
    this.current = key;
    this.rank = rank;
    if (rank < this.viewRank) this.view = undefined;
  }

  /** Records the current key's value. `spec` is given if Joi would convert it, or default it. */
  leave(value: unknown, spec: Spec | undefined): void {
    this.pending?.delete(this.key as string);
    if (this.view) assign(this.view, this.key, value);
    if (spec) this.conversions ??= [];
    if (this.conversions) this.conversions[this.rank] = spec && { key: this.key, spec, value };
  }

  scopeFor(spec: Spec, key: string | number): Scope | undefined {
    return this.scope && { schema: spec.schema, key: typeof key === 'string' ? key : undefined, outer: this.scope };
  }

  /** A sibling's value, as the current key sees it. */
  read(key: string): unknown {
    return (this.conversions ? this.seen() : this.input)[key];
  }

  path(): Path {
    const path: Path = [];
    for (let frame: Frame | undefined = this; frame; frame = frame.outer) path.unshift(frame.key);
    return path;
  }

  ancestors(): unknown[] {
    return [this.seen(), ...this.outerAncestors()];
  }

  private outerAncestors(): unknown[] {
    if (!this.outer) return [];
    const ancestors = this.outer.ancestors();
    assign(ancestors[0] as Dictionary, this.outer.key, this.input);
    return ancestors;
  }

  /** Converts only when something looks, and each key once. */
  private seen(): Dictionary {
    if (!this.view) {
      this.view = (Array.isArray(this.input) ? [...this.input] : { ...this.input }) as Dictionary;
      this.viewRank = 0;
    }
    const { view } = this;
    while (this.viewRank < this.rank) {
      const conversion = this.conversions?.[this.viewRank++];
      if (!this.conversions) this.viewRank = this.rank;
      if (conversion) assign(view, conversion.key, this.convert(conversion, view));
    }
    return view;
  }

  private convert({ key, spec, value }: Conversion, view: Dictionary): unknown {
    const path = [...(this.outer?.path() ?? []), key];
    const around: Surroundings = {
      context: this.context,
      scope: this.scopeFor(spec, key),
      path: () => path,
      ancestors: () => [view, ...this.outerAncestors()],
    };
    const verdict = judge(spec, value, around);
    if (verdict.shadow) this.proof.doubt();
    return referencedValue(verdict, path);
  }
}

function assign(target: Dictionary, key: string | number, value: unknown): void {
  if (value === undefined) delete target[key];
  else setKey(target, key as string, value);
}

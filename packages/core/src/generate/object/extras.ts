// The keys that an object does not declare: overridden ones, those of its patterns, and free ones to make up a count.
import { fork, hashText } from '../../random/hash.ts';
import { itemHint, KEY_NAME } from '../../realistic/hint.ts';
import type { Hint } from '../../realistic/types.ts';
import { basic, build } from '../../spec/demands.ts';
import type { Surroundings } from '../../spec/judge.ts';
import { renames, specsForExtra } from '../../spec/keys.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import type { ArraySpec, KeyPattern, ObjectSpec, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import { didYouMean } from '../../util/suggest.ts';
import type { Dictionary } from '../../util/values.ts';
import type { Compiler, Node, Pin } from '../draw/node.ts';
import { drawPinned, removes, settle } from '../draw/pin.ts';
import type { Container } from '../state/container.ts';
import { type Failure, fail, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { asName, NameSupply } from './extra-names.ts';

const EXTRAS = hashText('extras');

/** The spec for an undeclared key, or `undefined` if the key is not allowed. */
export function specForExtra(spec: ObjectSpec, name: string, around?: Surroundings): Spec | undefined {
  const [first, ...more] = specsForExtra(spec, name, around);
  return first ? more.reduce(meet, first) : spec.open ? basic(spec, 'any') : undefined;
}

/** An object that is to get from `fewest` to `most` more keys. */
export interface ExtrasTask {
  readonly container: Container;
  readonly value: Dictionary;
  readonly stream: number;
  readonly pin: Pin | undefined;
  readonly fewest: number;
  readonly most: number;
}

/** What is known of a spec's undeclared keys before any object is drawn. */
export class ExtraKeys {
  readonly spec: ObjectSpec;
  readonly declared: ReadonlySet<string>;
  private readonly hint: Hint;
  private readonly compiler: Compiler;
  private readonly lists = new Map<KeyPattern, Spec>();

  constructor(spec: ObjectSpec, declared: ReadonlySet<string>, hint: Hint, compiler: Compiler) {
    this.spec = spec;
    this.declared = declared;
    this.hint = itemHint(hint);
    this.compiler = compiler;
  }

  add(run: Run, task: ExtrasTask): Failure | undefined {
    return new ExtrasFiller(run, this, task).fill();
  }

  valueNode(spec: Spec): Node {
    return this.compiler.node(spec, this.hint);
  }

  /** A key is a string, though its schema may be one that converts strings, such as a number's. */
  nameNode(name: Spec = basic(this.spec, 'string')): Node {
    const isUntyped = name.type === 'any' || name.type === 'alternatives';
    return this.compiler.node(isUntyped ? meet(name, basic(this.spec, 'string')) : name, KEY_NAME);
  }

  /** The names for a pattern with `matches`, which is a schema for the list of them. */
  matchedNames(run: Run, pattern: KeyPattern, stream: number): string[] {
    const wanted = cached(this.lists, pattern, () => {
      const distinct = build(this.spec, (joi) => joi.array().unique()) as ArraySpec;
      return meet(pattern.matches as Spec, { ...distinct, foreign: true, items: [this.nameNode(pattern.key).spec] });
    });
    const names = this.compiler.node(wanted, KEY_NAME).draw(run, stream);
    return Array.isArray(names) ? names.map(asName) : [];
  }
}

/** Adds the undeclared keys to one object. */
class ExtrasFiller {
  private readonly run: Run;
  private readonly extras: ExtraKeys;
  private readonly task: ExtrasTask;
  private readonly stream: number;
  /** The names that were tried, and how many of them were added. */
  private readonly tried = new Set<string>();
  private count = 0;
  private readonly supplies: NameSupply[] = [];

  constructor(run: Run, extras: ExtraKeys, task: ExtrasTask) {
    this.run = run;
    this.extras = extras;
    this.task = task;
    this.stream = fork(task.stream, EXTRAS);
  }

  fill(): Failure | undefined {
    const { fewest, most } = this.task;
    const usual = this.addOverridden() ?? this.startPatterns(this.count > 0);
    if (failed(usual)) return usual;
    const failure = this.addUpTo(Math.min(Math.max(usual + this.count, fewest), most));
    if (failure || this.count >= fewest) return failure;
    return fail(
      'search',
      'object.min',
      `it needs ${fewest} more keys than it declares, and only ${this.count} could be made`,
    );
  }

  private addOverridden(): Failure | undefined {
    const { pin } = this.task;
    for (const [name, part] of pin?.kind === 'parts' ? pin.parts : []) {
      const failure = this.extras.declared.has(name) ? undefined : this.add(name, part);
      if (failure) return failure;
    }
    return undefined;
  }

  /** Adds the keys that `matches` asks for, and says how many more would show the other patterns. */
  private startPatterns(isOverridden: boolean): number | Failure {
    const { spec, declared } = this.extras;
    // An object that says nothing but how many keys it may have should still have one.
    const mayNeedOne = this.task.most < Infinity || (spec.checked && this.run.isRetry);
    if (spec.patterns.length === 0) return Number(declared.size === 0 && mayNeedOne && !isOverridden);
    let usual = 0;
    for (const [i, pattern] of spec.patterns.entries()) {
      const stream = fork(this.stream, i);
      if (pattern.matches) {
        const failure = this.addMatched(pattern, stream);
        if (failure) return failure;
      } else if (pattern.value.presence !== 'forbidden') {
        this.supplies.push(this.supply(stream, pattern.key));
        if (!isOverridden) usual += this.countFor(pattern, stream);
      }
    }
    return usual;
  }

  private addMatched(pattern: KeyPattern, stream: number): Failure | undefined {
    for (const name of this.extras.matchedNames(this.run, pattern, stream)) {
      const failure = this.isTaken(name) ? undefined : this.add(name);
      if (failure) return failure;
    }
    if (this.count < this.task.fewest) this.supplies.push(this.supply(stream, pattern.key));
    return undefined;
  }

  private countFor(pattern: KeyPattern, stream: number): number {
    const { variation, position, random } = this.run;
    if (variation.flipsPlace(stream, true) || (position.isClosing && traitsOf(pattern.value).mustLink)) return 0;
    return random.seek(stream).int(1, this.extras.declared.size > 0 && !variation.isWild ? 1 : 3);
  }

  /** Takes names from the patterns in turn, and from anywhere once those have run out. */
  private addUpTo(wanted: number): Failure | undefined {
    const { supplies } = this;
    const { spec } = this.extras;
    const free = spec.open ? [this.supply(fork(this.stream, -2))] : [];
    for (let turn = 0, failures = 0; this.count < wanted; turn++) {
      if (supplies.length === 0 && (this.count < this.task.fewest || spec.patterns.length === 0))
        supplies.push(...free.splice(0));
      if (supplies.length === 0) break;
      const name = supplies[turn % supplies.length]?.next();
      const failure = name === undefined ? undefined : this.add(name);
      if (failure && !failure.isAvoidable) return failure;
      if (name === undefined || (failure && ++failures > 2)) supplies.splice(turn % supplies.length, 1);
    }
    return undefined;
  }

  private supply(stream: number, name?: Spec): NameSupply {
    return new NameSupply(this.run, this.extras.nameNode(name), stream, (one) => this.isTaken(one));
  }

  private isTaken(name: string): boolean {
    const { declared, spec } = this.extras;
    return (
      declared.has(name) ||
      Object.hasOwn(this.task.value, name) ||
      name in Object.prototype ||
      this.tried.has(name) ||
      spec.renames.some((rename) => renames(rename, name))
    );
  }

  private add(name: string, given?: Pin): Failure | undefined {
    const { run, extras } = this;
    const { container } = this.task;
    const spec = specForExtra(extras.spec, name, run.position);
    this.tried.add(name);
    const stream = fork(this.task.stream, hashText(name));
    const pin = given && settle(run, spec ?? basic(extras.spec, 'string'), stream, given);
    if (pin && (pin.soft || (spec && removes(pin)))) return undefined;
    container.moveTo(name, extras.declared.size + this.count, stream);
    if (!spec) {
      const reason = `the object has no such key${didYouMean(name, extras.declared)}`;
      return fail(pin ? 'override' : 'search', 'object.unknown', reason).within(name);
    }
    container.useSpec(spec);
    const value = drawPinned(run, extras.valueNode(spec), stream, pin);
    if (failed(value)) return value.within(name);
    // Several patterns may apply, each with conversions of its own.
    container.store(value, spec, true);
    run.budget.addNodes(1);
    this.count++;
    return undefined;
  }
}

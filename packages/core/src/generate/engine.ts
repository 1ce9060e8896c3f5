// The whole way through for one value: read, compile, draw, verify.
import type Joi from 'joi';
import { type FailureDetails, GenerationError } from '../errors.ts';
import type { Options } from '../options/types.ts';
import type { SeedBits } from '../random/seed.ts';
import type { Hint } from '../realistic/types.ts';
import type { Schema } from '../spec/internals.ts';
import { judge, NOWHERE, type Verdict } from '../spec/judge.ts';
import { readRoot } from '../spec/read/index.ts';
import { traitsOf } from '../spec/traits.ts';
import type { Spec } from '../spec/types.ts';
import type { Compiler, Draw, Node, Pin } from './draw/node.ts';
import { drawPinned } from './draw/pin.ts';
import { rejected } from './draw/verify.ts';
import { type Background, hintFor } from './guidance.ts';
import { withSearch } from './layers/search.ts';
import { compilerFor, type Preset } from './presets.ts';
import { type Effort, LAST_RESORT, USUAL } from './state/budget.ts';
import { copyOf, type Failure, failed, type Value } from './state/failure.ts';
import type { Start } from './state/position.ts';
import { Run } from './state/run.ts';

/** The stream of the value itself, from which those of its parts are forked. */
export const ROOT_STREAM = 0;

/** A valid value. */
export interface Made {
  /** In the form that the options ask for. */
  readonly value: unknown;
  readonly input: unknown;
  /** Whether Joi's output may differ from the input. */
  readonly converts: boolean;
  /** What its retries cost. */
  readonly work: number;
  readonly failure?: undefined;
}

export type Outcome = Made | { readonly failure: FailureDetails };

/** A schema, compiled for some options. */
export class Engine {
  readonly spec: Spec;
  readonly node: Node;
  readonly hint: Hint;
  readonly compiler: Compiler;
  private readonly options: Options;
  private readonly root: Start;
  /** Whether Joi has to validate every value: it is an untested version, or the schema reads outside itself. */
  private readonly validatesAll: boolean;

  constructor(
    schema: Schema,
    preset: Preset,
    options: Options,
    adjust: (spec: Spec) => Spec = (spec) => spec,
    background: Background = {},
  ) {
    this.options = options;
    this.compiler = compilerFor(preset, options);
    try {
      const given = readRoot(schema, options.preferences);
      this.spec = adjust(given);
      this.hint = hintFor(given, options, background);
      const { links, targets } = traitsOf(this.spec);
      const scope = links ? { schema: this.spec.schema, key: undefined, outer: undefined } : undefined;
      this.root = { context: options.preferences?.context, scope, lineage: background.guidance?.lineage };
      this.validatesAll = !this.spec.inherited.toolkit.tested || targets.length > 0;
      this.node = this.compiler.node(this.spec, this.hint);
    } catch (error) {
      if (!isStackOverflow(error)) throw error;
      throw new GenerationError(
        { kind: 'limit', path: [], reason: 'the schema is nested too deeply to read' },
        options.seed ?? 0,
      );
    }
  }

  /** The value with this index. */
  make(bits: SeedBits, index: number, pin?: Pin): Made {
    const outcome = this.attempt(bits, index, pin);
    if (outcome.failure) throw new GenerationError(outcome.failure, bits.seed);
    return outcome;
  }

  /** The same, with a failure in place of an error. A search that runs out is repeated once, with more effort. */
  attempt(bits: SeedBits, index: number, pin?: Pin): Outcome {
    let value = this.draw(this.start(bits, index, USUAL), pin);
    if (failed(value) && value.kind === 'search') value = this.draw(this.start(bits, index, LAST_RESORT), pin);
    return failed(value) ? { failure: value.details } : value;
  }

  /** A new run: at the root, or at the `place` inside a value. */
  start(bits: SeedBits, index: number, effort: Effort, place?: Start): Run {
    return new Run(bits, index, place ? { ...this.root, ...place } : this.root, effort);
  }

  private draw(run: Run, pin: Pin | undefined): Made | Failure {
    if (this.spec.presence === 'forbidden' && this.spec.type !== 'conditional') return this.nothing(run);
    const value = drawPinned(run, this.node, ROOT_STREAM, pin);
    if (failed(value)) return value.isFinal ? value : this.search(run, pin);
    const isProved = !run.proof.isInDoubt && !this.validatesAll && (pin === undefined || pin.soft);
    if (isProved) return this.handOut(run, value, run.proof.conversions > 0);
    const verdict = judge(this.spec, value, run.position);
    return verdict.error ? this.search(run, pin) : this.handOut(run, value, true, verdict);
  }

  private search(run: Run, pin: Pin | undefined): Made | Failure {
    const draw: Draw = (_, stream) => drawPinned(run, this.node, stream, pin);
    const value = withSearch({ spec: this.spec, draw }).draw(run, ROOT_STREAM, pin);
    return failed(value) ? value : this.handOut(run, value, true);
  }

  /** A valid value in the form that was asked for. Joi is asked for its output only if that may differ. */
  private handOut(run: Run, value: Value, mayConvert: boolean, verdict?: Verdict): Made {
    const { work } = run.budget;
    if (this.options.config?.strictExample) this.validate(value);
    if (this.options.form !== 'output' || !mayConvert) return { value, input: value, converts: mayConvert, work };
    // Joi hands out the schema's own allowed values.
    return {
      value: copyOf((verdict ?? judge(this.spec, value, run.position)).value),
      input: value,
      converts: true,
      work,
    };
  }

  /** A forbidden value is left out, and Joi may put a default in its place. */
  private nothing(run: Run): Made | Failure {
    const verdict = judge(this.spec, undefined, run.position);
    if (verdict.error) return rejected(run, 'search', this.spec, undefined, verdict);
    return this.handOut(run, undefined, true, verdict);
  }

  /** Joi's output for a value, whichever form the options ask for. */
  outputOf({ value, input, converts }: Made): unknown {
    if (this.options.form === 'output' || !converts) return value;
    return judge(this.spec, input, { ...NOWHERE, context: this.root.context, scope: this.root.scope }).value;
  }

  private validate(value: unknown): void {
    const { error } = (this.spec.schema as unknown as Joi.Schema).validate(value, {
      ...this.options.preferences,
      externals: false,
    });
    if (error) throw error;
  }
}

function isStackOverflow(error: unknown): boolean {
  return /call stack/i.test(String((error as Error | undefined)?.message));
}

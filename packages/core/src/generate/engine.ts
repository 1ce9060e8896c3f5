// The whole way through for one value: read, compile, draw, verify.
import type Joi from 'joi';
import { type FailureDetails, GenerationError } from '../errors.ts';
import type { Options } from '../options/types.ts';
import type { SeedBits } from '../random/seed.ts';
import { NO_HINT } from '../realistic/hint.ts';
import type { Schema } from '../spec/internals.ts';
import { judge } from '../spec/judge.ts';
import { readRoot } from '../spec/read/index.ts';
import { traitsOf } from '../spec/traits.ts';
import type { Spec } from '../spec/types.ts';
import { copy } from '../util/values.ts';
import { type Compiler, type Draw, FAIL, type Node } from './draw/node.ts';
import { drawPinned, type Pin } from './draw/pin.ts';
import { withSearch } from './layers/search.ts';
import { compilerFor, type Preset } from './presets.ts';
import { PASSES, Run } from './state/run.ts';

const ROOT = 0;

export type Outcome = { readonly value: unknown; readonly failure?: undefined } | { readonly failure: FailureDetails };

/** A schema, compiled for some options. */
export class Engine {
  readonly spec: Spec;
  readonly node: Node;
  readonly compiler: Compiler;
  private readonly options: Options;
  private readonly links: boolean;
  /** Whether there is reason to have Joi validate every value. */
  private readonly wary: boolean;

  constructor(schema: Schema, preset: Preset, options: Options, adjust: (spec: Spec) => Spec = (spec) => spec) {
    this.options = options;
    this.compiler = compilerFor(preset, options);
    try {
      this.spec = adjust(readRoot(schema, options.preferences));
      const { links, targets } = traitsOf(this.spec);
      this.links = links;
      this.wary = !this.spec.inherited.toolkit.tested || targets.length > 0;
      this.node = this.compiler.node(this.spec, NO_HINT);
    } catch (error) {
      if (!isStackOverflow(error)) throw error;
      throw new GenerationError(
        { kind: 'limit', path: [], reason: 'the schema is nested too deeply to read' },
        options.seed ?? 0,
      );
    }
  }

  /** The value with this index, in the form that the options ask for. */
  value(bits: SeedBits, index: number, pin?: Pin): unknown {
    const outcome = this.attempt(bits, index, pin);
    if (outcome.failure) throw new GenerationError(outcome.failure, bits.seed);
    return outcome.value;
  }

  attempt(bits: SeedBits, index: number, pin?: Pin): Outcome {
    if (this.spec.presence === 'forbidden' && this.spec.type !== 'conditional') return { value: undefined };
    for (let pass = 0; ; pass++) {
      const run = this.start(bits, index, pass);
      let value = drawPinned(run, this.node, ROOT, pin);
      const wanted = run.verify || this.wary || (pin !== undefined && !pin.soft);
      let verdict = value !== FAIL && wanted ? judge(this.spec, value, run) : undefined;
      if (verdict?.error || (value === FAIL && !run.failure.final)) {
        const draw: Draw = (_, key) => drawPinned(run, this.node, key, pin);
        value = withSearch({ spec: this.spec, draw }).draw(run, ROOT, pin);
        verdict = undefined;
        run.conversions++;
      }
      if (value !== FAIL) {
        if (this.options.config?.strictExample) this.validate(value);
        if (this.options.form !== 'output' || (run.conversions === 0 && !wanted)) return { value };
        // Joi hands out the schema's own allowed values.
        return { value: copy((verdict ?? judge(this.spec, value, run)).value) };
      }
      if (run.failure.kind !== 'search' || pass === PASSES - 1) return { failure: run.failure };
    }
  }

  start(bits: SeedBits, index: number, pass = 0): Run {
    const run = new Run(bits, index, this.options.preferences?.context, pass);
    if (this.links) run.scope = { schema: this.spec.schema, key: undefined, outer: undefined };
    return run;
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

import { fork, hashText } from '../../random/hash.ts';
import type { Hint } from '../../realistic/types.ts';
import { meet } from '../../spec/meet.ts';
import { mayStall } from '../../spec/stall-guard.ts';
import { traitsOf } from '../../spec/traits.ts';
import { type AlternativesSpec, isCondition, type Spec } from '../../spec/types.ts';
import { drawNarrowed } from '../draw/demands.ts';
import type { Compile, Compiler, Domain, Pin, Resolved } from '../draw/node.ts';
import { blameInputs } from '../draw/references.ts';
import { type Drawn, type Failure, fail, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { decide, suppositions, testsItself } from './outcomes.ts';

const OPTION = hashText('option');

interface Option {
  /** The schema as Joi knows it, and as it is drawn. */
  readonly given: Spec;
  readonly spec: Spec;
  readonly demands: readonly Spec[];
}

/** The failure that got furthest says most, and a search that ran out keeps the whole from being a contradiction. */
function mostTelling(failures: readonly Failure[]): Failure | undefined {
  const rank = ({ kind, depth }: Failure): number => depth + (kind === 'contradiction' ? 0 : 1000);
  const [best] = failures.toSorted((a, b) => rank(b) - rank(a));
  return best?.asFinal(failures.every(({ isFinal }) => isFinal));
}

/** From a random option on, or with those that need not recurse first. */
function inTryingOrder(run: Run, options: readonly Option[], stream: number): readonly Option[] {
  const start = run.random.seek(fork(stream, OPTION)).below(options.length);
  const order = start === 0 ? options : [...options.slice(start), ...options.slice(0, start)];
  const mustLink = ({ spec }: Option): number => Number(traitsOf(spec).mustLink);
  return run.position.isClosing ? order.toSorted((a, b) => mustLink(a) - mustLink(b)) : order;
}

class AlternativesDrawer {
  /** The options that no condition guards. */
  readonly plain: readonly Spec[];
  /** All the options, if there are no conditions. */
  readonly fixed: readonly Option[] | undefined;
  private readonly spec: AlternativesSpec;
  private readonly hint: Hint;
  private readonly compiler: Compiler;

  constructor(spec: AlternativesSpec, hint: Hint, compiler: Compiler) {
    this.spec = spec;
    this.hint = hint;
    this.compiler = compiler;
    this.plain = spec.options.filter((option): option is Spec => !isCondition(option));
    this.fixed = this.plain.length < spec.options.length ? undefined : this.plain.map((one) => this.optionOf(one));
  }

  private optionOf(given: Spec, demands: readonly Spec[] = []): Option {
    const others = this.spec.match === 'all' ? this.plain.filter((other) => other !== given) : [];
    return { given, spec: [...others, ...this.spec.also].reduce(meet, given), demands };
  }

  /** The schemas that Joi may try, up to the first condition that decides. */
  private optionsIn(run: Run, stream: number): Option[] | Failure {
    const options: Option[] = [];
    for (const option of this.spec.options) {
      if (!isCondition(option)) {
        options.push(this.optionOf(option));
      } else if (testsItself(option)) {
        for (const { outcome, demands } of suppositions(option, run.aside(fork(stream, options.length))))
          if (outcome) options.push(this.optionOf(outcome, demands));
      } else {
        const outcome = decide(run, this.spec, option);
        // Joi comes to a condition only for a value that no earlier option takes.
        if (failed(outcome)) return options.length > 0 && !outcome.isRepairable ? options : outcome;
        if (outcome) return [...options, this.optionOf(outcome)];
      }
    }
    return options;
  }

  draw(run: Run, stream: number, pin: Pin | undefined): Drawn {
    const options = this.fixed ?? this.optionsIn(run, stream);
    const value = failed(options) ? options : this.drawOne(run, options, stream, pin);
    return failed(value) && !this.fixed ? blameInputs(run, value, this.spec) : value;
  }

  private drawOne(run: Run, options: readonly Option[], stream: number, pin: Pin | undefined): Drawn {
    const { compiler, hint } = this;
    const { budget, position } = run;
    const loop = budget.startLoop();
    const failures: Failure[] = [];
    for (const { given, spec, demands } of inTryingOrder(run, options, stream)) {
      const node = compiler.node(spec, hint);
      const value = position.underSchema(given.schema, () =>
        drawNarrowed(run, compiler, node, hint, demands, stream, pin),
      );
      if (!failed(value) || !value.isAvoidable) return value;
      failures.push(value);
      // An option that fails at once costs nothing, so that a valid one behind many such is still reached.
      if (!budget.mayRetry(loop) && traitsOf(spec).links && budget.isExhausted) break;
    }
    const failure =
      mostTelling(failures) ?? fail('contradiction', 'alternatives.any', 'none of its alternatives applies');
    return this.fixed && failures.length === options.length && failures.every((one) => one.provesNone)
      ? failure
      : failure.asUnproven();
  }

  /** A decided branch may forbid the key, and with both `then` and `otherwise` it may require it. */
  resolve(run: Run, stream: number): Resolved | Failure {
    const { spec, compiler, hint } = this;
    const options = this.optionsIn(run, stream);
    if (failed(options)) return options;
    const presences: Spec['presence'][] = [];
    for (const option of options) {
      const found = run.position.underSchema(option.given.schema, () =>
        compiler.node(option.spec, hint).resolve?.(run, stream),
      );
      if (failed(found)) return found;
      presences.push((found ?? option.spec).presence);
    }
    return { presence: presenceUnder(spec, presences), spec };
  }

  /** Options may overlap, so only one is counted. */
  domain(): Domain | undefined {
    const domains = (this.fixed ?? []).flatMap(({ spec }) => this.compiler.node(spec, this.hint).domain?.() ?? []);
    const [largest] = domains.toSorted((a, b) => b.size - a.size);
    return largest && { ...largest, complete: largest.complete && this.plain.length === 1 };
  }
}

function presenceUnder(
  { presence, absenceChecked }: AlternativesSpec,
  branches: readonly Spec['presence'][],
): Spec['presence'] {
  if (presence === 'required' || presence === 'forbidden') return presence;
  if (branches.every((one) => one === 'forbidden')) return 'forbidden';
  return absenceChecked && presence === 'unset' && branches.length === 1 ? (branches[0] as Spec['presence']) : presence;
}

export const compileAlternatives: Compile<AlternativesSpec> = (spec, hint, compiler) => {
  const drawer = new AlternativesDrawer(spec, hint, compiler);
  // A value is valid as soon as one option takes it, unless an earlier option may throw or stall on it.
  const checked = spec.checked || (drawer.plain.length > 1 && (traitsOf(spec).contextual || mayStall(spec.schema)));
  return {
    spec: checked === spec.checked ? spec : { ...spec, checked },
    converts: false,
    draw: (run, stream, pin) => drawer.draw(run, stream, pin),
    domain: () => drawer.domain(),
    resolve: drawer.fixed ? undefined : (run, stream) => drawer.resolve(run, stream),
  };
};

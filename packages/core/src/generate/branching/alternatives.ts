import { fork, hashText } from '../../random/hash.ts';
import { meet } from '../../spec/meet.ts';
import { traitsOf } from '../../spec/traits.ts';
import { type AlternativesSpec, isCondition, type Spec } from '../../spec/types.ts';
import { drawNarrowed } from '../draw/demands.ts';
import { type Compile, type Domain, type Draw, FAIL, type Fail, type Resolved } from '../draw/node.ts';
import { blameTargets } from '../draw/references.ts';
import type { Failure, Run } from '../state/run.ts';
import { outcomeOf, suppositions, testsItself } from './outcomes.ts';

const OPTION = hashText('option');

interface Option {
  /** The schema as Joi knows it, and as it is drawn. */
  readonly given: Spec;
  readonly spec: Spec;
  readonly demands: readonly Spec[];
}

export const compileAlternatives: Compile<AlternativesSpec> = (spec, hint, compiler) => {
  const tries = spec.options.filter((option): option is Spec => !isCondition(option));
  const conditional = tries.length < spec.options.length;
  const optionOf = (given: Spec, demands: readonly Spec[] = []): Option => {
    const others = spec.match === 'all' ? tries.filter((other) => other !== given) : [];
    return { given, spec: [...others, ...spec.also].reduce(meet, given), demands };
  };
  const fixed = conditional ? undefined : tries.map((one) => optionOf(one));

  /** The schemas that Joi may try, up to the first condition that decides. */
  const optionsIn = (run: Run, key: number): Option[] | Fail => {
    const options: Option[] = [];
    for (const option of spec.options) {
      if (!isCondition(option)) {
        options.push(optionOf(option));
      } else if (testsItself(option)) {
        const random = run.aside(fork(key, options.length));
        for (const { outcome, demands } of suppositions(option, (count) => random.below(count))) {
          if (outcome) options.push(optionOf(outcome, demands));
        }
      } else {
        const outcome = outcomeOf(run, spec, option);
        if (outcome === FAIL) return FAIL;
        if (outcome) return [...options, optionOf(outcome)];
      }
    }
    return options;
  };

  const inScope = <T>(run: Run, { given }: Option, work: () => T): T => {
    const { scope } = run;
    run.scope = scope && { schema: given.schema, key: undefined, outer: scope };
    const result = work();
    run.scope = scope;
    return result;
  };

  const drawOne = (run: Run, options: readonly Option[], key: number, pin: Parameters<Draw>[2]): unknown => {
    const start = run.random.seek(fork(key, OPTION)).below(options.length);
    let order = start === 0 ? options : [...options.slice(start), ...options.slice(0, start)];
    if (run.closing)
      order = order.toSorted((a, b) => Number(traitsOf(a.spec).mustLink) - Number(traitsOf(b.spec).mustLink));
    const { work, nodes } = run;
    let failure: Failure | undefined;
    let final = true;
    for (const option of order) {
      const node = compiler.node(option.spec, hint);
      const value = inScope(run, option, () => drawNarrowed(run, compiler, node, hint, option.demands, key, pin));
      if (value !== FAIL || !run.avoidable) return value;
      // The failure that got furthest says most, and a search that ran out keeps the whole from being a contradiction.
      const rank = ({ kind, path }: Failure): number => path.length + (kind === 'contradiction' ? 0 : 1000);
      if (!failure || rank(run.failure) > rank(failure)) failure = run.failure;
      final &&= run.failure.final;
      // An option that fails at once costs nothing, so that a valid one behind many such is still reached.
      if (!run.mayRetry(work, nodes) && traitsOf(option.spec).links && run.work > run.effort.allowance * 6) break;
    }
    if (!failure)
      return run.fail(
        conditional ? 'search' : 'contradiction',
        'alternatives.any',
        'none of its alternatives applies',
        true,
      );
    run.failure = Object.assign(failure, { final });
    return FAIL;
  };

  const draw: Draw = (run, key, pin) => {
    const options = fixed ?? optionsIn(run, key);
    const value = options === FAIL ? FAIL : drawOne(run, options, key, pin);
    if (value === FAIL && conditional) blameTargets(run, traitsOf(spec).targets);
    return value;
  };

  /** A decided branch may forbid the key, and with both `then` and `otherwise` it may require it. */
  const resolve = (run: Run, key: number): Resolved | Fail => {
    const options = optionsIn(run, key);
    if (options === FAIL) return FAIL;
    const branches: Resolved[] = [];
    for (const option of options) {
      const found = inScope(run, option, () => compiler.node(option.spec, hint).resolve?.(run, key));
      if (found === FAIL) return FAIL;
      branches.push(found ?? { presence: option.spec.presence, spec: option.spec });
    }
    if (spec.presence === 'required' || spec.presence === 'forbidden') return { presence: spec.presence, spec };
    if (branches.every(({ presence }) => presence === 'forbidden')) return { presence: 'forbidden', spec };
    const deferred = spec.absenceChecked && spec.presence === 'unset' && branches.length === 1;
    return { presence: deferred ? (branches[0] as Resolved).presence : spec.presence, spec };
  };

  // A value is valid as soon as one option takes it, unless an earlier option reads other values and so may throw.
  const checked = spec.checked || (tries.length > 1 && traitsOf(spec).contextual);
  const domain = (): Domain | undefined => {
    const domains = (fixed ?? []).flatMap((option) => compiler.node(option.spec, hint).domain?.() ?? []);
    // Options may overlap, so only one is counted.
    const largest = domains.toSorted((a, b) => b.size - a.size)[0];
    return largest && { ...largest, complete: largest.complete && tries.length === 1 };
  };
  return {
    spec: checked === spec.checked ? spec : { ...spec, checked },
    draw,
    domain,
    resolve: conditional ? resolve : undefined,
  };
};

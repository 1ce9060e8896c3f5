// A schema with `when`. Its conditions are decided as it is drawn, and each branch is compiled when it first comes up.
import { fork, hashText } from '../../random/hash.ts';
import type { Random } from '../../random/random.ts';
import { applyWhens, type ConditionVisitor } from '../../spec/conditions.ts';
import { meet } from '../../spec/meet.ts';
import { tryBranch } from '../../spec/read/index.ts';
import type { Condition, ConditionalSpec, Spec } from '../../spec/types.ts';
import { cached } from '../../util/memo.ts';
import { drawNarrowed } from '../draw/demands.ts';
import type { Compile, Draw, Node, Resolved } from '../draw/node.ts';
import { drawPinned } from '../draw/pin.ts';
import { blameInputs } from '../draw/references.ts';
import { withSearch } from '../layers/search.ts';
import { type Failure, failed } from '../state/failure.ts';
import type { Run } from '../state/run.ts';
import { cannotMerge, decide, suppositions, testsItself } from './outcomes.ts';

const GUESS = hashText('guess');
const NO_DEMANDS: readonly Spec[] = [];

/** The branches met so far, as a tree with one level for each outcome that applies. */
interface Branch {
  readonly outcomes: readonly Spec[];
  readonly next: Map<Spec, Branch>;
  resolved?: Required<Resolved> | Error;
}

/** Finds the branch for one value. */
class BranchFinder implements ConditionVisitor {
  branch: Branch;
  /** What the value has to be like for the guesses to be right. */
  demands: readonly Spec[] = NO_DEMANDS;
  hasPassedOver = false;
  /** Why a condition could not be decided. */
  failure: Failure | undefined = undefined;
  private readonly run: Run;
  private readonly random: Random | undefined;

  /** With `random`, conditions on the value itself are guessed. Without, they are passed over. */
  constructor(run: Run, root: Branch, random?: Random) {
    this.run = run;
    this.branch = root;
    this.random = random;
  }

  decide(condition: Condition, holder: ConditionalSpec): Spec | undefined | false {
    if (testsItself(condition)) return this.guess(condition);
    const outcome = decide(this.run, holder, condition);
    if (!failed(outcome)) return outcome;
    this.failure = outcome;
    return false;
  }

  private guess(condition: Condition): Spec | undefined {
    const guess = this.random?.pick(suppositions(condition, this.random));
    if (guess) this.demands = [...this.demands, ...guess.demands];
    else this.hasPassedOver = true;
    return guess?.outcome;
  }

  apply(outcome: Spec): void {
    const { next, outcomes } = this.branch;
    this.branch =
      next.get(outcome) ?? cached(next, outcome, () => ({ outcomes: [...outcomes, outcome], next: new Map() }));
  }
}

export const compileConditional: Compile<ConditionalSpec> = (spec, hint, compiler) => {
  const root: Branch = { outcomes: [], next: new Map() };

  const compileBranch = ({ outcomes }: Branch): Required<Resolved> | Error => {
    const branch = tryBranch(spec.base, outcomes);
    if (branch instanceof Error) return branch;
    const merged = spec.also.reduce(meet, branch);
    return { presence: merged.presence, spec: merged, node: compiler.node(merged, hint) };
  };

  const follow = (finder: BranchFinder): Required<Resolved> | Failure => {
    if (!applyWhens(spec, finder)) return finder.failure as Failure;
    finder.branch.resolved ??= compileBranch(finder.branch);
    const { resolved } = finder.branch;
    return resolved instanceof Error ? cannotMerge(resolved) : resolved;
  };

  // The value does not exist yet when a condition tests it, so the outcome is guessed, built for, and checked.
  const guess: Draw = (run, stream, pin) => {
    const finder = new BranchFinder(run, root, run.aside(fork(stream, GUESS)));
    const found = follow(finder);
    const value = failed(found) ? found : drawNarrowed(run, compiler, found.node, hint, finder.demands, stream, pin);
    return failed(value) && value.kind !== 'generator' ? value.asUnproven().asFinal(false) : value;
  };
  const guessing: Node = withSearch({ spec: { ...spec, checked: true }, draw: guess });
  const unsure = new Map<Resolved, Required<Resolved>>();

  const resolve = (run: Run): Required<Resolved> | Failure => {
    const finder = new BranchFinder(run, root);
    const found = follow(finder);
    if (failed(found) || !finder.hasPassedOver) return found;
    return cached(unsure, found, () => ({
      presence: found.presence,
      spec: { ...found.spec, absenceChecked: true },
      node: guessing,
    }));
  };

  const draw: Draw = (run, stream, pin) => {
    const found = resolve(run);
    const value = failed(found) ? found : drawPinned(run, found.node, stream, pin);
    return failed(value) ? blameInputs(run, value.asUnproven(), spec) : value;
  };
  return { spec, draw, resolve, converts: false };
};

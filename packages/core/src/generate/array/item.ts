// Draws one item of an array so that it is neither forbidden nor a duplicate.
import { fork, hashText } from '../../random/hash.ts';
import type { ArraySpec } from '../../spec/types.ts';
import { ordering } from '../draw/domain.ts';
import { type Domain, type Draw, FAIL, type Node } from '../draw/node.ts';
import { drawPinned, type Pin, pinAt } from '../draw/pin.ts';
import { ask } from '../draw/verify.ts';
import { attemptAt, flipsOf } from '../layers/search.ts';
import type { Run } from '../state/run.ts';
import { Seen } from './unique.ts';

const SWEEP = hashText('sweep');
const EVERYDAY_TRIES = 3;
/** After this many duplicates in a row, the everyday values are taken to be used up. */
const CROWDED = 30;

/** A way through the values that an item, or its unique part, can have. */
interface Sweep {
  readonly domain: Domain;
  readonly order: (position: number) => number;
  readonly path: readonly string[];
  position: number;
  misses: number;
}

export class ItemDrawer {
  private readonly run: Run;
  private readonly spec: ArraySpec;
  private readonly key: number;
  private readonly seen: Seen | undefined;
  private readonly sweeps = new Map<Node, Sweep | undefined>();
  private count = 0;

  constructor(run: Run, spec: ArraySpec, key: number) {
    this.run = run;
    this.spec = spec;
    this.key = key;
    this.seen = spec.unique.length > 0 ? new Seen(spec.unique) : undefined;
  }

  draw(node: Node, key: number, pin: Pin | undefined): unknown {
    const { run } = this;
    const { nodes, conversions } = run;
    // Telling apart the last few values of a small domain takes tries in proportion to the items so far.
    const work = run.work + this.count * 20;
    const draw: Draw = (_, at, own) => drawPinned(run, node, at, own);
    let sweep = this.sweeps.get(node);
    for (let attempt = 0; attempt < run.effort.tries + this.count * 20; attempt++) {
      if (attempt === EVERYDAY_TRIES && this.seen && !pin) sweep ??= this.sweepOf(node);
      const sweeping =
        sweep && !pin && (attempt >= EVERYDAY_TRIES || sweep.misses > CROWDED) && sweep.position < sweep.domain.size;
      if (sweep?.domain.complete && sweep.position >= sweep.domain.size && sweep.path.length === 0) {
        const reason = `its items must be unique, but there are only ${this.count} different ones`;
        return run.fail(
          this.spec.unique.some((rule) => rule.comparator) ? 'search' : 'contradiction',
          'array.unique',
          reason,
        );
      }
      const value = sweeping
        ? draw(run, key, next(sweep as Sweep))
        : attemptAt(run, draw, key, attempt, pin, flipsOf(attempt));
      if (value === FAIL && !sweeping && (attempt === 0 || !run.avoidable)) return FAIL;
      if (value !== FAIL && this.admits(node, value, run.conversions !== conversions)) {
        if (sweep && !sweeping) sweep.misses = Math.max(0, sweep.misses - 1);
        this.count++;
        return value;
      }
      if (sweep && !sweeping) sweep.misses++;
      if (pin && pin.kind !== 'parts') break;
      // Each step of a sweep is progress, so it is not counted as a retry.
      if (sweeping && (sweep as Sweep).position <= this.count * 4 + 1000) attempt = Math.min(attempt, EVERYDAY_TRIES);
      else if (!run.mayRetry(work, nodes)) break;
    }
    const [rule, what] = this.seen ? ['array.unique', 'a duplicate'] : ['array.excludes', 'forbidden'];
    return run.fail(pin ? 'override' : 'search', rule, `after ${this.count} items, every further one was ${what}`);
  }

  private admits(node: Node, value: unknown, converts: boolean): boolean {
    const { run } = this;
    if (this.spec.forbidden.some((other) => !ask(run, other, value, true).error)) return false;
    return (
      !this.seen || node.spec.stripped || this.seen.add(converts ? (ask(run, node.spec, value).value ?? value) : value)
    );
  }

  private sweepOf(node: Node): Sweep | undefined {
    if (this.sweeps.has(node)) return undefined;
    const paths = this.spec.unique.map((rule) => rule.path ?? []);
    const path = paths.find((one) => one.length > 0) ?? [];
    const domain = path.reduce<Node | undefined>((outer, name) => outer?.child?.(name), node)?.domain?.();
    const shuffle = this.run.random.seek(fork(this.key, SWEEP)).bits();
    const sweep = domain && { domain, order: ordering(domain, shuffle), path, position: 0, misses: 0 };
    this.sweeps.set(node, sweep);
    return sweep;
  }
}

function next(sweep: Sweep): Pin {
  const index = sweep.order(sweep.position++);
  return pinAt(sweep.path, { kind: 'draw', draw: (run, key) => sweep.domain.at(index, run, key) });
}

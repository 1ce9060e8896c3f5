// Uniqueness across indexes. Where a path's values can be counted, the index picks one, so nothing is remembered and
// any two processes agree. Elsewhere every value so far is remembered, and a repeat is redrawn.
import { GenerationError } from '../errors.ts';
import { attemptAt } from '../generate/draw/attempt.ts';
import { ordering } from '../generate/draw/domain.ts';
import type { Domain, Node, Pin } from '../generate/draw/node.ts';
import { mergePins, partOf, pinAt } from '../generate/draw/pin.ts';
import type { Engine } from '../generate/engine.ts';
import { type Drawn, failed } from '../generate/state/failure.ts';
import type { Run } from '../generate/state/run.ts';
import type { Options } from '../options/types.ts';
import { fork, hashText } from '../random/hash.ts';
import type { SeedBits } from '../random/seed.ts';
import { fingerprint } from '../util/fingerprint.ts';
import { didYouMean } from '../util/suggest.ts';
import { reach } from '../util/values.ts';

type KeyPath = readonly string[];

interface CountedPath {
  readonly path: KeyPath;
  readonly domain: Domain;
}

/** Paths whose values, taken together, are numbered from 0. */
interface Counted {
  readonly paths: readonly KeyPath[];
  readonly size: number;
  readonly complete: boolean;
}

const MOST = 2 ** 52;
const product = (numbers: readonly number[]): number =>
  numbers.reduce((total, number) => Math.min(total * number, MOST), 1);

export function uniquePaths(unique: Options['unique']): KeyPath[][] {
  const lists = [unique ?? []].flat().map((entry) => [...new Set([entry].flat())].map((path) => path.split('.')));
  // A combination is unique already if a part of it is.
  const covers = (small: KeyPath[], large: KeyPath[]): boolean =>
    small.every((a) => large.some((b) => a.join() === b.join()));
  return lists
    .toSorted((a, b) => a.length - b.length)
    .filter((list, i, sorted) => !sorted.slice(0, i).some((earlier) => covers(earlier, list)));
}

/** The node at a path of keys. Throws for a key that the schema cannot have. */
function nodeAt(root: Node, path: KeyPath): Node | undefined {
  let node: Node | undefined = root;
  for (const name of path) {
    const spec: Node['spec'] | undefined = node?.spec;
    node = node?.child?.(name);
    const shut =
      spec?.type === 'object'
        ? !spec.open && spec.patterns.length === 0
        : spec && ['string', 'number', 'boolean', 'date'].includes(spec.type);
    if (node || !shut) continue;
    const known = spec?.type === 'object' ? spec.keys.map((key) => key.name) : [];
    throw new TypeError(
      `unique names "${path.join('.')}", but the schema has no key "${name}" there${didYouMean(name, known)}.`,
    );
  }
  return node;
}

/** The numbers of the parts for a combination's number. Everyday values go first, in every combination. */
function split(parts: readonly CountedPath[], number: number): number[] {
  let rest = number;
  // In block `b` the parts before it are everyday ones, part `b` is not, and those after it are any. Block -1 is all everyday.
  for (let block = -1; block < parts.length; block++) {
    const sizes = parts.map(({ domain }, i) =>
      block < 0 || i < block ? domain.usual : domain.size - (i === block ? domain.usual : 0),
    );
    const size = product(sizes);
    if (rest >= size) {
      rest -= size;
      continue;
    }
    return sizes.map((own, i) => {
      const digit = rest % own;
      rest = Math.floor(rest / own);
      return digit + (i === block ? (parts[i] as CountedPath).domain.usual : 0);
    });
  }
  throw new RangeError(`There is no combination number ${number}`);
}

export class Uniqueness {
  private readonly bits: SeedBits;
  private readonly counted: Counted[] = [];
  private readonly remembered: { readonly paths: readonly KeyPath[]; readonly seen: Set<string> }[] = [];
  /** For each index up to `settled`, the redraws that its remembered paths took, where they took any. */
  private readonly redraws = new Map<number, Pin>();
  private settled = 0;
  /** Picks the counted paths' values by the index of whichever value is being drawn. */
  private pin: Pin | undefined;

  constructor(engine: Engine, bits: SeedBits, lists: readonly KeyPath[][], overrides: Pin | undefined) {
    this.bits = bits;
    const taken = new Set<string>();
    const isOverridden = (path: KeyPath): boolean =>
      path.some((_, i) => (path.slice(0, i + 1).reduce(partOf, overrides)?.kind ?? 'parts') !== 'parts');
    for (const paths of lists) {
      const free = paths.flatMap((path) => {
        const domain = nodeAt(engine.node, path)?.domain?.();
        return domain && !domain.gaps && domain.size > 0 && !taken.has(path.join()) && !isOverridden(path)
          ? [{ path, domain }]
          : [];
      });
      const numbered = free.find(({ domain }) => domain.numbered || domain.usual > 1e9);
      const parts = numbered ? [numbered] : free;
      const size = product(parts.map(({ domain }) => domain.size));
      // The parts that cannot be counted may be what makes the combination large enough.
      if (parts.length < paths.length && size < 1e9) {
        this.remembered.push({ paths, seen: new Set() });
        continue;
      }
      for (const { path } of parts) taken.add(path.join());
      const usual = product(parts.map(({ domain }) => domain.usual));
      const shuffleSeed = fork(bits.low, hashText(JSON.stringify(parts.map(({ path }) => path))));
      const order = ordering({ size, usual, numbered: numbered?.domain.numbered ?? false }, shuffleSeed);
      this.counted.push({ paths, size, complete: parts.every(({ domain }) => domain.complete) });
      for (const [i, { path, domain }] of parts.entries()) {
        const numberOf = parts.length === 1 ? order : (index: number) => split(parts, order(index))[i] as number;
        const draw = (run: Run, stream: number): Drawn => domain.at(numberOf(run.index), run, stream);
        this.pin = mergePins(this.pin, pinAt(path, { kind: 'draw', soft: true, draw }));
      }
    }
  }

  /** Whether values are remembered, so that a late index costs as much as all those before it. */
  get remembers(): boolean {
    return this.remembered.length > 0;
  }

  /** How many values there are, as far as they can be counted. */
  get capacity(): number {
    return Math.min(...this.counted.map(({ size }) => size));
  }

  /** Throws if some path has fewer than `count` different values. */
  ensure(count: number): void {
    for (const { paths, size, complete } of this.counted) {
      if (count <= size) continue;
      const [few, many] = [size, count].map((number) => number.toLocaleString('en-US'));
      const reason = `${namesOf(paths)} must be unique, and ${complete ? 'there are' : 'Joinery can count'} only ${few} different values for ${many} records`;
      throw new GenerationError(
        { kind: complete ? 'contradiction' : 'search', path: [...(paths[0] as KeyPath)], rule: 'unique', reason },
        this.bits.seed,
      );
    }
  }

  /** The pin that makes the value with this index unique. `draw` makes a value as the factory would. */
  pinFor(index: number, draw: (index: number, pin: Pin | undefined) => unknown): Pin | undefined {
    this.ensure(index + 1);
    for (; this.remembers && this.settled <= index; this.settled++) this.settle(this.settled, draw);
    return mergePins(this.pin, this.redraws.get(index));
  }

  private settle(index: number, draw: (index: number, pin: Pin | undefined) => unknown): void {
    const counted = this.pin;
    const attempts = this.remembered.map(() => 0);
    let redraw: Pin | undefined;
    for (;;) {
      const value = draw(index, mergePins(counted, redraw));
      const prints = this.remembered.map(({ paths }) => {
        const parts = paths.map((path) => reach(value, path));
        // As in SQL, a missing value equals no other.
        return parts.some((part) => part === undefined || part === null) ? undefined : fingerprint(parts);
      });
      const clash = this.remembered.findIndex(({ seen }, i) => seen.has(prints[i] as string));
      const repeated = this.remembered[clash];
      if (!repeated) {
        for (const [i, print] of prints.entries()) if (print !== undefined) this.remembered[i]?.seen.add(print);
        if (redraw) this.redraws.set(index, redraw);
        return;
      }
      const attempt = ++(attempts[clash] as number);
      if (attempt > 1000 + Math.min(index, 2000) * 20) {
        const reason = `${namesOf(repeated.paths)} must be unique, and after ${index.toLocaleString('en-US')} different values every further one was a repeat`;
        throw new GenerationError(
          { kind: 'search', path: [...(repeated.paths[0] as KeyPath)], rule: 'unique', reason },
          this.bits.seed,
        );
      }
      for (const path of repeated.paths) {
        if (!path.reduce(partOf, counted)) redraw = mergePins(redraw, pinAt(path, redrawn(index, attempt)));
      }
    }
  }
}

/** Another attempt at a path. Every other one goes through its domain, if it has one, as everyday values run out. */
function redrawn(index: number, attempt: number): Pin {
  return {
    kind: 'draw',
    soft: true,
    draw(run, stream, node) {
      const domain = attempt > 2 && attempt % 2 ? node.domain?.() : undefined;
      if (domain) {
        const near = domain.numbered ? (index + 1) * 10 : Math.max(domain.usual, index * 10);
        const value = domain.at(run.random.seek(fork(stream, attempt)).below(Math.min(domain.size, near)), run, stream);
        if (!failed(value)) return value;
      }
      return attemptAt(run, node.draw, stream, attempt);
    },
  };
}

function namesOf(paths: readonly KeyPath[]): string {
  return paths.map((path) => path.join('.')).join(' with ');
}

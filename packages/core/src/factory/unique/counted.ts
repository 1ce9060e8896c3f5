// Where a path's values can be counted, the index picks one. Nothing is remembered, and any two processes agree.
import { ordering } from '../../generate/draw/domain.ts';
import type { Domain, Node, Pin } from '../../generate/draw/node.ts';
import { mergePins, pinAt } from '../../generate/draw/pin.ts';
import type { Drawn } from '../../generate/state/failure.ts';
import type { Run } from '../../generate/state/run.ts';
import { fork, hashText } from '../../random/hash.ts';
import type { SeedBits } from '../../random/seed.ts';
import { settingsOf } from '../../spec/internals.ts';
import { renames } from '../../spec/keys.ts';
import type { Spec } from '../../spec/types.ts';
import type { KeyPath } from './paths.ts';
import { RealFirst } from './real-first.ts';

export interface CountedPath {
  readonly path: KeyPath;
  readonly spec: Spec;
  readonly domain: Domain;
  /** Whether the user's code on an object around it may change it in the output. */
  readonly isExposed: boolean;
}

/** Paths whose values, taken together, are numbered from 0. */
export interface Counted {
  readonly paths: readonly KeyPath[];
  /** Those of them that make the combination unique. */
  readonly parts: readonly CountedPath[];
  readonly size: number;
  readonly complete: boolean;
  /** Picks their values by the index of whichever value is being drawn. */
  readonly pin: Pin | undefined;
}

const MOST = 2 ** 52;
const PLENTY = 1e9;
/** A key with this many real values can make a combination unique by itself. */
const MANY_REAL = 1000;

const product = (numbers: readonly number[]): number =>
  numbers.reduce((total, number) => Math.min(total * number, MOST), 1);

/** Whether Joi's output may have another value in place of one that was sent. */
const isReplaceable = (spec: Spec): boolean => spec.failover || (spec.empties && spec.default !== undefined);

function passesOn(spec: Spec, name: string): boolean {
  if (spec.type !== 'object' || spec.only || spec.shell || isReplaceable(spec)) return false;
  return !spec.renames.some((rename) => rename.to === name || rename.to === undefined || renames(rename, name));
}

/** Whether Joi gives different outputs for the different values of a spec's domain. */
function staysDistinct(spec: Spec): boolean {
  if (isReplaceable(spec)) return false;
  if (spec.type === 'alternatives')
    return spec.options.length === 1 && spec.options.every((one) => 'type' in one && staysDistinct(one));
  if (spec.type === 'binary') return settingsOf(spec.schema).cast === undefined;
  return spec.type !== 'string' || !spec.formats.some(({ name }) => name === 'isoDate');
}

/** A path with its domain, if each of its numbers gives another value, in the input and in Joi's output. */
export function countedPath(root: Node, path: KeyPath): CountedPath | undefined {
  let node: Node | undefined = root;
  let isExposed = false;
  for (const name of path) {
    if (!node || !passesOn(node.spec, name)) return undefined;
    isExposed ||= node.spec.opaque.length > 0;
    node = node.child?.(name);
  }
  const domain = node && staysDistinct(node.spec) ? node.domain?.() : undefined;
  return node && domain && !domain.gaps && domain.size > 0 ? { path, spec: node.spec, domain, isExposed } : undefined;
}

/** The numbers of the parts for a combination's number. Everyday values go first, in every combination. */
function split(parts: readonly Pick<Domain, 'size' | 'usual'>[], number: number): number[] {
  let rest = number;
  // In block `b` the parts before it are everyday ones, part `b` is not, and those after it are any. Block -1 is all everyday.
  for (let block = -1; block < parts.length; block++) {
    const sizes = parts.map(({ size, usual }, i) =>
      block < 0 || i < block ? usual : size - (i === block ? usual : 0),
    );
    const size = product(sizes);
    if (rest >= size) {
      rest -= size;
      continue;
    }
    return sizes.map((own, i) => {
      const digit = rest % own;
      rest = Math.floor(rest / own);
      return digit + (i === block ? (parts[i]?.usual as number) : 0);
    });
  }
  throw new RangeError(`There is no combination number ${number}`);
}

function pinOf({ path }: CountedPath, draw: (run: Run, stream: number) => Drawn): Pin {
  return pinAt(path, { kind: 'draw', soft: true, attempt: 0, draw });
}

const shuffleSeed = (bits: SeedBits, paths: readonly KeyPath[]): number =>
  fork(bits.low, hashText(JSON.stringify(paths)));

function realFirst({ path, domain }: CountedPath, bits: SeedBits): RealFirst | undefined {
  return domain.sample && new RealFirst(domain, bits, shuffleSeed(bits, [path]));
}

function singlePin(part: CountedPath, bits: SeedBits): Pin {
  const real = realFirst(part, bits);
  if (real) return pinOf(part, (run, stream) => real.at(run.index, run, stream));
  const order = ordering(part.domain, shuffleSeed(bits, [part.path]));
  return pinOf(part, (run, stream) => part.domain.at(order(run.index), run, stream));
}

function combinedPin(parts: readonly CountedPath[], bits: SeedBits): Pin | undefined {
  const domains = parts.map((part): Pick<Domain, 'size' | 'usual' | 'at'> => {
    const real = realFirst(part, bits);
    const usual = real?.count(MANY_REAL * 5);
    return real && usual ? { size: part.domain.size, usual, at: (...place) => real.at(...place) } : part.domain;
  });
  const whole = { size: product(domains.map(({ size }) => size)), usual: product(domains.map(({ usual }) => usual)) };
  const paths = parts.map(({ path }) => path);
  const order = ordering(whole, shuffleSeed(bits, paths));
  const pins = domains.map(({ at }, i) =>
    pinOf(parts[i] as CountedPath, (run, stream) => at(split(domains, order(run.index))[i] as number, run, stream)),
  );
  return pins.reduce<Pin | undefined>(mergePins, undefined);
}

/** `free` are those of the paths that can be counted. `undefined` if they do not suffice. */
export function count(paths: readonly KeyPath[], free: readonly CountedPath[], bits: SeedBits): Counted | undefined {
  const needsNoOther = (part: CountedPath): boolean =>
    free.length === 1 ||
    free.length < paths.length ||
    (realFirst(part, bits)?.count(MANY_REAL) ?? MANY_REAL) === MANY_REAL;
  const alone = free.find((part) => (part.domain.numbered || part.domain.usual > PLENTY) && needsNoOther(part));
  const parts = alone ? [alone] : free;
  const size = product(parts.map(({ domain }) => domain.size));
  // The parts that cannot be counted may be what makes the combination large enough.
  if (parts.length < paths.length && size < PLENTY) return undefined;
  const pin = parts.length === 1 ? singlePin(parts[0] as CountedPath, bits) : combinedPin(parts, bits);
  return { paths, parts, size, complete: parts.every(({ domain }) => domain.complete), pin };
}

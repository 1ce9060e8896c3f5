// Uniqueness across indexes: by counting where that can be done, and else by remembering.
import { GenerationError } from '../../errors.ts';
import type { Node, Pin } from '../../generate/draw/node.ts';
import { mergePins, partOf } from '../../generate/draw/pin.ts';
import type { SeedBits } from '../../random/seed.ts';
import { judge, NOWHERE } from '../../spec/judge.ts';
import { fingerprint } from '../../util/fingerprint.ts';
import { type Counted, type CountedPath, count, countedPath } from './counted.ts';
import { type Forms, Ledger } from './ledger.ts';
import { combinationsIn, type KeyPath, namesOf } from './paths.ts';

/** What unique values are drawn for. */
export interface Series {
  readonly root: Node;
  readonly bits: SeedBits;
  readonly form: 'input' | 'output';
  readonly overrides: Pin | undefined;
  /** A value as the factory makes it, under the pin of `unique` and any overrides of a call. */
  draw(index: number, unique: Pin | undefined, extra?: Pin): Forms;
}

/** Whether overrides set what lies at a path, or a whole value on the way there. */
export function isOverridden(overrides: Pin | undefined, [name, ...rest]: KeyPath): boolean {
  if (overrides?.kind !== 'parts') return overrides !== undefined;
  if (name === undefined) return true;
  const items = overrides.length === undefined ? [] : [...overrides.parts.values()];
  return isOverridden(partOf(overrides, name), rest) || items.some((item) => isOverridden(item, [name, ...rest]));
}

/** Whether the user's code on an object has changed a key's value in the output. */
function isAltered({ path, spec }: CountedPath, forms: Forms): boolean {
  const [input, output] = [forms.input, forms.output()].map((value) => combinationsIn(value, [path])[0]?.[0]?.value);
  if (input === output || output === undefined) return false;
  return fingerprint(judge(spec, input, NOWHERE, true).value) !== fingerprint(output);
}

export class Uniqueness {
  private readonly series: Series;
  private readonly counted: Counted[] = [];
  private readonly ledger: Ledger;
  /** The counted paths, as long as counting is trusted with them, and those that the user's code may alter. */
  private readonly taken = new Set<string>();
  private exposed: readonly CountedPath[];
  private readonly pin: Pin | undefined;
  /** For each index up to `settled`, the redraws that its remembered paths took, where they took any. */
  private readonly redraws = new Map<number, Pin>();
  private settled = 0;

  constructor(series: Series, lists: readonly KeyPath[][]) {
    const { root, bits, form, overrides } = series;
    this.series = series;
    this.ledger = new Ledger(form, bits.seed, (path) => this.taken.has(path.join()));
    for (const paths of lists.toSorted((a, b) => a.length - b.length)) {
      if (this.isCovered(paths)) continue;
      const open = paths.filter((path) => !this.taken.has(path.join()) && !isOverridden(overrides, path));
      const free = open.flatMap((path) => countedPath(root, path) ?? []);
      const counted = count(paths, free, bits);
      if (counted) this.counted.push(counted);
      else this.ledger.remember(paths);
      for (const { path } of counted?.parts ?? []) this.taken.add(path.join());
    }
    this.pin = this.counted.reduce<Pin | undefined>((all, { pin }) => mergePins(all, pin), undefined);
    this.exposed = this.counted.flatMap(({ parts }) => parts.filter(({ isExposed }) => isExposed));
  }

  /** A combination is unique already if a part of it is, unless it may come up several times in one value. */
  private isCovered(paths: readonly KeyPath[]): boolean {
    const has = ({ path }: CountedPath): boolean => paths.some((other) => other.join() === path.join());
    const isSingle = paths.every((path) =>
      path.reduce<Node | undefined>((at, key) => at?.child?.(key), this.series.root),
    );
    return isSingle && this.counted.some(({ parts }) => parts.every(has));
  }

  /** Whether values are remembered, so that a late index costs as much as all those before it. */
  get remembers(): boolean {
    return !this.ledger.isEmpty;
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
        this.series.bits.seed,
      );
    }
  }

  /** The pin that makes the value with this index unique. */
  pinFor(index: number): Pin | undefined {
    this.ensure(index + 1);
    while (this.remembers && this.settled <= index) this.settleNext();
    return mergePins(this.pin, this.redraws.get(index));
  }

  /** The value with this index, under the overrides of a call. */
  valueAt(index: number, extra: Pin | undefined): unknown {
    const forms = this.formsAt(index, extra);
    if (this.exposed.length === 0) return forms.value;
    if (!this.exposed.some((part) => !isOverridden(extra, part.path) && isAltered(part, forms))) return forms.value;
    this.stopTrustingCounts();
    return this.valueAt(index, extra);
  }

  private formsAt(index: number, extra: Pin | undefined): Forms {
    const { series, ledger } = this;
    this.ensure(index + 1);
    if (!this.remembers) return series.draw(index, this.pin, extra);
    if (index === this.settled && !extra) return this.settleNext();
    const pin = this.pinFor(index);
    if (!extra) return series.draw(index, pin);
    // The call's overrides may change a unique key that depends on them.
    const draw = (redraw: Pin | undefined): Forms => series.draw(index, mergePins(pin, redraw), extra);
    return ledger.settle({ index, redraw: undefined, draw, isGiven: (path) => isOverridden(extra, path) }).forms;
  }

  private settleNext(): Forms {
    const index = this.settled;
    const draw = (redraw: Pin | undefined): Forms => this.series.draw(index, mergePins(this.pin, redraw));
    const { forms, redraw } = this.ledger.settle({ index, redraw: this.redraws.get(index), draw });
    if (redraw) this.redraws.set(index, redraw);
    this.settled++;
    return forms;
  }

  /** Different inputs may give one output after all, so the values are remembered from the first on. */
  private stopTrustingCounts(): void {
    for (const { paths } of this.counted) this.ledger.remember(paths);
    this.taken.clear();
    this.exposed = [];
    this.settled = 0;
  }
}

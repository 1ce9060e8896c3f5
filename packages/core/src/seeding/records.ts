// Makes the records of one table, each with its parents.

import { GenerationError } from '../errors.ts';
import type { Pin } from '../generate/draw/node.ts';
import { mergePins, pinAt, toPin } from '../generate/draw/pin.ts';
import { guiding } from '../generate/guidance.ts';
import { copyOf } from '../generate/state/failure.ts';
import type { Lineage } from '../realistic/hint.ts';
import { traitsOf } from '../spec/traits.ts';
import type { Dictionary } from '../util/values.ts';
import { choosing } from './agreement/choosing.ts';
import type { Combinations } from './agreement/combinations.ts';
import type { Kin } from './agreement/kin.ts';
import type { Deferred } from './deferred.ts';
import { type Destination, type Misfit, type Relation, Verbatim } from './destination.ts';
import { Drawer, type Try } from './drawer.ts';
import { SeedProblem } from './error.ts';
import type { ChosenParent, ParentGroup } from './group.ts';
import type { Job } from './job.ts';
import { changeIn, isEmpty, pathOf } from './keys.ts';
import { plainForms } from './late-link.ts';
import { tableMaker } from './maker.ts';
import { type Parent, type Pool, printOf } from './pool.ts';
import { sortPools } from './sort-pools.ts';
import type { Tree } from './tree.ts';

/** How each of a table's relations gets its parents. One that is nowhere here keeps the values that the schema gives. */
export interface Parentage {
  /** Relations whose parents are stored already. */
  readonly pools: readonly Pool[];
  readonly per: Relation | undefined;
  readonly trees: readonly Tree[];
  readonly deferred: readonly Deferred[];
  /** The guessed relations that have no parents. */
  readonly dropped: readonly Relation[];
  readonly kin: Kin;
}

/** A record that is still being given its parents. */
interface Unlinked {
  readonly one: Try;
  record: Dictionary;
  /** What was fixed before the record was drawn, and would be for a redraw. */
  pin: Pin | undefined;
  /** The values that were set after it was drawn, by top-level key. */
  revised: Dictionary | undefined;
}

export type Made = { readonly record: Dictionary; readonly misfit?: undefined } | { readonly misfit: Misfit };

export class Records {
  /** How many records its unique keys allow, as far as that can be counted. */
  readonly capacity: number;
  readonly lineage: Lineage;
  private readonly job: Job;
  private readonly destination: Destination;
  private readonly parentage: Parentage;
  private readonly drawer: Drawer;
  /** Whether no key depends on another. */
  private readonly isPlain: boolean;
  /** The groups whose parents are chosen before a record is drawn, and those that wait for its overrides. */
  private readonly early: readonly (ParentGroup | Combinations)[];
  private readonly late: readonly ParentGroup[];
  /** For each listed relation, the values that have to go back to the database verbatim. */
  private readonly verbatim: readonly { path: string[]; byPrint: Map<string, unknown> }[];

  constructor(job: Job, destination: Destination, parentage: Parentage, total: number) {
    this.job = job;
    this.destination = destination;
    this.parentage = parentage;
    const { per, trees, deferred, dropped, kin } = parentage;
    const { listed, groups, combinations } = sortPools(job, destination, parentage, total);
    this.early = [
      ...groups.filter(({ overridden }) => overridden.length === 0),
      ...(combinations ? [combinations] : []),
    ];
    this.late = groups.filter(({ overridden }) => overridden.length > 0);
    this.verbatim = listed.flatMap(({ relation, parents }) => {
      const values = parents.map(({ values: [value] }) => value).filter((value) => value instanceof Verbatim);
      const byPrint = new Map(values.map((value) => [printOf(value), value]));
      return values.length > 0 ? [{ path: pathOf(job, relation.keys[0] as string), byPrint }] : [];
    });
    try {
      const unlinked = [...dropped, ...deferred.filter(({ isLifted }) => isLifted).map(({ relation }) => relation)];
      const later = [...trees.map(({ link }) => link.relation), ...deferred.map(({ relation }) => relation)];
      const settled = [
        ...destination.relations.filter((one) => !later.includes(one)),
        ...destination.overriddenRelations,
      ];
      const lineage = kin.lineage(settled, later);
      this.lineage = lineage;
      const guidance = guiding(choosing(job, destination, kin, listed, later), [], {
        id: lineage.keys.join(),
        lineage,
      });
      const combined = combinations?.pools.flatMap(({ relation }) => relation.keys) ?? [];
      const table = tableMaker(job, destination, { listed, combined, per, unlinked, total, guidance });
      const { engine, uniqueness } = table.maker;
      this.drawer = new Drawer(job, table);
      this.isPlain =
        engine.spec.type === 'object' && engine.spec.dependencies.length === 0 && !traitsOf(job.spec).contextual;
      this.capacity = Math.min(uniqueness?.capacity ?? Infinity, ...this.early.map(({ capacity }) => capacity));
    } catch (error) {
      throw this.explained(error, undefined);
    }
  }

  /** The record of a try, or why it gives none. `parent` is the one that `per` gives it. */
  at(one: Try, parent: Parent | undefined): Made {
    const { per, trees, deferred, kin } = this.parentage;
    kin.isRelaxed = one.isRelaxed === true;
    kin.related.startRecord();
    const links: ChosenParent[] = per && parent ? [{ relation: per, parent }] : [];
    for (const group of this.early) {
      const found = group.choose(one, valuesOf(links));
      if (!Array.isArray(found)) return { misfit: found };
      links.push(...found);
    }
    const pin = this.pinOf(links);
    const unlinked: Unlinked = { one, record: this.draw(one, pin), pin, revised: undefined };
    for (const group of this.late) {
      const misfit = this.linkAroundOverrides(unlinked, group, links);
      if (misfit) return { misfit };
    }
    for (const tree of trees) this.linkInTree(unlinked, tree);
    const record = this.withStoredValues(unlinked, links);
    for (const waiting of deferred) waiting.withhold(record, one.index);
    return { record };
  }

  /** Makes `related` ready for a function that has asked for it. */
  readRelated(): Promise<void> {
    return this.parentage.kin.related.readAll();
  }

  /** Makes it ready for some finished records. */
  readRelatedOf(records: readonly Dictionary[]): Promise<void> {
    const { kin } = this.parentage;
    return kin.related.readSome((relation) =>
      records.flatMap((record) => kin.keysIn(record, relation)).filter((key) => !key.some(isEmpty)),
    );
  }

  private draw(one: Try, pin: Pin | undefined): Dictionary {
    try {
      return this.drawer.draw(one, pin);
    } catch (error) {
      throw this.explained(error, one.index);
    }
  }

  /** Pins each parent's keys, and leaves it to the schema whether they are there. */
  private pinOf(links: readonly ChosenParent[]): Pin | undefined {
    let pin: Pin | undefined;
    for (const { relation, parent, empty } of links) {
      if (empty) pin = mergePins(pin, toPin(empty));
      for (const [i, input] of parent?.inputs.entries() ?? [])
        pin = mergePins(pin, pinAt(pathOf(this.job, relation.keys[i] as string), unverified(input)));
    }
    return pin;
  }

  private linkAroundOverrides(
    unlinked: Unlinked,
    group: ParentGroup,
    links: readonly ChosenParent[],
  ): Misfit | undefined {
    const given = Object.fromEntries(group.overridden.map((key) => [key, unlinked.record[key]]));
    const found = group.choose(unlinked.one, { ...valuesOf(links), ...given });
    if (!Array.isArray(found)) return found;
    const values = Object.entries(valuesOf(found)).filter(([key]) => !(key in given) && key in unlinked.record);
    const emptied = Object.assign({}, ...found.map(({ empty }) => empty));
    if (this.revise(unlinked, { ...Object.fromEntries(values), ...emptied }, given)) return undefined;
    const key = found.flatMap(({ relation }) => relation.keys).join(', ');
    return { key, reason: `the schema accepts no record with the parents that ${key} can have` };
  }

  private linkInTree(unlinked: Unlinked, tree: Tree): void {
    // Another relation may lie inside the same top-level key.
    const record = { ...unlinked.record, ...unlinked.revised };
    const values = tree.parentValues(unlinked.one, record);
    if (values && this.revise(unlinked, values, tree.link.fixedValues(unlinked.record))) return;
    unlinked.revised = { ...unlinked.revised, ...tree.ownParentValues(record) };
  }

  /** Changes some keys of a record. Where other keys may depend on them, it is drawn again around them, if it can be. */
  private revise(unlinked: Unlinked, values: Dictionary, kept: Dictionary): boolean {
    if (!this.isPlain && Object.keys(values).length > 0) {
      const forms = Object.entries({ ...kept, ...values }).map(([key, value]) => [key, plainForms(value)]);
      const pin = mergePins(unlinked.pin, toPin(Object.fromEntries(forms)));
      try {
        unlinked.record = this.drawer.draw(unlinked.one, pin);
      } catch (error) {
        if (error instanceof GenerationError) return false;
        throw error;
      }
      unlinked.pin = pin;
    }
    unlinked.revised = { ...unlinked.revised, ...values };
    return true;
  }

  /** The record with its parents' keys as the database needs them back. */
  private withStoredValues({ record, revised }: Unlinked, links: readonly ChosenParent[]): Dictionary {
    for (const { path, byPrint } of this.verbatim) changeIn(record, path, (form) => byPrint.get(printOf(form)) ?? form);
    for (const { relation, parent } of links) {
      for (const [i, value] of parent?.values.entries() ?? []) {
        const key = relation.keys[i] as string;
        if (value instanceof Verbatim && !this.job.overridden.has(key))
          changeIn(record, pathOf(this.job, key), () => value);
      }
    }
    for (const key in revised) {
      if (revised[key] === undefined) delete record[key];
      else record[key] = revised[key];
    }
    return record;
  }

  /** Turns a failure to generate into one that names the table, and the constraint if it was one. */
  private explained(cause: unknown, record: number | undefined): unknown {
    if (!(cause instanceof GenerationError)) return cause;
    const { path, rule, kind, summary } = cause;
    const { unique, narrowings } = this.destination;
    const constraint = rule === 'unique' ? unique.find(({ keys }) => keys.includes(path.join('.')))?.name : undefined;
    const isNarrowed = kind === 'contradiction' && narrowings.has(String(path[0]));
    const problem = constraint
      ? `the unique constraint "${constraint}" has too few values left. ${summary.replace(/Change the schema\.$/, 'Lower the count, or change the schema.')}`
      : `${isNarrowed ? 'under the limits of its column too, ' : ''}${summary}`;
    const isShortage = rule === 'unique';
    return new SeedProblem({
      table: this.job.name,
      problem,
      record,
      rule: constraint ?? rule,
      path,
      cause,
      isShortage,
    });
  }
}

/** The values that some links give their keys. */
function valuesOf(links: readonly ChosenParent[]): Dictionary {
  const values: Dictionary = {};
  for (const { relation, parent } of links)
    for (const [i, value] of parent?.values.entries() ?? []) values[relation.keys[i] as string] = value;
  return values;
}

/** Pins a value that its own key accepts. It may still be converted or break a rule between keys, so Joi is asked. */
function unverified(value: unknown): Pin {
  return {
    kind: 'draw',
    soft: true,
    draw(run) {
      run.proof.doubt();
      return copyOf(value);
    },
  };
}

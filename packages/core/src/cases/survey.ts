// Finds a valid value for every place and every branch of a schema. Each choice that is made at a site gives a new
// value to look through, and random values reach what is left.

import { branchesOf } from '../spec/traits.ts';
import { isCondition, type Spec } from '../spec/types.ts';
import { added, cached, numberOf, once } from '../util/memo.ts';
import type { Path } from '../util/values.ts';
import { choicesAt, type Edge } from './edges.ts';
import { reachEdge } from './reach.ts';
import { inSchemaOrder, isMade, type Scene, type Site, sentence } from './site.ts';
import { idUnder, sitesIn } from './walk.ts';
import { costOf, type Workbench } from './workbench.ts';

/** A rule or an edge for which no case was found. */
export interface Missed {
  readonly path: Path;
  /** Joi's code for the rule. */
  readonly type?: string;
  readonly reason: string;
}

export function leftOut(missed: Missed): Missed {
  return { ...missed, reason: `${missed.reason}: left out, as the list is past limits.cases` };
}

/** Cases, and what none was found for. */
export type Cases<Case> = Case[] & { readonly missed: readonly Missed[] };

export function casesOf<Case>(list: Case[], missed: readonly Missed[]): Cases<Case> {
  return Object.defineProperty(list, 'missed', { value: missed }) as Cases<Case>;
}

/** The sites that are one place in one branch. */
export interface SiteGroup {
  /** The place in some valid values, those in which it is made first. */
  readonly sites: Site[];
  readonly choices: Map<string, Choice>;
}

/** An edge that may lead to other parts of the schema. Its value is made only when it is asked for. */
export interface Choice {
  readonly edge: Edge;
  scene(): Scene | undefined;
}

/** The search gives up on a branch after this many random values in a row that show nothing new. */
const PATIENCE = 150;
const SITES_KEPT = 4;
/** With this many places, each is kept from one value only. */
const MANY_PLACES = 1000;
const SHORT_LIST = 100;

export class Survey {
  private readonly bench: Workbench;
  private readonly groups = new Map<string, SiteGroup>();
  /** The names of the keys that conditions look at. */
  private readonly tested = new Set<string | number>();
  private readonly seen = new Set<string>();
  /** What the schema has and no value has shown yet. Some of it is not worth a mention. */
  private readonly wanted = new Map<string, Missed | undefined>();

  constructor(bench: Workbench) {
    this.bench = bench;
    for (let index = 0, idle = 0; index < SITES_KEPT || (idle < PATIENCE && this.wanted.size > 0); index++) {
      if (index > 0 && (this.isSpent || (this.wanted.size === 0 && this.groups.size > MANY_PLACES))) break;
      const known = this.seen.size;
      // The first value gets the whole search, and its error is the user's.
      const { scene: drawn, work } =
        index === 0
          ? { scene: { value: bench.full.at(0), index }, work: 0 }
          : bench.sample(index % 2 ? bench.varied : bench.full, index);
      if (drawn) this.explore(drawn);
      idle = this.seen.size > known ? 0 : idle + costOf(work);
    }
  }

  /** Half of the allowance is kept for the cases themselves. */
  private get isSpent(): boolean {
    return this.bench.allowance.left < this.bench.allowance.limit / 2;
  }

  private explore(first: Scene): void {
    const queue = new Set([first]);
    for (const scene of queue) {
      if (scene !== first && this.isSpent) return;
      const made = [...sitesIn(this.bench, scene)].map((site) => ({ site, choices: this.visit(site) }));
      for (const { site, choices } of made) {
        // Any other choice changes nothing but its own place.
        const leadsOn = site.holder
          ? site.path.some((key) => this.tested.has(key))
          : site.spec.allowed.literals.length < SHORT_LIST;
        for (const choice of choices) {
          const next = (leadsOn || choice.edge.entrance) && !this.isSpent ? choice.scene() : undefined;
          if (next) queue.add(next);
        }
      }
    }
  }

  /** Every place in every branch, in the order of the schema. */
  all(): SiteGroup[] {
    return [...this.groups.values()].sort((a, b) => inSchemaOrder(a.sites[0] as Site, b.sites[0] as Site));
  }

  /** The parts of the schema that no valid value has. */
  unreached(): Missed[] {
    const all = [...this.wanted.values()].filter((missed) => missed !== undefined);
    return this.isSpent ? all.map(leftOut) : all;
  }

  /** Notes that something was seen, and says whether that is news. */
  private note(mark: string): boolean {
    this.wanted.delete(mark);
    return added(this.seen, mark);
  }

  private want(mark: string, site: Site, what?: string): void {
    if (this.seen.has(mark) || this.seen.has(`${mark}=`) || this.wanted.has(mark)) return;
    const reason = what && sentence({ ...site, branches: [] }, `${what} in no valid value that was found`);
    this.wanted.set(mark, reason ? { path: site.path, reason } : undefined);
  }

  /** Returns the choices that were tried at a site, which are none unless it is new. */
  private visit(site: Site): Choice[] {
    const { id, turns } = site;
    // A site is new if one of its conditions went a new way, so that branches add up and do not multiply.
    const branches = turns.map(
      ({ condition, outcome, defaulted }) => `${id}?${numberOf(condition)}>${numberOf(outcome)}${defaulted ? '=' : ''}`,
    );
    const marks = [id, ...branches].flatMap((mark) => (isMade(site) ? [mark, `${mark}!`] : [mark]));
    const news = marks.filter((mark) => this.note(mark)).length > 0;
    const name = [id, ...branches].join();
    const group = news
      ? cached(this.groups, name, (): SiteGroup => ({ sites: [], choices: new Map() }))
      : this.groups.get(name);
    for (const branch of branches) this.wanted.delete(branch.replace(/=$/, ''));
    if (!group) return [];
    if (news) group.sites.unshift(site);
    else if (
      isMade(site) &&
      group.sites.length < SITES_KEPT &&
      group.sites.every(({ scene }) => scene.index !== site.scene.index)
    )
      group.sites.push(site);
    if (!news) return [];

    this.expect(site);
    return [...choicesAt(this.bench, site)].map((edge) => {
      const earlier = group.choices.get(edge.what);
      const choice = { edge, scene: once(() => earlier?.scene() ?? reachEdge(this.bench, site, edge)) };
      group.choices.set(edge.what, choice);
      return choice;
    });
  }

  /** Notes what a new site shows the schema to have, so that the search goes on until that was seen. */
  private expect(site: Site): void {
    const { id, spec } = site;
    this.noteTested(site);
    this.expectOutcomes(site);
    if (spec.presence === 'forbidden' || site.recursive) return;
    this.want(`${id}!`, site, site.value === undefined ? 'is there' : undefined);
    if (isMade(site) && !spec.only) this.expectParts(site);
  }

  private noteTested({ spec, turns }: Site): void {
    const own = spec.type === 'alternatives' ? spec.options.filter(isCondition) : [];
    for (const { subject, cases } of [...turns.map(({ condition }) => condition), ...own]) {
      const inner = cases.flatMap(({ is }) => (is.type === 'object' ? is.keys.map(({ name }) => name) : []));
      for (const name of [...inner, ...(subject?.targets.flatMap(({ path }) => path.slice(-1)) ?? [])])
        this.tested.add(name);
    }
  }

  private expectOutcomes(site: Site): void {
    for (const { condition } of site.turns) {
      const mark = (outcome: Spec | undefined): string => `${site.id}?${numberOf(condition)}>${numberOf(outcome)}`;
      for (const [i, { then, otherwise }] of condition.cases.entries()) {
        const test = `a condition on ${condition.subject?.source ?? 'itself'}${condition.cases.length > 1 ? `, case ${i + 1},` : ''}`;
        if (then) this.want(mark(then), site, `passes ${test}`);
        if (i === condition.cases.length - 1) this.want(mark(otherwise), site, otherwise && `fails ${test}`);
      }
    }
  }

  private expectParts(site: Site): void {
    const { spec } = site;
    const parts = (list: readonly Spec[], segment: (i: number) => string, what: string): void => {
      for (const [i, part] of list.entries()) {
        if (part.presence !== 'forbidden') this.want(idUnder(site, segment(i), part), site, `${what} ${i + 1}`);
      }
    };
    if (spec.type === 'alternatives') parts(branchesOf(spec), () => '|', 'is alternative');
    if (spec.type === 'object')
      parts(
        spec.patterns.map(({ value }) => value),
        () => '*',
        'has a key of pattern',
      );
    if (spec.type !== 'array') return;
    parts(spec.ordered, (i) => `[${i}]`, 'has ordered item');
    parts(spec.items, () => '[]', 'has an item of kind');
  }
}

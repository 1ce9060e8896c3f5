// What may refuse a table's rows: asks the database about checks before a write, and explains a refusal after one.
import { type Job, messageOf, type Refusal, SeedProblem } from '@joinery/core/adapter/seeding';
import { columnsOf, type Table } from '../catalog/table.ts';
import { triggerFacts } from '../catalog/triggers.ts';
import { checksOf, type ReadCheck } from '../checks/index.ts';
import type { Diagnosis, Dialect, Inserter, Row } from '../dialects/dialect.ts';
import type { Binding } from '../plan/bindings.ts';
import type { SqlDestination } from '../plan/destination.ts';
import { type Outcome, writeRows } from './halving.ts';
import { conceal, secretsOf } from './secrets.ts';

const SHOWN_SQL = 300;
const CLOCK = /\b(now|today|age|cur(rent_|date|time)\w*|localtime\w*|sysdate|utc_\w+|unixepoch|\w+_timestamp)\b/i;

const shortened = (text: string): string => {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > SHOWN_SQL ? `${line.slice(0, SHOWN_SQL)}…` : line;
};

export class CheckedInserts {
  private readonly job: Job;
  private readonly table: Table;
  private readonly bindings: readonly Binding[];
  private readonly secrets: string[];
  /** The checks that a query can judge as an insert would, and of those the ones that rows are tested against. */
  private judgeable: readonly ReadCheck[];
  private readonly tested: Set<ReadCheck>;
  /** The last error for each check. */
  private readonly causes = new Map<ReadCheck, unknown>();
  /** The share of the last write that was refused. */
  private refusedShare = 0;

  constructor(job: Job, { layout: { table }, bindings, doubtfulChecks }: SqlDestination, secrets: string[]) {
    this.secrets = secrets;
    this.job = job;
    this.table = table;
    this.bindings = bindings;
    const changeable = triggerFacts(table).columns;
    const isKnown = (name: string): boolean => this.keyOf(name) !== undefined && !changeable.includes(name);
    this.judgeable = checksOf(table).filter(
      ({ columns, ofItems }) => !ofItems && columns.length > 0 && columns.every(isKnown),
    );
    this.tested = new Set(this.judgeable.filter((check) => doubtfulChecks.includes(check)));
  }

  private keyOf(name: string): string | undefined {
    return this.bindings.find(({ column }) => column.name === name)?.key;
  }

  private keysOf(columns: readonly string[]): string[] {
    return columns.flatMap((name) => this.keyOf(name) ?? []);
  }

  /** Writes the rows that no check is known to refuse. The outcome is by the positions of all. */
  async write(dialect: Dialect, inserter: Inserter, rows: readonly Row[]): Promise<Outcome> {
    const refusals = await this.foresee(dialect, rows);
    // A query compares text by another collation than the column's, perhaps. So each check's first verdict is put to a write.
    const sample = refusals.findIndex((refusal) => refusal && !refusal.cause);
    if (sample >= 0) refusals[sample] = undefined;
    const passed = refusals.length === 0 ? rows : rows.filter((_, i) => !refusals[i]);
    if (this.table.deferredTriggers?.length) for (const one of secretsOf(this.bindings, passed)) this.secrets.push(one);
    const explain = this.explain.bind(this);
    const hide = (cause: unknown, some: readonly Row[]): void => conceal(cause, this.bindings, some);
    const oneByOne = this.refusedShare > 0.2;
    const own = await writeRows({ dialect, inserter, oneByOne, conceal: hide, explain }, passed);
    this.refusedShare = own.refusals.filter(Boolean).length / Math.max(passed.length, 10);
    const place = sample < 0 ? undefined : passed.indexOf(rows[sample] as Row);
    if (place !== undefined && !own.refusals[place] && !own.collisions[place]) this.stopJudging();
    if (passed.length === rows.length) return own;
    const places = [...rows.keys()].filter((i) => !refusals[i]);
    const outcome: Outcome = { ...own, collisions: [], keys: [], refusals };
    for (const [i, at] of places.entries()) {
      if (own.collisions[i]) outcome.collisions[at] = own.collisions[i];
      [outcome.keys[at], refusals[at]] = [own.keys[i], own.refusals[i]];
    }
    return { ...outcome, failure: own.failure && { ...own.failure, position: places[own.failure.position ?? -1] } };
  }

  /** By position, what would refuse a row. It may miss some. */
  private async foresee(dialect: Dialect, rows: readonly Row[]): Promise<(Refusal | undefined)[]> {
    const checks = [...this.tested];
    if (checks.length === 0 || rows.length < 2 || !dialect.judge) return [];
    const columns = columnsOf(this.table, [...new Set(checks.flatMap((check) => check.columns))]);
    const places = columns.map(({ name }) => this.bindings.findIndex(({ column }) => column.name === name));
    const cells = rows.map((row) => places.map((place) => row[place]));
    const judge = async () =>
      (await dialect.judge?.(
        checks.map(({ sql }) => sql),
        columns,
        cells,
      )) ?? [];
    const broken = await dialect.atomically(judge).catch((error: unknown) => {
      const kind = dialect.diagnose(error)?.kind;
      if (kind === 'transient') throw error;
      // One bad value fails the whole query. Any other error would come every time.
      if (kind !== 'row') this.stopJudging();
      return [];
    });
    return broken.map((place) => (place === undefined ? undefined : this.byCheck(checks[place] as ReadCheck)));
  }

  private stopJudging(): void {
    this.judgeable = [];
    this.tested.clear();
  }

  private byCheck(check: ReadCheck): Refusal {
    const { name, sql, columns, mentions } = check;
    const named = name === sql ? '' : ` "${name}"`;
    const description = `${check.branches ? 'the bounds of its partitions' : `the check${named}`} (${shortened(sql)})`;
    return {
      rule: name,
      description,
      keys: this.keysOf(columns),
      mentions,
      readsClock: CLOCK.test(sql),
      cause: this.causes.get(check),
    };
  }

  private closedBy({ name, branches }: ReadCheck, cause: unknown): SeedProblem {
    const problem = branches
      ? 'it has no partitions. Create one'
      : `the check "${name}" (false) keeps it empty. Fill the tables that inherit from it`;
    return new SeedProblem({ table: this.job.name, problem, rule: name, cause });
  }

  /** `undefined` if no other row would fare better, or an override may be at fault. */
  private explain(cause: unknown, { rule, isRaised }: Diagnosis): Refusal | undefined {
    const named = checksOf(this.table).filter(({ name, branches }) =>
      branches ? /partition/.test(messageOf(cause)) : name === rule,
    );
    const [check] = named;
    if (check && /^\(?(false|0)\)?$/i.test(check.sql)) throw this.closedBy(check, cause);
    if (check) {
      for (const one of named) if (this.judgeable.includes(one)) this.tested.add(one);
      this.causes.set(check, cause);
      return { ...this.byCheck(check), keys: this.keysOf(named.flatMap(({ columns }) => columns)) };
    }
    const said = shortened(messageOf(cause));
    const own = this.keyOf(rule?.replace(`${this.table.name}.`, '') ?? '');
    const { columns, mentions } = triggerFacts(this.table);
    // The text of a trigger may not be there to read.
    const readsClock = CLOCK.test(this.table.triggerSource?.trim() || 'now');
    if (isRaised) {
      // A message may quote the row, so what stays the same in it tells the refusals apart.
      const id = rule ?? said.replace(/[\d"'].*/, '');
      return {
        rule: id,
        description: `a trigger ("${said}")`,
        keys: this.keysOf(columns),
        mentions,
        readsClock,
        cause,
      };
    }
    const { overridden } = this.job;
    if (own === undefined ? overridden.size > 0 : overridden.has(own)) return undefined;
    // A trigger may have worked the value out from other columns.
    const keys = own === undefined ? [] : [...new Set([own, ...this.keysOf(columns)])];
    return { rule: rule ?? 'value', description: `the database ("${said}")`, keys, mentions, readsClock, cause };
  }
}

// One table, as core's seeding needs to know it.
import {
  type Destination,
  hasField,
  isSharded,
  type Job,
  type Narrowing,
  type Relation,
  type TableChecks,
  type TableKeys,
  type Triggers,
  type UniqueRule,
} from '@joinery/core/adapter/seeding';
import type Joi from 'joi';
import { findColumn } from '../catalog/names.ts';
import { type Column, columnsOf, identityOf, idOf, isRequired } from '../catalog/table.ts';
import { checksOf, type ReadCheck, ruleOnKeys, testsIn } from '../checks/index.ts';
import { narrowingOf, referringNarrowing } from '../columns/index.ts';
import { isUnique, isWatched } from '../derive/columns.ts';
import { isHandle, isSlug } from '../derive/names.ts';
import { linkedSchema, schemaFor } from '../derive/schema.ts';
import type { SqlOptions } from '../options.ts';
import { mayBeRandom } from '../parents/key-order.ts';
import { placeholderFor } from '../write/lift.ts';
import { type Binding, bind, isInSeconds, uniqueRules } from './bindings.ts';
import type { Layout } from './layout.ts';
import { keyFor } from './mapping.ts';

/** Of the keys that have a column, those whose values the records bring. */
function drawnBindings(job: Job<SqlOptions>, { table, mapping, derived }: Layout): Binding[] {
  return [...mapping]
    .map(([key, name]) => bind(key, columnsOf(table, [name])[0] as Column))
    .filter(({ key, column }) => !column.generated && (!column.serial || job.overridden.has(key) || derived.has(key)));
}

/** The other columns that can be written, which `beforeInsert` may fill. */
function spareColumns({ table, mapping }: Layout): Column[] {
  const mapped = new Set(mapping.values());
  return table.columns.filter(({ name, generated, serial }) => !generated && !serial && !mapped.has(name));
}

function narrowingFor({ key, column }: Binding, relations: readonly Relation[]): Narrowing {
  const own = { ...narrowingOf(column, column.nullable), required: isRequired(column) };
  return relations.some(({ keys }) => keys.includes(key)) ? referringNarrowing(own) : own;
}

/** An application finds a row by its slug or e-mail address, so those differ where they can, also without an index. */
function handlesIn({ table, derived, relations }: Layout, bindings: readonly Binding[]): Binding[] {
  const isFree = ({ key, column }: Binding): boolean =>
    derived.has(key) &&
    !isUnique(table, column) &&
    !isWatched(table, column) &&
    !relations.some(({ keys }) => keys.includes(key));
  return bindings.filter(
    (binding) =>
      binding.column.kind === 'text' && !binding.column.values && isHandle(binding.column) && isFree(binding),
  );
}

export class SqlDestination implements Destination {
  readonly id: string;
  readonly addedKeys: readonly string[];
  readonly narrowings: ReadonlyMap<string, Narrowing>;
  readonly unique: readonly UniqueRule[];
  readonly relations: readonly Relation[];
  readonly overriddenRelations: readonly Relation[];
  readonly checks: TableChecks;
  readonly triggers: Triggers;
  readonly keys: TableKeys;
  readonly ignoresRollback: boolean;

  readonly layout: Layout;
  /** Every key that is written. */
  readonly bindings: readonly Binding[];
  /** The column that the database numbers. Shards give it each record's own number instead, so that they agree on it. */
  readonly serial: Binding | undefined;
  /** The slugs that end in the record's number. Counting through slugs would part them from their titles. */
  readonly slugs: readonly Binding[];
  /** The keys whose dates are stored as seconds. */
  readonly inSeconds: readonly string[];
  /** The checks that records may break, although they are drawn to pass all that could be read. */
  readonly doubtfulChecks: readonly ReadCheck[];
  /** The keys that every record brings. */
  private readonly certain: ReadonlySet<string>;

  constructor(job: Job<SqlOptions>, layout: Layout) {
    const { table, mapping, relations } = layout;
    const drawn = drawnBindings(job, layout);
    const bound = (column: Column): Binding => bind(keyFor(mapping, column.name), column);
    const serial = table.columns.find((column) => column.serial && !drawn.some((one) => one.column === column));
    const linked = relations.flatMap(({ keys }) => keys.flatMap((key) => mapping.get(key) ?? []));
    this.layout = layout;
    this.serial = serial && bound(serial);
    this.bindings = [
      ...drawn,
      ...(job.options.beforeInsert ? spareColumns(layout).map(bound) : []),
      ...(this.serial && isSharded(job) ? [this.serial] : []),
    ];
    this.inSeconds = drawn.filter((binding) => isInSeconds(job, binding)).map(({ key }) => key);
    this.doubtfulChecks = checksOf(table).filter(
      ({ isComplete, rule }) =>
        !isComplete || testsIn(rule).some(({ is, key }) => is === 'tied' && linked.includes(key)),
    );
    this.certain = new Set([
      ...layout.derived,
      ...job.overridden,
      ...job.fields.flatMap(({ name, always }) => (always ? name : [])),
    ]);

    this.id = idOf(table);
    this.addedKeys = [...mapping.keys()].filter((key) => !hasField(job, key));
    this.narrowings = new Map(drawn.map((binding) => [binding.key, narrowingFor(binding, relations)]));
    const handles = handlesIn(layout, drawn);
    this.slugs = handles.filter(({ column }) => isSlug(column));
    const counted = handles.filter((one) => !this.slugs.includes(one));
    this.unique = [
      ...uniqueRules(table, drawn),
      ...counted.map(({ key }) => ({ name: key, keys: [key], partial: true })),
    ];
    this.relations = relations;
    this.overriddenRelations = layout.overriddenRelations;
    this.checks = {
      rule: ruleOnKeys(table, (name) => drawn.find(({ column }) => column.name === name)?.key),
      mayRefuse: table.triggers.includes('insert') || this.doubtfulChecks.length > 0,
    };
    this.triggers = layout.triggers;
    this.keys = {
      areIdentified: identityOf(table) !== undefined,
      capacity: serial?.max ?? Infinity,
      isRandom: (names) => columnsOf(table, names).some((column) => this.isRandom(column)),
      placeholder: (relation, key, index) =>
        layout.constraints.has(relation) ? placeholderFor(this.columnFor(key), index) : undefined,
    };
    this.ignoresRollback = table.ignoresRollback === true;
  }

  keyOf(name: string): string | undefined {
    return this.bindings.find(({ column }) => column.name === name)?.key;
  }

  columnOf(key: string): string | undefined {
    return this.layout.mapping.get(key) ?? findColumn(this.layout.table, key, String)?.name;
  }

  schemaOf(key: string, joi: Joi.Root): Joi.Schema | undefined {
    const { derived, table } = this.layout;
    if (!derived.has(key)) return undefined;
    const column = this.columnFor(key);
    const relation = this.relations.find(({ keys }) => keys.includes(key));
    return relation ? linkedSchema(joi, column, relation.isExpected === true) : schemaFor(joi, table, column);
  }

  /** For a key that is stored. */
  columnFor(key: string): Column {
    return columnsOf(this.layout.table, [this.layout.mapping.get(key) as string])[0] as Column;
  }

  private isLinked(key: string): boolean {
    return this.relations.some(({ keys }) => keys.includes(key));
  }

  private isRandom(column: Column): boolean {
    const key = keyFor(this.layout.mapping, column.name);
    return mayBeRandom(this.layout.table, column) && (this.isLinked(key) || !this.certain.has(key));
  }
}

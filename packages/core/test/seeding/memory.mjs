// A database in memory, with just enough rules that a wrong record is refused: required columns, unique and foreign keys.
import { hasField, ITSELF, planCall, Seeding, Skips, StartAgain, Verbatim } from '@joinery/core/adapter/seeding';

const print = (row, columns) => columns.map((column) => String(row[column])).join('\0');
const isEmpty = (value) => value === null || value === undefined;
const raw = (value) => (value instanceof Verbatim ? value.raw : value);

/** `'users'`, `'users?'` for a key that may be null, or `{ table, columns, … }` with any field of a relation. */
function relationOf([names, link]) {
  const keys = names.split(',');
  const { table, ...rest } = typeof link === 'string' ? { table: link } : link;
  const nullableKeys = rest.nullableKeys ?? (table.endsWith('?') ? keys : []);
  const usual = { columns: ['id'], deferrable: nullableKeys.length > 0, waitsAsNull: true, verbatim: true };
  return { keys, table: table.replace('?', ''), nullableKeys, ...usual, ...rest };
}

class Table {
  rows = [];
  lastId = 0;

  /**
   * `links` are its foreign keys, `unique` its rules, and `limits` a narrowing for some columns. `refuses` gives the keys at
   * fault in a row, `afterInsert` is a trigger, and `keyForm` turns a stored key into what is read. The rest goes into its destination.
   */
  constructor(database, name, given) {
    const { links = {}, unique = [], limits = {}, rows = [], refuses, afterInsert, keyForm, newId, ...parts } = given;
    Object.assign(this, { database, name, limits, refuses, afterInsert, keyForm, newId, parts });
    this.relations = Object.entries(links).map(relationOf);
    this.unique = unique.map((rule) => ({
      name: rule,
      keys: rule.replace('?', '').split(','),
      partial: rule.endsWith('?'),
    }));
    for (const row of rows) this.add(row);
  }

  add(values) {
    const row = { ...values, id: values.id ?? this.newId?.() ?? ++this.lastId };
    for (const key in row) if (row[key] === ITSELF) row[key] = row.id;
    this.rows.push(row);
    return row;
  }

  collision(row, except) {
    const breaks = ({ keys, partial }) =>
      !partial &&
      !keys.some((key) => isEmpty(row[key])) &&
      this.rows.some((other) => other !== except && keys.every((key) => String(other[key]) === String(row[key])));
    return this.unique.find(breaks)?.name;
  }

  /** Throws for a row without its parent. */
  checkLinks(row, lifted = []) {
    for (const relation of this.relations.filter((one) => !lifted.includes(one) && !one.isGuess)) {
      const { keys, table, columns, nullableKeys } = relation;
      const empty = keys.filter((key) => isEmpty(row[key]));
      if (empty.some((key) => !nullableKeys.includes(key))) throw new Error(`${this.name}.${empty} may not be null`);
      if (empty.length > 0 || keys.some((key) => row[key] === ITSELF)) continue;
      const wanted = print(row, keys);
      if (!this.database.tables[table].rows.some((parent) => print(parent, columns) === wanted))
        throw new Error(`${this.name}.${keys} has no parent`);
    }
  }

  read(row, columns) {
    return columns.map((column) => (column === 'id' && this.keyForm ? this.keyForm(row.id) : row[column]));
  }

  destinationFor(job) {
    const isOverridden = ({ keys }) => keys.every((key) => job.overridden.has(key));
    const given = job.references.map(({ key, table, column }) => ({
      ...relationOf([key, `${table}?`]),
      columns: [column],
      waitsAsNull: false,
    }));
    const isUsed = ({ keys, nullableKeys }) =>
      keys.some((key) => hasField(job, key) || job.overridden.has(key) || !nullableKeys.includes(key));
    const all = [...this.relations.filter(isUsed), ...given];
    const keys = [...job.overridden, ...all.flatMap((relation) => relation.keys).filter((key) => !key.includes('.'))];
    const required = this.relations.flatMap(({ keys: own, nullableKeys }) =>
      own.filter((key) => !nullableKeys.includes(key)),
    );
    const limits = { ...Object.fromEntries(required.map((key) => [key, { required: true }])), ...this.limits };
    const narrowing = (own) => ({ fits: (value) => value !== null || !own.required, ...own });
    return {
      id: this.name,
      addedKeys: [...new Set(keys)].filter((key) => !hasField(job, key)),
      narrowings: new Map(Object.entries(limits).map(([key, own]) => [key, narrowing(own)])),
      unique: this.unique,
      relations: all.filter((relation) => !isOverridden(relation)),
      overriddenRelations: all.filter(isOverridden),
      keyOf: (column) => (hasField(job, column) || keys.includes(column) ? column : undefined),
      columnOf: (key) => key,
      ...this.parts,
    };
  }
}

class MemoryWriter {
  constructor(table, destination, needs) {
    Object.assign(this, { table, destination, needs, database: table.database });
    this.foreignKeys = {
      verify: async () => {
        for (const row of needs.lifted.length > 0 ? table.rows : []) table.checkLinks(row);
      },
      unlink: async ({ nullableKeys }, rows) => {
        for (const row of rows) for (const key of nullableKeys) this.find(row)[key] = null;
      },
    };
  }

  find({ id }) {
    if (!this.needs.identifies) throw new Error('the plan did not ask for rows to be told apart');
    return this.table.rows.find((row) => row.id === raw(id));
  }

  prepare(record, _index, isDraft) {
    const fits = ([key, narrowing]) =>
      record[key] === undefined ? isDraft || !narrowing.required : narrowing.fits(record[key]);
    const [key] = [...this.destination.narrowings].find((entry) => !fits(entry)) ?? [];
    if (key) this.database.log.push(`bad value ${key}`);
    return key && { key, reason: `${key} does not fit` };
  }

  async findDuplicates(records) {
    return this.database.looksFirst ? records.map((record) => this.table.collision(record)) : [];
  }

  async write(records) {
    const { table, needs } = this;
    const result = { collisions: [], refusals: [], stored: [], count: 0 };
    this.database.log.push(`write ${table.name} ${records.length}`);
    for (const [position, record] of records.entries()) {
      const values = Object.fromEntries(Object.entries(record).map(([key, value]) => [key, raw(value)]));
      try {
        table.checkLinks(values, needs.lifted);
        result.refusals[position] = this.refusalOf(values);
      } catch (cause) {
        return { ...result, failure: { cause, position } };
      }
      if (!result.refusals[position]) result.collisions[position] = table.collision(values);
      if (result.collisions[position]) this.database.log.push('collision');
      if (result.refusals[position] || result.collisions[position]) continue;
      const row = table.add(values);
      table.afterInsert?.(row, this.database);
      result.count++;
      const columns = [...needs.columns, ...(needs.identifies ? ['id'] : [])];
      const kept = table.read(row, columns).map((value, i) => [columns[i], value]);
      if (columns.length > 0) result.stored[position] = { record, row: Object.fromEntries(kept) };
    }
    return result;
  }

  refusalOf(row) {
    const refusal = this.table.refuses?.(row);
    if (refusal) this.database.log.push('refusal');
    return refusal
      ? { rule: 'rule', description: 'the rule', keys: [], mentions: [], cause: new Error('refused'), ...refusal }
      : undefined;
  }

  async update(changes) {
    return changes.map(({ stored, values }) => {
      const row = this.find(stored.row);
      const next = { ...row, ...Object.fromEntries(Object.entries(values).map(([key, value]) => [key, raw(value)])) };
      const rule = this.table.collision(next, row) ?? this.refusalOf(next)?.rule;
      if (rule) return rule;
      this.table.checkLinks(next, this.needs.lifted);
      Object.assign(row, next);
      Object.assign(stored.record, values);
      return undefined;
    });
  }

  async remove(rows) {
    const gone = new Set(rows.map((row) => this.find(row)));
    this.table.rows = this.table.rows.filter((row) => !gone.has(row));
    for (const table of Object.values(this.database.tables))
      for (const row of table.rows)
        table.checkLinks(
          row,
          table.relations.filter(({ liftable }) => liftable),
        );
  }

  async finish(returned) {
    for (const { record, row } of returned) Object.assign(record, this.find(row));
  }

  async watchTriggers() {
    const before = new Set(this.table.rows);
    return async (_count, written) => {
      const own = this.table.rows.filter((row) => !before.has(row));
      const others = own.filter(({ id }) => !written.some(({ row }) => row.id === id));
      return { count: own.length, others: this.needs.identifies ? others.map((row) => ({ record: {}, row })) : [] };
    };
  }
}

/** It is a `Store`. `log` has what was asked of it. */
export class MemoryDatabase {
  batchSize = 1000;
  looksFirst = false;
  log = [];
  tables = {};

  constructor(tables) {
    for (const [name, table] of Object.entries(tables)) this.tables[name] = new Table(this, name, table);
  }

  rows(name) {
    return this.tables[name].rows;
  }

  /** The row that a key refers to. */
  row(name, id) {
    return this.rows(name).find((row) => row.id === id);
  }

  times(entry) {
    return this.log.filter((line) => line.startsWith(entry)).length;
  }

  /** Runs a plan, as a seeder without transactions would. `job` has fields to set on each job. */
  async seed(plan, options = {}, { job, skips, plans } = {}) {
    const call = planCall(plan, { seed: 1, ...options }, {}, {}, true);
    const seeding = new Seeding({ ...call, jobs: call.jobs.map((one) => ({ ...one, ...job })) }, skips);
    const cleanup = () => seeding.cleanup();
    try {
      const used = await seeding.run(this, plans);
      return { ...seeding.result(cleanup), plans: used, shortfalls: Object.fromEntries(seeding.shortfalls), seeding };
    } catch (error) {
      throw error instanceof StartAgain ? error : seeding.explain(error, { undone: false }, cleanup);
    }
  }

  /** Fills as many tables as it can, each as far as it can. */
  async fill(plan, options) {
    const skips = new Skips();
    for (;;) {
      const undo = this.savepoint();
      try {
        const result = await this.seed(plan, options, { skips, job: { acceptsFewer: true } });
        return { ...result, skipped: Object.fromEntries(skips.list().map(({ table, problem }) => [table, problem])) };
      } catch (error) {
        if (!(error instanceof StartAgain)) throw error;
        undo();
        plan = Object.fromEntries(Object.entries(plan).filter(([name]) => !skips.has(name)));
      }
    }
  }

  savepoint() {
    const saved = Object.values(this.tables).map((table) => [table, table.rows.map((row) => ({ ...row }))]);
    return () => {
      for (const [table, rows] of saved) table.rows = rows;
    };
  }

  async orUndo(work) {
    const undo = this.savepoint();
    try {
      return await work();
    } catch (error) {
      undo();
      return { error, isTotal: false };
    }
  }

  async open(job) {
    this.log.push(`open ${job.name}`);
    if (!this.tables[job.name]) throw new Error('there is no such table');
    this.tables[job.name].keys = job.fields.map(({ name }) => name);
    return this.tables[job.name].destinationFor(job);
  }

  writerFor(_job, destination, needs) {
    return new MemoryWriter(this.tables[destination.id], destination, needs);
  }

  async count({ id }) {
    return this.rows(id).length;
  }

  async empty(destinations, emptied) {
    for (const destination of destinations) emptied(destination, this.rows(destination.id).splice(0).length);
  }

  async idOf(name) {
    return name;
  }

  async parents({ table, columns }, wanted) {
    this.log.push(`parents ${table} ${wanted}`);
    const { rows, newId } = this.tables[table];
    const sorted = newId ? rows.toSorted((a, b) => (a.id < b.id ? -1 : 1)) : rows;
    return sorted.slice(0, wanted).map((row) => this.tables[table].read(row, columns));
  }

  async outline(name) {
    const { rows, relations, keys = [] } = this.tables[name];
    const links = relations.map(({ keys: columns, table, columns: references }) => ({ columns, table, references }));
    return {
      columns: [...new Set([...keys, ...Object.keys(rows[0] ?? {}), ...links.flatMap(({ columns }) => columns)])],
      links,
    };
  }

  async find(name, key, tuples, columns) {
    const wanted = new Set(tuples.map((tuple) => tuple.map((value) => String(raw(value))).join('\0')));
    const found = this.rows(name).filter((row) => wanted.has(print(row, key)));
    return found.map((row) => this.tables[name].read(row, [...key, ...columns]));
  }

  async wholeRows(name, key, tuples) {
    this.log.push(`whole rows ${name} ${tuples.length}`);
    return tuples.map((tuple) => this.rows(name).find((row) => print(row, key) === tuple.map(raw).join('\0')));
  }
}

export const memory = (tables) => new MemoryDatabase(tables);
export const rowsOf = (count, make = () => ({})) => Array.from({ length: count }, (_, i) => make(i));
export const column = (rows, key) => rows.map((row) => row[key]);
export const distinct = (rows, ...keys) => new Set(rows.map((row) => print(row, keys))).size;
/** How many rows have each value, the most first. */
export const shares = (rows, key) =>
  [...new Set(column(rows, key))].map((value) => rows.filter((row) => row[key] === value).length).sort((a, b) => b - a);
/** The error that a promise rejects with. */
export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );

// The commands that work on one collection.
import { Long } from 'bson';
import { matcher, plain, valuesAt } from './values.mjs';

export const fail = (code, codeName, errmsg, more) => ({ ok: 0, code, codeName, errmsg, ...more });
export const cursor = (ns, firstBatch) => ({ ok: 1, cursor: { id: Long.ZERO, ns, firstBatch } });

function project(document, projection) {
  if (Object.keys(projection ?? {}).length === 0) return document;
  const kept = ['_id', ...Object.keys(projection).map((path) => path.split('.')[0])];
  return Object.fromEntries(Object.entries(document).filter(([key]) => kept.includes(key)));
}

/** Carries out a command's writes. In a transaction the first error ends them, even if they are unordered. */
function writeEach(items, { ordered = true, autocommit }, write) {
  const writeErrors = [];
  let n = 0;
  for (const [index, item] of items.entries()) {
    const error = write(item);
    if (!error) n++;
    else if (writeErrors.push({ index, ...error }) && (ordered || autocommit === false)) break;
  }
  return { ok: 1, n, ...(writeErrors.length > 0 && { writeErrors }) };
}

/** A command without a collation has that of its collection. */
function select(found, filter, collation = found?.options.collation) {
  return (found?.documents ?? []).filter(matcher(filter, collation));
}

/** A copy with a value at a path, or with none. As on a server, an item that is unset becomes null. */
function withValue(holder, [key, ...rest], value) {
  if (key === undefined) return value;
  const inner = rest.length > 0 && holder?.[key] === undefined && value === undefined;
  const next = inner ? undefined : withValue(holder?.[key], rest, value);
  if (Array.isArray(holder)) return Object.assign([...holder], { [key]: next ?? null });
  const copy = { ...holder, [key]: next };
  if (next === undefined) delete copy[key];
  return copy;
}

export const COMMANDS = {
  create({ validator, validationAction, collation, viewOn }, { ensure }) {
    const options = Object.entries({ validator, validationAction, collation, viewOn }).filter(([, value]) => value);
    ensure(Object.fromEntries(options));
    return { ok: 1 };
  },
  createIndexes({ indexes }, { ensure }) {
    const collection = ensure();
    const added = indexes.filter(({ name }) => !collection.indexes.some((index) => index.name === name));
    collection.indexes = [...collection.indexes, ...added.map((index) => collection.withDefaults(index))];
    const error = collection.reset(collection.documents);
    return error ? fail(11000, 'DuplicateKey', error.errmsg) : { ok: 1 };
  },
  listIndexes: (_, { ns, found }) =>
    found ? cursor(ns, found.indexes) : fail(26, 'NamespaceNotFound', `ns does not exist: ${ns}`),
  insert: (command, { ensure }) => writeEach(command.documents, command, (document) => ensure().add(document)),
  find({ filter, sort, projection, limit = 0, collation }, { ns, found }) {
    const all = select(found, filter, collation);
    if (sort) all.sort((a, b) => (plain(a._id) < plain(b._id) ? -1 : 1));
    return cursor(
      ns,
      all.slice(0, Number(limit) || undefined).map((document) => project(document, projection)),
    );
  },
  // The driver counts documents with a $match and a $group.
  aggregate({ pipeline: [{ $match }], collation }, { ns, found }) {
    const n = select(found, $match, collation).length;
    return cursor(ns, n > 0 ? [{ _id: 1, n }] : []);
  },
  distinct({ key, query, collation }, { found }) {
    const values = valuesAt(select(found, query, collation), key.split('.')).filter((value) => value !== undefined);
    return { ok: 1, values: [...new Map(values.map((value) => [JSON.stringify(plain(value)), value])).values()] };
  },
  update(command, { ensure }) {
    const reply = writeEach(command.updates, command, ({ q, u }) => {
      const [before] = select(ensure(), q);
      const edits = [...Object.entries(u.$set ?? {}), ...Object.keys(u.$unset ?? {}).map((path) => [path])];
      const after = edits.reduce((document, [path, value]) => withValue(document, path.split('.'), value), before);
      return before && ensure().replace(before, after);
    });
    return { ...reply, nModified: reply.n };
  },
  delete({ deletes: [{ q, collation }] }, { found }) {
    const gone = new Set(select(found, q, collation));
    found?.reset(found.documents.filter((document) => !gone.has(document)));
    return { ok: 1, n: gone.size };
  },
};

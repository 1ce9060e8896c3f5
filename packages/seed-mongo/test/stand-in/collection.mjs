import { EJSON } from 'bson';
import { Query } from 'mingo';

/** Mingo compares plain values, so ids and binary become tagged strings for it. */
export function plain(value) {
  if (value?._bsontype === 'ObjectId' || value?._bsontype === 'Binary')
    return `${value._bsontype}:${value.toString('hex')}`;
  if (Array.isArray(value)) return value.map(plain);
  return value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]))
    : value;
}

export function matcher(filter = {}) {
  const query = new Query(plain(filter));
  return (document) => query.test(plain(document));
}

function valuesAt(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  return path.length > 0 ? valuesAt(value?.[path[0]], path.slice(1)) : [value];
}

/** A document's entries in an index. A missing field is null, unless a sparse index lacks all of its fields. */
function entriesOf({ key, sparse, partialFilterExpression: filter }, document) {
  const columns = Object.keys(key).map((path) => valuesAt(document, path.split('.')));
  if ((filter && !matcher(filter)(document)) || (sparse && columns.flat().every((value) => value === undefined)))
    return [];
  const entries = columns.reduce(
    (all, values) => all.flatMap((entry) => values.map((value) => [...entry, value ?? null])),
    [[]],
  );
  return entries.map((entry) => EJSON.stringify(entry));
}

export class Collection {
  documents = [];
  indexes = [{ v: 2, key: { _id: 1 }, name: '_id_' }];
  #entries = new Set();

  constructor(namespace, validator) {
    this.namespace = namespace;
    this.validator = validator;
  }

  /** Adds a document, or returns the write error. */
  add(document) {
    if (this.validator && !matcher(this.validator)(document)) {
      return { code: 121, errmsg: 'Document failed validation', errInfo: { failingDocumentId: document._id } };
    }
    const entries = [];
    for (const index of this.indexes.filter(({ unique, name }) => unique || name === '_id_')) {
      const own = entriesOf(index, document).map((entry) => index.name + entry);
      const errmsg = `E11000 duplicate key error collection: ${this.namespace} index: ${index.name} dup key: { ${Object.keys(index.key)} }`;
      if (own.some((entry) => this.#entries.has(entry))) return { code: 11000, errmsg, keyPattern: index.key };
      entries.push(...own);
    }
    for (const entry of entries) this.#entries.add(entry);
    this.documents.push(document);
  }

  /** Replaces all documents. Returns the first write error. */
  reset(documents) {
    this.documents = [];
    this.#entries.clear();
    return documents.map((document) => this.add(document)).find(Boolean);
  }

  copy() {
    const copy = Object.assign(new Collection(this.namespace, this.validator), { indexes: this.indexes });
    copy.reset(this.documents);
    return copy;
  }
}

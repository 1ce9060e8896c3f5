import { matcher, plain, valuesAt } from './values.mjs';

/** A document's entries in an index. A missing field is null, unless a sparse index lacks all of its fields. */
function entriesOf({ key, sparse, collation, partialFilterExpression: filter }, document) {
  const columns = Object.keys(key)
    .map((path) => valuesAt(document, path.split('.')))
    .map((values) => (values.length > 0 ? values : [[]]));
  if (
    (filter && !matcher(filter, collation)(document)) ||
    (sparse && columns.flat().every((value) => value === undefined))
  )
    return [];
  const entries = columns.reduce(
    (all, values) => all.flatMap((entry) => values.map((value) => [...entry, value ?? null])),
    [[]],
  );
  return entries.map((entry) => JSON.stringify(plain(entry, collation)));
}

function duplicate(namespace, { name, key }, document) {
  const values = Object.keys(key).map((path) => [path, valuesAt(document, path.split('.'))[0] ?? null]);
  const text = values.map(([path, value]) => `${path}: ${JSON.stringify(value)}`).join(', ');
  const errmsg = `E11000 duplicate key error collection: ${namespace} index: ${name} dup key: { ${text} }`;
  return { code: 11000, errmsg, keyPattern: key, keyValue: Object.fromEntries(values) };
}

/** A server names the values that a clause of its validator has looked at. */
function invalid(validator, document) {
  const clausesNotSatisfied = Object.entries(validator).map(([path, condition]) => ({
    details: { specifiedAs: { [path]: condition }, consideredValue: document[path] },
  }));
  const errInfo = { failingDocumentId: document._id, details: { operatorName: '$and', clausesNotSatisfied } };
  return { code: 121, errmsg: 'Document failed validation', errInfo };
}

export class Collection {
  documents = [];
  #entries = new Set();

  constructor(namespace, options = {}) {
    this.namespace = namespace;
    this.options = options;
    this.indexes = [this.withDefaults({ key: { _id: 1 }, name: '_id_' })];
  }

  withDefaults(index) {
    const { collation } = this.options;
    return { v: 2, ...(collation && { collation }), ...index };
  }

  /** Adds a document, or returns the write error. */
  add(document) {
    if (!matcher(this.options.validator)(document)) return invalid(this.options.validator, document);
    const entries = [];
    for (const index of this.indexes.filter(({ unique, name }) => unique || name === '_id_')) {
      const own = entriesOf(index, document).map((entry) => index.name + entry);
      if (own.some((entry) => this.#entries.has(entry))) return duplicate(this.namespace, index, document);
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

  /** Changes one document, or returns the write error and leaves it as it was. */
  replace(before, after) {
    for (const entry of this.#entriesOf(before)) this.#entries.delete(entry);
    const error = this.add(after);
    if (error) this.add(before);
    this.documents[this.documents.indexOf(before)] = this.documents.at(-1);
    this.documents.pop();
    return error;
  }

  #entriesOf(document) {
    return this.indexes.flatMap((index) => entriesOf(index, document).map((entry) => index.name + entry));
  }

  copy() {
    const copy = Object.assign(new Collection(this.namespace, this.options), { indexes: this.indexes });
    copy.reset(this.documents);
    return copy;
  }
}

// Sends documents and changes to the server, and tells exactly what became of each.
import { type Dictionary, messageOf, type WriteFailure } from '@joinery/core/adapter';
import { type Access, EXACT_TYPES } from './access.ts';
import { keyText } from './bson/keys.ts';
import { bsonSize, MOST_BYTES } from './bson/size.ts';
import { CODES, type WriteError } from './driver.ts';

/** By position: whether a document was written, and the unique index that refused it. */
export interface Outcome {
  readonly written: boolean[];
  readonly collisions: (string | undefined)[];
  readonly failure?: WriteFailure | undefined;
}

const writeErrorsOf = (cause: unknown): WriteError[] =>
  [(cause as { writeErrors?: WriteError | WriteError[] }).writeErrors ?? []].flat();

/** The index that a write error names, if it is a duplicate. An index's name may have spaces. */
export function indexIn({ code, errmsg = '' }: WriteError): string | undefined {
  return code === CODES.duplicateKey
    ? (/index: (.+?)(?: collation:| dup key:|$)/.exec(errmsg)?.[1] ?? 'unique')
    : undefined;
}

/** With no reply to an insert, only the collection can say which documents arrived. */
async function account(access: Access, documents: readonly Dictionary[], cause: unknown): Promise<Outcome> {
  try {
    const filter = { _id: { $in: documents.map(({ _id }) => _id) } };
    const arrived = new Set(
      (await access.find(filter, { ...EXACT_TYPES, projection: { _id: 1 } })).map(({ _id }) => keyText(_id)),
    );
    return { written: documents.map(({ _id }) => arrived.delete(keyText(_id))), collisions: [], failure: { cause } };
  } catch {
    const problem = `${messageOf(cause)}. The server could not be asked about the last ${documents.length} documents, which may have been written as well`;
    return { written: [], collisions: [], failure: { cause, problem } };
  }
}

function failureAt(error: WriteError, cause: unknown): WriteFailure {
  const rule = error.code === CODES.failedValidation ? 'validator' : indexIn(error);
  return { cause, problem: error.errmsg, position: error.index, rule };
}

async function insertPart(access: Access, documents: readonly Dictionary[]): Promise<Outcome> {
  const { inTransaction } = access;
  const written = documents.map(() => true);
  try {
    await access.insert(documents);
    return { written, collisions: [] };
  } catch (cause) {
    const errors = writeErrorsOf(cause);
    if (inTransaction)
      return { written: [], collisions: [], failure: errors[0] ? failureAt(errors[0], cause) : { cause } };
    if (errors.length === 0) return account(access, documents, cause);
    const collisions: (string | undefined)[] = [];
    for (const error of errors) [written[error.index], collisions[error.index]] = [false, indexIn(error)];
    const fatal = errors.find((error) => indexIn(error) === undefined);
    return { written, collisions, failure: fatal && failureAt(fatal, cause) };
  }
}

function tooLarge(size: number): Outcome {
  const cause = new RangeError(
    `the document has ${size.toLocaleString('en-US')} bytes, and MongoDB takes at most 16 MB. Make the schema smaller`,
  );
  return { written: [], collisions: [], failure: { cause, position: 0, rule: 'maxBsonObjectSize' } };
}

/** Inserts in parts that each fit one command, until one fails. */
export async function insertAll(access: Access, documents: readonly Dictionary[]): Promise<Outcome> {
  const sizes = documents.map(bsonSize);
  const all: Outcome = { written: [], collisions: [] };
  for (let start = 0, end = 0; start < documents.length; start = end) {
    for (let bytes = 0; end < documents.length && bytes + (sizes[end] as number) <= MOST_BYTES; end++)
      bytes += sizes[end] as number;
    const { written, collisions, failure } =
      end === start ? tooLarge(sizes[end] as number) : await insertPart(access, documents.slice(start, end));
    for (const [i, one] of written.entries())
      [all.written[start + i], all.collisions[start + i]] = [one, collisions[i]];
    if (failure)
      return {
        ...all,
        failure: { ...failure, position: failure.position === undefined ? undefined : start + failure.position },
      };
  }
  return all;
}

/** A stored document, and what it is to become. */
export interface Revision {
  readonly before: Dictionary;
  readonly after: Dictionary;
}

function updateFor({ before, after }: Revision): Dictionary {
  const changed = Object.entries(after).filter(
    ([key, value]) => !(key in before) || keyText(value) !== keyText(before[key]),
  );
  const gone = Object.keys(before).filter((key) => !(key in after));
  return {
    ...(changed.length > 0 && { $set: Object.fromEntries(changed) }),
    ...(gone.length > 0 && { $unset: Object.fromEntries(gone.map((key) => [key, ''])) }),
  };
}

/** Writes the fields that differ. Gives the unique index in the way of each revision that it could not. */
export async function updateAll<T extends Revision>(
  access: Access,
  revisions: readonly T[],
): Promise<Map<T, string | undefined>> {
  const { inTransaction } = access;
  const updates = revisions
    .map((revision) => ({ revision, filter: { _id: { $eq: revision.before._id } }, update: updateFor(revision) }))
    .filter(({ update }) => Object.keys(update).length > 0);
  try {
    await access.update(updates.map(({ filter, update }) => ({ filter, update })));
    return new Map();
  } catch (cause) {
    const errors = writeErrorsOf(cause);
    if (inTransaction || errors.length === 0 || !errors.every(indexIn)) throw cause;
    return new Map(errors.map((error) => [updates[error.index]?.revision as T, indexIn(error)]));
  }
}

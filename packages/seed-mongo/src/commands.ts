// Sends documents and changes to the server, and tells exactly what became of each.
import { type Dictionary, messageOf, type WriteFailure } from '@joinery/core/adapter/seeding';
import type { Access } from './access.ts';
import { hasSameContent } from './bson/compare.ts';
import { bsonSize, MOST_BYTES } from './bson/size.ts';
import type { Claims } from './claims.ts';
import { CODES, ID_INDEX, type WriteError } from './driver.ts';
import type { Revision } from './revision.ts';
import { maskedError } from './secrets/errors.ts';

/** By position: a document as it was written, if it was, and the unique index that refused it. */
export interface Outcome {
  readonly written: (Dictionary | undefined)[];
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

export const ruleIn = (error: WriteError): string | undefined =>
  error.code === CODES.failedValidation ? 'validator' : indexIn(error);

function inDoubt(cause: unknown, doubt: string): Outcome {
  return { written: [], collisions: [], failure: { cause, problem: `${messageOf(cause)}. ${doubt}` } };
}

/**
 * With no reply to an insert, only the collection can say which documents arrived. Their ids were free just before, so
 * one that is there as it was sent is the call's own, unless a rival is known to send the same.
 */
export async function account(
  access: Access,
  documents: readonly Dictionary[],
  cause: unknown,
  hasRival: boolean,
): Promise<Outcome> {
  const found = await access.unabortable.byIds(documents.map(({ _id }) => _id)).catch(() => undefined);
  if (!found)
    return inDoubt(
      cause,
      `The server could not be asked about the last ${documents.length} documents, which may have been written as well`,
    );
  const written = documents.map((document, i) => (hasSameContent(document, found[i]) ? document : undefined));
  const count = written.filter(Boolean).length;
  if (!hasRival || count === 0) return { written, collisions: [], failure: { cause } };
  return inDoubt(
    cause,
    `Another writer uses the same ids, so ${count} more documents may be its or this call's, and are left alone. Give each writer its own seed or shard`,
  );
}

/** The error's own message is that of its first write error. */
function failureAt(error: WriteError, cause: unknown, documents: readonly Dictionary[]): WriteFailure {
  const about = [error, ...writeErrorsOf(cause).slice(0, 1)].map(({ index }) => documents[index]);
  const [rule, problem] = [ruleIn(error), maskedError(error.errmsg, about) as string | undefined];
  return { cause: maskedError(cause, about), problem, position: error.index, rule };
}

async function insertPart(access: Access, claims: Claims, documents: readonly Dictionary[]): Promise<Outcome> {
  const { inTransaction } = access;
  const written: Outcome['written'] = [...documents];
  try {
    await access.insert(documents);
    return { written, collisions: [] };
  } catch (cause) {
    const errors = writeErrorsOf(cause);
    if (inTransaction)
      return { written: [], collisions: [], failure: errors[0] ? failureAt(errors[0], cause, documents) : { cause } };
    if (errors.length === 0) {
      const outcome = await account(access, documents, maskedError(cause), claims.hasRival);
      return { ...outcome, written: outcome.written.map((one) => (one && claims.isFree(one._id) ? one : undefined)) };
    }
    const collisions: (string | undefined)[] = [];
    for (const error of errors) [written[error.index], collisions[error.index]] = [undefined, indexIn(error)];
    if (collisions.includes(ID_INDEX)) claims.noteRival();
    const fatal = errors.find((error) => indexIn(error) === undefined);
    return { written, collisions, failure: fatal && failureAt(fatal, cause, documents) };
  }
}

function tooLarge(size: number): Outcome {
  const cause = new RangeError(
    `the document has ${size.toLocaleString('en-US')} bytes, and MongoDB takes at most 16 MB. Make the schema smaller`,
  );
  return { written: [], collisions: [], failure: { cause, position: 0, rule: 'maxBsonObjectSize' } };
}

/** Inserts in parts that each fit one command, until one fails. */
export async function insertAll(access: Access, claims: Claims, documents: readonly Dictionary[]): Promise<Outcome> {
  const sizes = documents.map(bsonSize);
  const all: Outcome = { written: [], collisions: [] };
  for (let start = 0, end = 0; start < documents.length; start = end) {
    for (let bytes = 0; end < documents.length && bytes + (sizes[end] as number) <= MOST_BYTES; end++)
      bytes += sizes[end] as number;
    const { written, collisions, failure } =
      end === start ? tooLarge(sizes[end] as number) : await insertPart(access, claims, documents.slice(start, end));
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

/** Gives the unique index in the way of each revision that it could not write. */
export async function updateAll(
  access: Access,
  revisions: readonly Revision[],
): Promise<Map<Revision | undefined, string | undefined>> {
  const { inTransaction } = access;
  const sent = revisions.filter(({ update }) => Object.keys(update).length > 0);
  try {
    await access.update(sent.map(({ document, update }) => ({ filter: { _id: { $eq: document._id } }, update })));
    return new Map();
  } catch (cause) {
    const errors = writeErrorsOf(cause);
    if (!inTransaction && errors.length > 0 && errors.every(indexIn))
      return new Map(errors.map((error) => [sent[error.index], indexIn(error)]));
    throw maskedError(
      cause,
      errors.map(({ index }) => sent[index]?.document),
    );
  }
}

/** Deletes the documents that are still the call's own. After a failure, another try has only those that are left. */
export async function deleteOwn(access: Access, claims: Claims, ids: readonly unknown[]): Promise<void> {
  const own = ids.filter((id) => claims.isOwn(id));
  if (own.length === 0) return;
  try {
    await access.delete({ _id: { $in: own } });
    claims.release(own);
  } catch (cause) {
    const left = await access.unabortable.byIds(own).catch(() => own);
    claims.release(own.filter((_, i) => left[i] === undefined));
    if (own.some((id) => claims.isOwn(id))) throw cause;
  }
}

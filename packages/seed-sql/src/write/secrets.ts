// A driver's error may quote a row or a whole statement, and is shown as the `cause` of the seeder's.
import { type Dictionary, isSecretName, MASK, mapSecrets, SeedProblem } from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import { isFromServer, type Row, TableFault } from '../dialects/dialect.ts';

/** The fields that may have whole rows, cut or escaped so that no value would be found in them. */
const QUOTING = ['sql', 'detail', 'where', 'query', 'params', 'internalQuery'];
const SAYING = ['message', 'sqlMessage', 'stack', 'hint'];
/** A shorter value would be found in any text. */
const SHORTEST = 4;

function parsed({ kind }: Column, cell: unknown): unknown {
  try {
    return kind === 'json' && typeof cell === 'string' ? JSON.parse(cell) : cell;
  } catch {
    return cell;
  }
}

type Bindings = readonly { key: string; column: Column }[];

/** A key may be a secret's where its column's name is not. */
export function secretsOf(bindings: Bindings, rows: readonly Row[]): string[] {
  const secrets: string[] = [];
  const note = (secret: unknown): unknown => secrets.push(String(secret)) && secret;
  for (const [i, { key, column }] of bindings.entries()) {
    const isWhole = isSecretName(key) || isSecretName(column.name);
    const isSecret = (path: readonly unknown[]): boolean => isWhole || path.some((name) => isSecretName(String(name)));
    if (isWhole || column.kind === 'json')
      for (const row of rows) mapSecrets(parsed(column, row[i]), [], note, { isSecret });
  }
  return secrets;
}

function mask(fields: Dictionary, secrets: readonly string[]): void {
  for (const name of QUOTING) if (fields[name] !== undefined) fields[name] = MASK;
  for (const name of SAYING) {
    const text = fields[name];
    if (typeof text !== 'string') continue;
    const whole = secrets
      .filter((secret) => secret.length >= SHORTEST)
      .reduce((all, secret) => all.replaceAll(secret, MASK), text);
    // MySQL cuts a long value short.
    fields[name] = whole.replace(/'([^']{16,}?)(\.\.\.)?'/g, (quoted, start: string) =>
      secrets.some((secret) => secret.includes(start)) ? `'${MASK}'` : quoted,
    );
  }
}

/** Takes the secrets of some rows out of the error that they caused. */
export function conceal(error: unknown, bindings: Bindings, rows: readonly Row[]): void {
  const secrets = secretsOf(bindings, rows);
  if (secrets.length > 0 || bindings.some(({ column }) => isSecretName(column.name))) mask(Object(error), secrets);
}

/** For an error that no rows are known to have caused, as from a commit or a delete. Its detail may quote any row. */
export function concealRows(error: unknown, secrets: readonly string[] = []): void {
  const fault = error instanceof SeedProblem ? error.failure.cause : error;
  const cause = (fault instanceof TableFault ? fault.cause : fault) as Dictionary;
  if (!isFromServer(cause)) return;
  const [, columns] = /^[^(]*\((.*?)\)=/s.exec(String(cause.detail)) ?? [];
  const quotesSecret = columns ? columns.split(/\W+/).some(isSecretName) : /\(.*\)/s.test(String(cause.detail));
  if (quotesSecret || secrets.length > 0) for (const one of new Set([fault, cause])) mask(one as Dictionary, secrets);
}

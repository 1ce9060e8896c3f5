// A driver's error may quote a row or a whole statement, and is shown as the `cause` of the seeder's.
import { isSecretName } from '@joinery/core/adapter/seeding';
import type { Column } from '../catalog/table.ts';
import type { Row } from '../dialects/dialect.ts';

/** The fields that may have whole rows, cut or escaped so that no value would be found in them. */
const QUOTING = ['sql', 'detail', 'where', 'query', 'params', 'internalQuery'];
const SAYING = ['message', 'sqlMessage', 'stack', 'hint'];
/** A shorter value would be found in any text. */
const SHORTEST = 4;

function secretsIn(value: unknown, isSecret: boolean): string[] {
  if (typeof value !== 'object' || value === null)
    return isSecret && value !== undefined && value !== null ? [String(value)] : [];
  if (ArrayBuffer.isView(value)) return isSecret ? [String(value)] : [];
  return Object.entries(value).flatMap(([key, part]) => secretsIn(part, isSecret || isSecretName(key)));
}

function parsed({ kind }: Column, cell: unknown): unknown {
  try {
    return kind === 'json' && typeof cell === 'string' ? JSON.parse(cell) : cell;
  } catch {
    return cell;
  }
}

/** Takes the secrets of some rows out of the error that they caused. A key may be a secret's where its column's name is not. */
export function conceal(
  error: unknown,
  bindings: readonly { key: string; column: Column }[],
  rows: readonly Row[],
): void {
  const fields = Object(error) as Record<string, unknown>;
  const secrets = bindings.flatMap(({ key, column }, i) => {
    const isSecret = isSecretName(key) || isSecretName(column.name);
    return isSecret || column.kind === 'json' ? rows.flatMap((row) => secretsIn(parsed(column, row[i]), isSecret)) : [];
  });
  const hasSecretColumn = bindings.some(({ column }) => isSecretName(column.name));
  if (secrets.length === 0 && !hasSecretColumn) return;
  for (const name of QUOTING) if (fields[name] !== undefined) fields[name] = '***';
  for (const name of SAYING) {
    const text = fields[name];
    if (typeof text !== 'string') continue;
    const whole = secrets
      .filter((secret) => secret.length >= SHORTEST)
      .reduce((all, secret) => all.replaceAll(secret, '***'), text);
    // MySQL cuts a long value short.
    fields[name] = whole.replace(/'([^']{16,}?)(\.\.\.)?'/g, (quoted, start: string) =>
      secrets.some((secret) => secret.includes(start)) ? "'***'" : quoted,
    );
  }
}

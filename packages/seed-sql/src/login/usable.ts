// What an account's columns have to be for it to log in: active, verified, and without a second factor.

import { snakeCase } from '@joinery/core/adapter/seeding';
import { type Column, defaultsToZero, literalsIn, type Table } from '../catalog/table.ts';
import { listedValues, valuesInChecks } from '../checks/index.ts';
import { isFlag } from '../derive/quiet.ts';

const IN_THE_WAY =
  /(^|_)(disabled|locked|lock|lockout|blocked|banned|ban|suspended|silenced|deleted|deactivated|inactive|archived|expired|expires|guest|anonymous|bot|service|system|sso|ldap|saml|pending|unconfirmed|must|force|reset|temporary|two_factor|2fa|tfa|mfa|t?otp|(confirmation|verification|activation|invitation)_(token|code))(_|$)/;
const GOOD =
  /(^|_)(active|activated|enabled|verified|confirmed|approved|validated|accepted|can_login)(_at|_on|_date)?$/;
const FAILURES = /(^|_)(failed|failures|attempts)(_|$)/;
const GOOD_STATUS = /^(active|activated|enabled|confirmed|verified|approved|normal)$/i;
/** The end of the years in which times are drawn. */
const LATELY = new Date('2024-12-31T00:00:00Z');

const NOT_IN_THE_WAY = /(^|_)(non|not|never)_/;
const OWN_PROVIDER = /^(local|credentials?|password|email|native|internal|database|default)$/i;
/** The last year that every database's timestamps hold. */
const FAR_AHEAD = new Date('2037-12-31T00:00:00Z');

/** The word for a login by password, among those for other services. */
function ownProvider(table: Table, column: Column): string | undefined {
  const known = [...listedValues(table, column), ...literalsIn(column.default ?? '')].filter(Boolean);
  if (known.length > 0) return known.find((value) => OWN_PROVIDER.test(value));
  return /id$/i.test(column.name) ? 'credential' : 'local';
}

function goodStatus(table: Table, column: Column): string | undefined {
  const known = listedValues(table, column);
  if (known.length > 0) return known.find((value) => GOOD_STATUS.test(value));
  const [usual = ''] = literalsIn(column.default ?? '');
  if (usual !== '' && !/pending|invit|inactive|unverified|unconfirmed/i.test(usual)) return usual;
  return /^[A-Z]{2}/.test(usual) ? 'ACTIVE' : 'active';
}

/** `undefined` where the drawn value will do. */
export function usableValue(table: Table, column: Column, drawn: unknown): unknown {
  const { kind, nullable } = column;
  const name = snakeCase(column.name);
  const flag = (isSet: boolean): unknown => (kind === 'boolean' ? isSet : Number(isSet));
  if (kind === 'integer' && FAILURES.test(name)) return 0;
  if (kind === 'text' && /^(auth_)?provider(_id)?$/.test(name)) return ownProvider(table, column);
  if (IN_THE_WAY.test(name)) {
    if (isFlag(column) || (kind === 'integer' && defaultsToZero(column))) return flag(NOT_IN_THE_WAY.test(name));
    return nullable ? null : /expir/.test(name) && ['timestamp', 'date'].includes(kind) ? FAR_AHEAD : undefined;
  }
  if (GOOD.test(name) && isFlag(column)) return flag(true);
  if (GOOD.test(name) && ['timestamp', 'date'].includes(kind)) return drawn ?? LATELY;
  // A free `state` may be a part of an address.
  const isStatus =
    /^((account|user)_)?status$/.test(name) ||
    (/^((account|user)_)?state$/.test(name) &&
      Boolean(column.values ?? column.default ?? valuesInChecks(table, column)[0]));
  return kind === 'text' && isStatus ? goodStatus(table, column) : undefined;
}

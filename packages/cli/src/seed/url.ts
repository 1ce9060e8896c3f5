// From a URL to a driver's settings. The drivers pass over the parameters that they do not know, so each is followed or refused here.
import { readFileSync } from 'node:fs';
import { type Dictionary, didYouMean, messageOf } from '@joinery/core/adapter/seeding';

/** A URL's query, from which each parameter is taken as it is dealt with. */
class Parameters {
  private readonly base: string;
  private readonly left: URLSearchParams;
  private readonly passed = new URLSearchParams();
  private readonly known: string[] = [];

  constructor(url: string) {
    const start = url.includes('?') ? url.indexOf('?') : url.length;
    this.base = url.slice(0, start);
    this.left = new URLSearchParams(url.slice(start));
  }

  /** The value of a parameter that goes by any of some names. */
  take(...names: string[]): string | undefined {
    this.known.push(...names);
    const values = new Set(names.flatMap((name) => this.left.getAll(name)));
    for (const name of names) this.left.delete(name);
    if (values.size > 1) throw new Error(`The URL has several values for ${names[0]}. Keep one of them.`);
    return [...values][0];
  }

  /** The same for one that has a few values, in lower case. */
  takeOneOf(allowed: readonly string[], ...names: string[]): string | undefined {
    const value = this.take(...names)?.toLowerCase();
    if (value === undefined || allowed.includes(value)) return value;
    throw new Error(`The URL's ${names[0]} cannot be followed. It may be ${allowed.join(', ')}.`);
  }

  takeFlag(...names: string[]): boolean | undefined {
    const value = this.takeOneOf(['true', 'false', '1', '0'], ...names);
    return value === undefined ? undefined : value === 'true' || value === '1';
  }

  /** In milliseconds. */
  takeSeconds(name: string): number | undefined {
    const value = this.take(name);
    if (value !== undefined && !/^\d+$/.test(value)) throw new Error(`The URL's ${name} must be a number of seconds.`);
    return value === undefined ? undefined : Number(value) * 1000;
  }

  /** Hands a parameter on to the driver. */
  pass(name: string, value = this.take(name)): void {
    if (value !== undefined) this.passed.set(name, value);
  }

  /** The URL with just the parameters for the driver. Throws if any other is left. */
  finish(): string {
    const [stray] = this.left.keys();
    if (stray === undefined)
      return this.passed.size > 0 ? `${this.base}?${this.passed.toString().replaceAll('+', '%20')}` : this.base;
    // A password with a ? in it ends up here.
    if (!/^[\w.-]+$/.test(stray))
      throw new Error('The URL is not valid. Percent-encode any of # / ? @ in the password.');
    throw new Error(
      `The URL's parameter "${stray}" cannot be followed${didYouMean(stray, this.known)}. Take it out, or use a knexfile.`,
    );
  }
}

/** Settings for knex's `connection`, to be tried in turn: a URL may prefer TLS, and do without where the server has none. */
export type Connections = readonly [Dictionary, ...Dictionary[]];

/** Prisma's settings for its pool. The command has one connection, and prepares no statements. */
const OF_A_POOL = [
  'connection_limit',
  'pool_timeout',
  'statement_cache_size',
  'max_connection_lifetime',
  'max_idle_connection_lifetime',
];
const OF_PG = `host port user password options application_name fallback_application_name statement_timeout lock_timeout
  idle_in_transaction_session_timeout query_timeout client_encoding sslnegotiation uselibpqcompat`.split(/\s+/);
const OF_MYSQL2 =
  `charset timezone socketPath localAddress connectTimeout compress flags dateStrings decimalNumbers supportBigNumbers
  bigNumberStrings jsonStrings multipleStatements namedPlaceholders insecureAuth enableKeepAlive keepAliveInitialDelay typeCast
  enableCleartextPlugin allowPublicKeyRetrieval connectionLimit waitForConnections queueLimit maxIdle idleTimeout`.split(
    /\s+/,
  );

const defined = (settings: Dictionary): Dictionary =>
  Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));

function fileOf(path: string | undefined): string | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path, 'utf8');
  } catch (error) {
    throw new Error(`A certificate or key that the URL names cannot be read: ${messageOf(error)}`);
  }
}

/** Prisma's `sslcert` is the server's authority. Everyone else's is the client's own, and comes with a key. */
function takeCertificates(given: Parameters): Partial<Record<'ca' | 'cert' | 'key', string | undefined>> {
  const [ca, cert, key] = [
    given.take('sslrootcert', 'ssl-ca', 'sslca'),
    given.take('sslcert', 'ssl-cert'),
    given.take('sslkey', 'ssl-key'),
  ];
  return defined(key === undefined && ca === undefined ? { ca: cert } : { ca, cert, key });
}

const takeLeniency = (given: Parameters): string | undefined =>
  given.takeOneOf(['strict', 'accept_invalid_certs'], 'sslaccept');

const contradiction = (): Error =>
  new Error('The URL both asks for TLS and turns it off. Keep one of those parameters.');

function forPostgres(given: Parameters): Connections {
  const mode = given.takeOneOf(
    ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'],
    'sslmode',
  );
  const flag = given.takeOneOf(['true', '1', 'require', 'no-verify', 'false', '0'], 'ssl');
  const binding = given.takeOneOf(['disable', 'prefer', 'require'], 'channel_binding');
  const [accept, { ca, cert, key }] = [takeLeniency(given), takeCertificates(given)];
  const isOff = mode === 'disable' || flag === 'false' || flag === '0';
  const isRequired =
    /^(require|verify|no-verify)/.test(mode ?? '') || /^(true|1|require|no-)/.test(flag ?? '') || binding === 'require';
  if (isOff && isRequired) throw contradiction();
  const isOptional = !isRequired && (mode === 'prefer' || mode === 'allow');
  const isLenient =
    mode === 'no-verify' || flag === 'no-verify' || (accept === 'accept_invalid_certs' && !mode?.startsWith('verify'));
  // `pg` cannot insist on channel binding, but a certificate that is checked guards against the same.
  const strictness =
    binding === 'require' || accept === 'strict'
      ? 'verify-full'
      : isLenient
        ? 'no-verify'
        : isOptional
          ? 'prefer'
          : (mode ?? 'require');
  const usesTls = !isOff && (isRequired || isOptional || [accept, ca, cert].some(Boolean));
  const schema = given.take('schema');
  const [options, path] = [given.take('options'), given.take('search_path', 'currentSchema')];
  if ([schema, path, /search_path/.exec(options ?? '')].filter(Boolean).length > 1)
    throw new Error('The URL names a schema and a search path. Keep one of them.');
  given.pass('schema', schema);
  given.pass(
    'options',
    [options, path && `-c search_path=${path.replace(/[\\ ]/g, '\\$&')}`].filter(Boolean).join(' ') || undefined,
  );
  for (const name of OF_PG) given.pass(name);
  // These hold anyway: there is no GSSAPI, and a server that cannot be written to refuses the first row.
  given.takeOneOf(['disable', 'prefer'], 'gssencmode');
  given.takeOneOf(['any', 'read-write', 'primary'], 'target_session_attrs');
  for (const name of [...OF_A_POOL, 'pgbouncer', 'supa']) given.take(name);
  const own = defined({
    connectionTimeoutMillis: given.takeSeconds('connect_timeout'),
    query_timeout: given.takeSeconds('socket_timeout'),
    enableChannelBinding: binding && binding !== 'disable',
  });
  const database = given.take('dbname');
  const settings = (): Dictionary => ({ ...own, connectionString: withDatabase(given.finish(), database) });
  if (!usesTls) return [{ ...settings(), ...(isOff && { ssl: false }) }];
  const plain = { ...settings(), ssl: false };
  given.pass('sslmode', strictness);
  for (const [name, file] of Object.entries({
    sslrootcert: ca === 'system' ? undefined : ca,
    sslcert: cert,
    sslkey: key,
  }))
    if (fileOf(file)) given.pass(name, file);
  return isOptional ? [settings(), plain] : [settings()];
}

export function withDatabase(url: string, database: string | undefined): string {
  return database === undefined
    ? url
    : url.replace(/^(.*?\/\/[^/?]*)[^?]*/, (_, start) => `${start}/${encodeURI(database)}`);
}

/** The driver's own `ssl` is JSON, or the name of a profile. */
function mysqlSsl(text: string | undefined): unknown {
  try {
    return text && JSON.parse(text);
  } catch {
    return text;
  }
}

function forMysql(given: Parameters): Connections {
  const modes = [
    'disabled',
    'preferred',
    'required',
    'verify_ca',
    'verify_identity',
    'disable',
    'prefer',
    'require',
    'verify-ca',
    'verify-full',
  ];
  const mode = given.takeOneOf(modes, 'ssl-mode', 'sslmode', 'sslMode', 'ssl_mode');
  const [ssl, flag] = [mysqlSsl(given.take('ssl')), given.takeFlag('useSSL', 'requireSSL', 'tls')];
  const [accept, { ca, cert, key }] = [takeLeniency(given), takeCertificates(given)];
  const isOff = mode?.startsWith('disable') || ssl === false || ssl === 0 || flag === false;
  const isRequired = /^(require|verify)/.test(mode ?? '') || Boolean(ssl) || flag === true;
  if (isOff && isRequired) throw contradiction();
  for (const name of OF_MYSQL2) given.pass(name);
  for (const name of OF_A_POOL) given.take(name);
  const own = defined({ socketPath: given.take('socket'), connectTimeout: given.takeSeconds('connect_timeout') });
  const plain = { ...own, uri: given.finish() };
  if (isOff || !(isRequired || [mode, accept, ca, cert].some(Boolean))) return [plain];
  // As in MySQL's own client, REQUIRED alone encrypts without checking the certificate.
  const isChecked = accept
    ? accept === 'strict' || /^verify/.test(mode ?? '')
    : ca !== undefined || !/^(prefer|require)/.test(mode ?? '');
  const checks = {
    rejectUnauthorized: isChecked,
    verifyIdentity: accept === 'strict' || /identity|full/.test(mode ?? ''),
  };
  const tls =
    typeof ssl === 'string'
      ? ssl
      : { ...checks, ...defined({ ca: fileOf(ca), cert: fileOf(cert), key: fileOf(key) }), ...Object(ssl) };
  return !isRequired && mode?.startsWith('prefer') ? [{ ...plain, ssl: tls }, plain] : [{ ...plain, ssl: tls }];
}

export function connectionsFor(client: 'pg' | 'mysql2', url: string): Connections {
  return (client === 'pg' ? forPostgres : forMysql)(new Parameters(url));
}

/** A SQLite URL without its query. */
export function sqliteFileIn(url: string): string {
  const given = new Parameters(url);
  for (const name of OF_A_POOL) given.take(name);
  given.takeOneOf(['rw', 'rwc'], 'mode');
  return given.finish();
}

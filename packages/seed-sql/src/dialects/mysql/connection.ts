import type { Readable } from 'node:stream';
import type { Column } from '../../catalog/table.ts';
import { fromText } from '../../columns/index.ts';
import { type ColumnKind, type ColumnType, FineTime, type Parameter } from '../../columns/type.ts';
import type { Guard } from '../dialect.ts';
import { qualified, quoter, type Syntax, two } from '../syntax.ts';

/** A connection of `mysql2` or `mysql`. */
export interface MysqlConnection {
  query(options: object, callback: (error: Error | null, result: unknown) => void): unknown;
  escape(value: unknown): string;
  readonly config?: { readonly timezone?: string; readonly clientFlags?: number };
}

export interface Server {
  readonly mode: string;
  readonly packet: number;
  /** How far apart auto-increment values are. */
  readonly stride: number;
  readonly version: string;
  readonly database: string;
  readonly charset: string;
  readonly takesLoads: string;
  /** `'0'` where the names of tables may differ by case alone. */
  readonly ignoresCase: string;
}

export interface Outcome {
  readonly affectedRows: number;
  readonly warningStatus?: number;
  readonly serverStatus: number;
  readonly insertId: number | string;
}

export interface Mysql extends Syntax {
  readonly server: Server;
  /** The clock that the driver writes and reads times by. */
  readonly clock: string;
  /** Runs a statement that gives no rows. */
  run(sql: string): Promise<Outcome>;
  /** Whether the driver and the server both allow LOAD DATA LOCAL. */
  readonly mayLoad: boolean;
  /** Runs that statement. Whatever file the server asks for, it is sent the stream. */
  load(sql: string, stream: Readable): Promise<Outcome>;
  /** Puts a setting of the connection back, which has to be done even after the transaction has ended. */
  restore(sql: string): Promise<void>;
  /** The rows of a catalog query, with every value as text or null, whatever the user's `typeCast`. */
  catalog<Row>(sql: string): Promise<Row[]>;
  text(value: string): string;
  literal(type: ColumnType, parameter: Parameter): string;
}

export const quote = quoter('`');

const LOCAL_FILES = 0x80;
const NUMERIC: readonly ColumnKind[] = ['integer', 'decimal', 'float', 'bits'];
const DIGITS = /^-?[\d.]+(?:e[+-]?\d+)?$/;
const asText = (field: { string(): string | null }): string | null => field.string();

/** MariaDB's addresses are the only unknown types that are given as text. */
const isBytes = ({ kind, type }: Column): boolean =>
  kind === 'binary' || (kind === 'other' && !type.startsWith('inet'));

/** Always in hexadecimal, which no character set of the connection changes. */
function exact(column: Column): string {
  const { kind, name, digits } = column;
  if (isBytes(column)) return `hex(cast(${quote(name)} as binary))`;
  // A float prints with six digits, and equals only the double that it widens to. Adding also drops ZEROFILL's zeros.
  const value = NUMERIC.includes(kind) ? `${quote(name)} + ${digits ? '0e0' : '0'}` : quote(name);
  return `hex(convert(${value} using utf8mb4))`;
}

function decode(column: Column, hex: unknown): unknown {
  const bytes = Buffer.from(String(hex), 'hex');
  return isBytes(column) ? bytes : fromText(column, bytes.toString());
}

/** The driver's own escaping would go wrong under NO_BACKSLASH_ESCAPES, and lose what its character set lacks. */
function textLiterals({ mode, charset }: Server): (value: string) => string {
  const backslashes = !mode.includes('NO_BACKSLASH_ESCAPES');
  const isUnicode = charset === 'utf8mb4';
  return (value) => {
    if (!isUnicode && /\P{ASCII}/u.test(value)) return `_utf8mb4 x'${Buffer.from(value).toString('hex')}'`;
    if (!/['\\]/.test(value)) return `'${value}'`;
    return `'${(backslashes ? value.replaceAll('\\', '\\\\') : value).replaceAll("'", "''")}'`;
  };
}

/** What the driver would write, in a third of its time. */
function localTime(date: Date): string {
  const [day, milliseconds] = [
    `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`,
    date.getMilliseconds(),
  ];
  const fraction = milliseconds === 0 ? '' : `.${String(milliseconds).padStart(3, '0')}`;
  return `${day} ${two(date.getHours())}:${two(date.getMinutes())}:${two(date.getSeconds())}${fraction}`;
}

export async function mysqlOn(connection: MysqlConnection, guard: Guard): Promise<Mysql> {
  const send = <Result>(sql: string, options?: object): Promise<Result> =>
    new Promise((resolve, reject) => {
      const all = { sql, rowsAsArray: false, nestTables: false, namedPlaceholders: false, ...options };
      connection.query(all, (error, result) => (error ? reject(error) : resolve(result as Result)));
    });
  async function query<Result>(sql: string, options?: object): Promise<Result> {
    guard();
    return send(sql, options);
  }
  const catalog = <Row>(sql: string): Promise<Row[]> => query(sql, { typeCast: asText });
  const [settings] = await catalog<Server>(`
    select @@sql_mode as mode, @@max_allowed_packet as packet, @@auto_increment_increment as stride, version() as version,
      database() as \`database\`, if(@@character_set_client = @@character_set_connection, @@character_set_client, '') as charset,
      @@local_infile + 0 as takesLoads, @@lower_case_table_names + 0 as ignoresCase`);
  const server = { ...(settings as Server), packet: Number(settings?.packet), stride: Number(settings?.stride) };
  const [text, { config = {} }] = [textLiterals(server), connection];
  const clock = config.timezone ?? 'local';

  function literal({ kind, system }: ColumnType, parameter: Parameter): string {
    if (typeof parameter === 'string' && system !== undefined) return `st_geomfromtext(${text(parameter)}, ${system})`;
    if (typeof parameter === 'string')
      return NUMERIC.includes(kind) && DIGITS.test(parameter) ? parameter : text(parameter);
    if (typeof parameter !== 'object' || parameter === null) return String(parameter);
    if (Buffer.isBuffer(parameter)) return `x'${parameter.toString('hex')}'`;
    if (parameter instanceof FineTime) return connection.escape(parameter.date).replace(/'$/, `${parameter.finer}'`);
    const date = new Date((parameter as Date).getTime());
    if (kind === 'date') return `'${date.toISOString().slice(0, 10)}'`;
    return clock === 'local' && date.getFullYear() >= 1000 ? `'${localTime(date)}'` : connection.escape(date);
  }

  return {
    server,
    clock,
    quote,
    exact,
    decode,
    text,
    literal,
    catalog,
    only: (table) => qualified(table, quote),
    operand: literal,
    select: (sql) => query(sql),
    run: (sql) => query(sql),
    // The driver `mysql` has no way to send a stream, and would read a file.
    mayLoad:
      server.takesLoads === '1' && 'infileStreamFactory' in config && Boolean(Number(config.clientFlags) & LOCAL_FILES),
    load: (sql, stream) => query(sql, { infileStreamFactory: () => stream }),
    restore: async (sql) => void (await send(sql)),
    change: async (sql) => Number((await query<Outcome>(sql)).affectedRows),
  };
}

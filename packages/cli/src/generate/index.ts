import { basename, extname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { boundaryExamples, invalidExamples, type Options, type Seed } from '@joinery/core';
import { counted, type Dictionary, isPlainObject, recipeFor } from '@joinery/core/adapter/schemas';
import { few, makesValues, type Series, type Shard, seriesOf, sliceOf } from '@joinery/core/adapter/seeding';
import { isPlan, load, pick, type Wanted } from '../load.ts';
import { localeNamed } from '../locale.ts';
import { outputFile, writeOut } from '../output.ts';
import { say } from '../report.ts';
import { needSeed } from '../shard.ts';
import { mergeEnv, readEnvFile } from './env-file.ts';
import { FORMATS, type Format } from './formats.ts';

export interface GenerateOptions {
  readonly export?: string;
  readonly count?: number;
  readonly seed?: Seed;
  readonly locale?: string;
  readonly format?: keyof typeof FORMATS;
  readonly invalid?: boolean;
  readonly boundary?: boolean;
  readonly shard?: Shard;
  readonly output?: string;
}

/** What there is to write. */
interface Values {
  readonly total: number;
  at(index: number): unknown;
}

const SCHEMA: Wanted = {
  noun: 'schema',
  cure: 'Export a Joi schema, a factory or an entity class from it. A plan of tables is for joinery seed.',
  is: (value) => makesValues(value) && !isPlan(value),
};
const EXTENSIONS: Record<string, GenerateOptions['format']> = {
  '.csv': 'csv',
  '.ndjson': 'ndjson',
  '.jsonl': 'ndjson',
};
const OTHER_FORMATS = /^\.(ya?ml|toml|xml|ini|sql|tsv|xlsx?|ods|parquet|avro|html?|md|[cm]?[jt]s|properties|bson)$/;
const USUAL_COUNT = 10;
/** How many values are looked at for keys that the schema does not declare. */
const SAMPLE = 200;
const CHUNK_CHARACTERS = 64_000;

function casesOf(
  source: object,
  series: Series,
  { invalid, seed, count = Infinity }: GenerateOptions,
  locale: Options['locale'],
): Values {
  const cases = invalid ? invalidExamples(source, { seed, locale }) : boundaryExamples(source, { seed, locale });
  for (const { reason } of cases.missed) say(`No case: ${reason}`);
  const kept = cases.filter(({ value, reason }) => {
    // JSON has no `undefined`, for one, and what it writes in its place may be valid.
    const holds = !invalid || !series.accepts(JSON.parse(JSON.stringify(value) ?? 'null'));
    if (!holds) say(`No case in JSON: ${reason}`);
    return holds;
  });
  const at = (index: number): object => {
    const { value = null, reason, ...place } = kept[index] as (typeof kept)[number];
    return { reason, ...place, value };
  };
  return { total: Math.min(count, kept.length), at };
}

function columnsOf({ total, at }: Values, declared: readonly string[]): string[] {
  const sample = Array.from({ length: Math.min(total, SAMPLE) }, (_, i) => at(i));
  return sample.every(isPlainObject) ? [...new Set([...declared, ...sample.flatMap(Object.keys)])] : [];
}

async function* textOf({ at }: Values, [start, end]: readonly [number, number], format: Format): AsyncIterable<string> {
  let head = format.start;
  for (let index = start, size = 1; index < end; ) {
    const values = Array.from({ length: Math.min(size, end - index) }, (_, i) => at(index + i));
    const text = format.write(values, index === start);
    yield head + text;
    head = '';
    index += values.length;
    size = Math.min(size * 2, Math.ceil((values.length * CHUNK_CHARACTERS) / text.length));
    // A file takes each write at once, and Ctrl-C would never get a turn.
    await setImmediate();
  }
  yield head + format.end(start === end);
}

/** A default export goes by its file's name, as in `product.schema.js`. */
function nameOf(source: object, exports: Dictionary, path: string): string {
  return (
    Object.keys(exports).find((name) => name !== 'default' && exports[name] === source) ?? basename(path, extname(path))
  );
}

const isEnvName = (path: string): boolean => /^\.env(\.|$)|\.env$/i.test(basename(path));

/** The format that a file's name asks for. */
function formatOfFile(path = ''): keyof typeof FORMATS {
  const extension = extname(path).toLowerCase();
  const named = EXTENSIONS[extension] ?? (isEnvName(path) ? 'env' : undefined);
  if (!named && OTHER_FORMATS.test(extension))
    say(
      `Warning: Joinery cannot write ${extension} files, so ${path} gets JSON. The formats are ${Object.keys(FORMATS).join(', ')}.`,
    );
  return named ?? 'json';
}

function countFor(format: keyof typeof FORMATS, { count, invalid, boundary, shard }: GenerateOptions): number {
  if (format !== 'env') return count ?? USUAL_COUNT;
  if ((count ?? 1) === 1 && !invalid && !boundary && !shard) return 1;
  throw new Error(
    'An env file holds one value. Leave out -n, --shard, --invalid and --boundary, or choose another --format.',
  );
}

async function addToEnvFile(path: string, own: string, made: string, signal: AbortSignal): Promise<string> {
  const { text, added, kept } = mergeEnv(own, made);
  if (added.length > 0) await writeOut([text], path, signal);
  return `Added ${counted(added.length, 'variable')} to ${path}${kept.length > 0 ? `, and kept its own ${few(kept)}` : ''}.`;
}

export async function generate(path: string, options: GenerateOptions, signal: AbortSignal): Promise<void> {
  const { shard } = options;
  const output = outputFile(options.output, path);
  const formatName = options.format ?? formatOfFile(output);
  const count = countFor(formatName, options);
  const locale = await localeNamed(options.locale);
  const exports = await load(path);
  const source = pick(path, exports, options.export, SCHEMA) as object;
  const series = seriesOf(
    recipeFor(source),
    { seed: options.seed, locale },
    options.export ?? nameOf(source, exports, path),
  );
  const listed = options.invalid || options.boundary;
  if (!listed) {
    needSeed(shard, options.seed);
    series.ensure(count);
  }
  const values = listed ? casesOf(source, series, options, locale) : { total: count, at: series.at };
  const part = sliceOf(values.total, shard);
  const format = FORMATS[formatName]({
    columns: () => columnsOf(values, listed ? [] : series.keys),
    leading: (shard?.index ?? 1) === 1,
  });
  const ownEnv = output !== undefined && (formatName === 'env' || isEnvName(output)) ? readEnvFile(output) : undefined;
  if (output !== undefined && ownEnv !== undefined) {
    if (formatName !== 'env')
      throw new Error(`--format ${formatName} would replace the settings in ${output}. Name another file.`);
    return say(
      `${await addToEnvFile(output, ownEnv, format.write([values.at(0)], true), signal)} Seed: ${series.seed}`,
    );
  }
  if (!(await writeOut(textOf(values, part, format), output, signal))) return;
  const seed = listed ? '' : ` Seed: ${series.seed}`;
  say(
    `Wrote ${counted(part[1] - part[0], listed ? 'case' : 'value')}${output === undefined ? '' : ` to ${output}`}.${seed}`,
  );
}

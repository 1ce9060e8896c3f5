import { createRequire } from 'node:module';
import type { Seed } from '@joinery/core';
import { parseSeed } from '@joinery/core/adapter/schemas';
import type { Shard } from '@joinery/core/adapter/seeding';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FORMATS } from './generate/formats.ts';
import { generate } from './generate/index.ts';
import { masked } from './report.ts';
import { writeOpenApi } from './routes/openapi.ts';
import { test } from './routes/test.ts';
import { seed } from './seed/index.ts';
import { data } from './stdout.ts';

function toCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, such as 100.');
}

function toShard(text: string): Shard {
  const [index = 0, of = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= of) return { index, of };
  throw new InvalidArgumentError('It must be a part and the number of parts, such as 1/4. Parts count from 1.');
}

function toNames(text: string, earlier: readonly string[] = []): string[] {
  const names = text.split(',').map((name) => name.trim());
  if (names.includes('')) throw new InvalidArgumentError('It must be names of tables, such as users,orders.');
  return [...earlier, ...names];
}

function toSeed(text: string): Seed {
  if (text === '') throw new InvalidArgumentError('It may not be empty.');
  return parseSeed(text);
}

const GENERATE_HELP = `
Examples:
  joinery generate schemas.js --export user -n 100 -o users.csv
  joinery generate schemas.ts --export createUser.body --invalid
  joinery generate user.json -n 1000000 --seed 7 --shard 1/4 --format ndjson`;

const SEED_HELP = `
A plan:
  export default {
    users: { schema: user, count: 100 },
    orders: { schema: order, count: 500, references: { userId: 'users.id' } },
  };

Examples:
  joinery seed --db postgres://localhost/shop -n 100 --skip audit_log
  joinery seed plan.js --all --knexfile
  joinery seed plan.js
  joinery seed plan.js --db postgres://localhost/shop --seed 7`;

const TEST_HELP = `
It sends real writes and deletes, so the application needs a test database.
The module may also export actors, values, skip and routes, as testRoutes takes them.

Examples:
  joinery test app.js
  joinery test server.ts --export createServer --skip "POST /payments" --seed 7`;

function addRouteCommands(root: Command, signal: AbortSignal): void {
  const command = (name: string, what: string): Command =>
    root
      .command(name)
      .description(what)
      .argument('<module>', 'a module that exports an Express or Koa application, or a hapi server')
      .option('--export <name>', 'which export to use: the application, or a function that makes it');

  command('test', 'test every route of a service from its Joi schemas')
    .option('--seed <seed>', 'a number or a word: the same seed gives the same requests', toSeed)
    .option('--skip <route...>', 'leave these routes alone, such as "POST /payments"')
    .option('--timeout <ms>', 'how long to wait for one response (default: 5000)', toCount)
    .option('--budget <ms>', 'when to stop sending cases (default: 120000)', toCount)
    .addHelpText('after', TEST_HELP)
    .action((path, options) => test(path, options, signal));

  command('openapi', 'write the OpenAPI document of a service')
    .option('--title <text>', "the service's name (default: the name in its package.json)")
    .option('--api-version <version>', 'the version of its API (default: that in its package.json)')
    .addOption(new Option('--format <format>', "(default: the file's extension, or json)").choices(['json', 'yaml']))
    .option('-o, --output <file>', 'the file to write; a failed run leaves it as it was')
    .action((path, options) => writeOpenApi(path, options, signal));
}

export function program(signal: AbortSignal): Command {
  const { version } = createRequire(import.meta.url)('../package.json') as { version: string };
  const root = new Command('joinery')
    .description('Valid, reproducible test data from Joi schemas.')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => data.write(text),
      outputError: (text, write) => write(masked(text).replace(/^error:/, 'joinery:')),
    })
    .showHelpAfterError('Add --help to see the options.');
  const command = (name: string, what: string, argument: string, module: string): Command =>
    root
      .command(name)
      .description(what)
      .argument(argument, module)
      .option('--export <name>', 'which export to use; a dot leads into one')
      .option('--seed <seed>', 'a number or a word: the same seed gives the same data', toSeed)
      .option('--locale <locale>', 'the language and country of the data, such as de or pt-BR')
      .option('--shard <i/n>', 'make only part i of n; needs a seed', toShard);

  command(
    'generate',
    'write values of a schema to standard output or a file',
    '<module>',
    'a JavaScript or TypeScript module, or a JSON file of schema.describe()',
  )
    .option('-n, --count <count>', 'how many values (default: 10, or every case)', toCount)
    .addOption(
      new Option('--format <format>', "(default: the file's extension, or json)").choices(Object.keys(FORMATS)),
    )
    .addOption(new Option('--invalid', 'a rejected value for each rule').conflicts('boundary'))
    .option('--boundary', 'valid values at every edge')
    .option('-o, --output <file>', 'the file to write; a failed run leaves it as it was')
    .addHelpText('after', GENERATE_HELP)
    .action((path, options) => generate(path, options, signal));

  command(
    'seed',
    'fill the empty tables of a database, or those of a plan',
    '[module]',
    'a JavaScript or TypeScript module that exports a plan',
  )
    .option(
      '--db <url>',
      'postgres://…, mysql://…, mongodb://… or sqlite:<file> (default for a plan: joinery.sqlite, with its tables)',
    )
    .addOption(
      new Option('--db-env [name]', 'take the URL from the environment (default name: DATABASE_URL)').conflicts('db'),
    )
    .addOption(new Option('--knexfile [path]', 'take the connection from a knexfile').conflicts(['db', 'dbEnv']))
    .option('--env <name>', "the knexfile's environment (default: NODE_ENV, or development)")
    .option('-n, --count <count>', 'rows for each table that no plan counts (default: 12 to 150, by its kind)', toCount)
    .option('--all', "fill the other empty tables too, beside the plan's")
    .option('--only <tables>', 'fill just these tables, with commas between them', toNames)
    .option('--skip <tables>', 'leave these tables out', toNames)
    .option('--strict', 'fail and roll back if a table cannot be filled')
    .option('--login', 'add accounts that can log in, and say how')
    .option('--password <text>', 'their password; it implies --login (default: a random one)')
    .option('--create', 'make the tables that are missing')
    .option('--truncate', 'delete what is in the tables first')
    .option('-y, --yes', 'do not ask before deleting, or before writing to another machine')
    .option('--dry-run', 'check the plan and show a record of each table, without connecting')
    .addHelpText('after', SEED_HELP)
    .action((path, options) => seed(path, options, signal));

  addRouteCommands(root, signal);
  return root;
}

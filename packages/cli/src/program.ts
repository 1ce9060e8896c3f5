import { createRequire } from 'node:module';
import type { Seed } from '@joinery/core';
import { parseSeed, type Shard } from '@joinery/core/adapter';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FORMATS } from './generate/formats.ts';
import { generate } from './generate/index.ts';
import { masked } from './report.ts';
import { seed } from './seed/index.ts';

function toCount(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, such as 100.');
}

function toShard(text: string): Shard {
  const [index = 0, of = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= of) return { index, of };
  throw new InvalidArgumentError('It must be a part and the number of parts, such as 1/4. Parts count from 1.');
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
  joinery seed plan.js
  joinery seed plan.js --db postgres://localhost/shop --seed 7`;

export function program(signal: AbortSignal): Command {
  const { version } = createRequire(import.meta.url)('../package.json') as { version: string };
  const root = new Command('joinery')
    .description('Valid, reproducible test data from Joi schemas.')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(masked(text).replace(/^error:/, 'joinery:')) })
    .showHelpAfterError('Add --help to see the options.');
  const command = (name: string, what: string, module: string): Command =>
    root
      .command(name)
      .description(what)
      .argument('<module>', module)
      .option('--export <name>', 'which export to use; a dot leads into one')
      .option('--seed <seed>', 'a number or a word: the same seed gives the same data', toSeed)
      .option('--shard <i/n>', 'make only part i of n; needs a seed', toShard);

  command(
    'generate',
    'write values of a schema to standard output or a file',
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
    'fill a database from a plan of tables or collections',
    'a JavaScript or TypeScript module that exports a plan',
  )
    .option(
      '--db <url>',
      'postgres://…, mysql://…, mongodb://… or sqlite:<file> (default: joinery.sqlite, with its tables)',
    )
    .option('--create', 'make the tables that are missing')
    .option('--truncate', "delete what is in the plan's tables first")
    .option('-y, --yes', 'do not ask before deleting on another machine')
    .option('--dry-run', 'check the plan and show a record of each table, without connecting')
    .addHelpText('after', SEED_HELP)
    .action((path, options) => seed(path, options, signal));
  return root;
}

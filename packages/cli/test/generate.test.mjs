import { once } from 'node:events';
import { chmodSync, statSync, symlinkSync } from 'node:fs';
import { parseEnv } from 'node:util';
import Joi from 'joi';
import { describe, expect, it } from 'vitest';
import { esm, outcomeOf, project, USER, until } from './helpers.mjs';

const users = { 'user.mjs': esm(`export const user = ${USER};`) };
const flag = Joi.object({ on: Joi.boolean().valid(true).required(), é: Joi.valid('ü') });
const FLAG = 'Joi.object({ on: Joi.boolean().valid(true).required(), é: Joi.valid("ü") })';
const description = JSON.stringify(flag.describe());
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a module', () => {
  const run = (code, more = '', name = 's.ts') => project({ [name]: esm(code) }).run(`generate ${name} -n 1${more}`);

  it('may have decorators on fields, parameters and classes', async () => {
    const { out } = await run(`const keys: Record<string, Joi.Schema> = {};
      const Rule = (schema: Joi.Schema) => (_: object, key: string) => { keys[key] = schema; };
      const Seal = (_: unknown) => { keys.all = Joi.valid(Object.keys(keys).join()); };
      const Inject = () => () => {};
      @Seal class Dto {
        @Rule(Joi.valid(1)) a!: number;
        @Rule(Joi.valid(2)) readonly b: number = 5;
        constructor(@Inject() private c?: string) {}
      }
      export default Joi.object({ ...keys, kept: new Dto().b });`);
    expect(JSON.parse(out)).toEqual([{ a: 1, b: 2, all: 'a,b', kept: 5 }]);
  });

  it('that fails has the password of an address masked', async () => {
    const { err } = await run('throw new Error("cannot reach postgres://me:hunter2@db/shop");');
    expect(err).toContain('cannot reach postgres://me:***@db/shop');
  });

  it('prints to standard error, however it prints', async () => {
    const { out, err } = await run(`process.stdout.write('noise'); export default ${FLAG};`);
    expect([JSON.parse(out).length, err.includes('noise')]).toEqual([1, true]);
  });

  it.each(['setTimeout(() => { throw new Error("no database"); })', 'Promise.reject(new Error("no database"))'])(
    'that fails late is reported without a stack: %s',
    async (late) => {
      const { code, err } = await run(`${late}; export default ${FLAG};`, '000000');
      expect([code, err]).toEqual([1, expect.stringContaining('failed after it was loaded: no database')]);
      expect(err).not.toMatch(/^\s+at /m);
    },
  );
});

describe('the name of the file', () => {
  const settings = esm(
    `export default { PORT: Joi.valid(80), DEBUG: false, NAME: "it's", TAG: 'a #b $c', LIST: Joi.array().items(1).length(2) };`,
  );

  it.each(['.env', '.env.test', 'ci.env'])('%s gives an env file', async (name) => {
    const { run, read } = project({ 's.mjs': settings });
    await run(`generate s.mjs -o ${name}`);
    expect(parseEnv(read(name))).toEqual({ PORT: '80', DEBUG: 'false', NAME: "it's", TAG: 'a #b $c', LIST: '[1,1]' });
  });

  it('finds a variable after a value that ends in a backslash', async () => {
    const { run } = project({ 's.mjs': settings, '.env': 'DIR="C:\\temp\\"\nPORT=81\nOTHER="x"\n' });
    expect((await run('generate s.mjs -o .env')).err).toContain('and kept its own PORT.');
  });

  it('adds to an env file, and keeps every byte that was there', async () => {
    const own = '\uFEFFexport PORT = 1\r\n# DEBUG=true\r\nKEY="only\r\nNAME=copy"';
    const { run, read } = project({ 's.mjs': settings, '.env': own });
    expect((await run('generate s.mjs -o .env')).err).toContain('Added 4 variables to .env, and kept its own PORT.');
    expect(read('.env')).toBe(`${own}\r\nDEBUG=false\r\nNAME="it's"\r\nTAG='a #b $c'\r\nLIST='[1,1]'\r\n`);
    expect((await run('generate s.mjs -o .env')).err).toContain('Added 0 variables');
  });

  it.each([
    ['--format json -o .env', 'would replace the settings'],
    ['-o wide.env', 'is not in UTF-8'],
  ])('leaves an env file that it cannot add to: %s', async (flags, message) => {
    const { run, read } = project({ 's.mjs': settings, '.env': 'KEY=1', 'wide.env': utf16('KEY=1') });
    expect((await run(`generate s.mjs ${flags}`)).err).toContain(message);
    expect([read('.env'), read('wide.env')]).toEqual(['KEY=1', utf16('KEY=1').toString()]);
  });

  it('refuses an env value that no quotes would keep as it is', async () => {
    const { run } = project({ 's.mjs': esm(`export default { PRICE: Joi.valid("it's $5") };`) });
    expect((await run('generate s.mjs -o .env')).err).toContain('which an env file cannot hold');
  });

  it('refuses an env file of several values, and warns of a format that cannot be written', async () => {
    const { run, list } = project({ 's.mjs': settings });
    expect((await run('generate s.mjs -n 2 -o .env')).err).toContain('An env file holds one value');
    expect((await run('generate s.mjs -o a.yaml')).err).toContain('cannot write .yaml files');
    expect(list()).toEqual(['a.yaml', 's.mjs']);
  });
});

describe('believable values', () => {
  const files = {
    's.mjs': esm('export const hotel = Joi.object({ name: Joi.string(), country: Joi.string(), zip: Joi.string() });'),
  };
  const first = async (more) => JSON.parse((await project(files).run(`generate s.mjs --seed 1 ${more}`)).out)[0];

  it('go by the name of the export, and by --locale', async () => {
    expect((await first('-n 1')).name).toMatch(/Hotel|Inn|Lodge|Resort|Suites|Grand|Plaza/);
    expect((await first('--locale de-DE')).country).toBe('Deutschland');
  });

  it('need a locale that there is', async () => {
    expect((await project(files).run('generate s.mjs --locale pt')).err).toContain('Use one of pt_BR, pt_PT');
  });
});

describe('the module', () => {
  it.each([
    ['s.mjs', esm(`console.log('noise'); setInterval(() => {}, 1000); export default ${FLAG};`)],
    ['s.js', esm(`export const flag = ${FLAG}; export const other = 5; export default flag;`)],
    ['s.cjs', `const Joi = require('joi'); module.exports = ${FLAG};`],
    ['s.js', `const Joi = require('joi'); module.exports = { flag: ${FLAG}, check() {} };`],
    ['s.ts', esm(`enum Kind { A } export const flag: Joi.ObjectSchema<{ kind?: Kind }> = ${FLAG};`)],
    ['s.cts', `import Joi = require('joi'); export = ${FLAG};`],
    ['s.mts', esm(`export default { on: Joi.valid(true), é: Joi.valid('ü') } as const;`)],
    ['s.json', description],
    ['s.json', `\ufeff${description}`],
    ['s.json', utf16(`\ufeff${description}`)],
    ['s.json', utf16(`\ufeff${description}`).swap16()],
    ['s.json', utf16(description)],
  ])('may be %s (%#)', async (name, content) => {
    const { out, code } = await project({ [name]: content }).run(`generate ${name} -n 1`);
    expect([code, JSON.parse(out)]).toEqual([0, [{ on: true, é: 'ü' }]]);
  });

  it('has its schemas listed when there are several, and one picked by name or path', async () => {
    const { run } = project({
      's.cjs': `const Joi = require('joi'); module.exports = { a: Joi.valid(1), b: { body: Joi.valid(2) } };`,
    });
    expect(await run('generate s.cjs')).toEqual({
      code: 1,
      out: '',
      err: expect.stringContaining('--export:\n  a\n  b\n'),
    });
    expect((await run('generate s.cjs --export b.body -n 1 --format ndjson')).out).toBe('2\n');
  });

  it('may import through the paths of its tsconfig', async () => {
    const { run } = project({
      'tsconfig.json': JSON.stringify({ compilerOptions: { baseUrl: '.', paths: { '@/*': ['./*'] } } }),
      'one.ts': esm('export const one = Joi.valid(1);'),
      's.ts': "export { one } from '@/one';",
    });
    expect((await run('generate s.ts -n 1 --format ndjson -o -')).out).toBe('1\n');
  });

  it('may export a factory, whose options hold', async () => {
    const { run } = project({
      's.mjs': esm(
        `import { factory } from '@joinery/core'; export default factory({ n: Joi.number().integer().min(1).max(3) }, { unique: 'n' });`,
      ),
    });
    expect(
      JSON.parse((await run('generate s.mjs -n 3')).out)
        .map(({ n }) => n)
        .sort(),
    ).toEqual([1, 2, 3]);
    expect(await run('generate s.mjs -n 4')).toEqual({ code: 1, out: '', err: expect.stringContaining('only 3') });
  });
});

describe('the output', () => {
  it.each(['ndjson', 'csv'])('of the shards, put together, is the whole: %s', async (format) => {
    const { run } = project(users);
    const outputs = await Promise.all(
      ['', ' --shard 1/3', ' --shard 2/3', ' --shard 3/3'].map((shard) =>
        run(`generate user.mjs -n 500 --seed 7 --format ${format}${shard}`),
      ),
    );
    const [whole, ...parts] = outputs.map(({ out }) => out);
    expect(whole.split('\n').length).toBeGreaterThan(500);
    expect(parts.join('')).toBe(whole);
  });

  it('can be made again from the seed that is reported', async () => {
    const { run } = project(users);
    const { out, err } = await run('generate user.mjs');
    expect(JSON.parse(out)).toHaveLength(10);
    expect((await run(`generate user.mjs --seed ${/Seed: (\S+)/.exec(err)[1]}`)).out).toBe(out);
  });

  it('as CSV has no formulas, and keeps numbers and awkward text', async () => {
    const keys = `{ '=head': Joi.valid('=1+1'), n: Joi.valid(-5), text: Joi.valid('a,"b"\\nc'), list: Joi.array().ordered(1), none: Joi.valid(null) }`;
    const { run, read } = project({ 's.mjs': esm(`export default ${keys};`) });
    await run('generate s.mjs -n 1 -o out.csv');
    expect(read('out.csv')).toBe(`'=head,n,text,list,none\n'=1+1,-5,"a,""b""\nc",[1],\n`);
  });

  it('is rejected or boundary values, on request', async () => {
    const { run } = project({ 's.mjs': esm('export default Joi.number().integer().min(1).max(5);') });
    expect(JSON.parse((await run('generate s.mjs --boundary')).out).map(({ value }) => value)).toEqual([1, 5]);
    expect(JSON.parse((await run('generate s.mjs --invalid')).out)).toContainEqual({
      value: 6,
      path: [],
      type: 'number.max',
      reason: 'the value is too high for max 5',
    });
  });

  it('has no rejected value that is valid once it is JSON', async () => {
    const { run } = project({ 's.mjs': esm('export default Joi.number().allow(null).required();') });
    const values = JSON.parse((await run('generate s.mjs --invalid')).out).map(({ value }) => value);
    expect(values).not.toContain(null);
  });

  it('as CSV refuses a late key that has no column', async () => {
    const late = 'Joi.object().meta({ generate: ({ index }) => (index < 250 ? { a: 1 } : { a: 1, b: 2 }) })';
    const { run } = project({ 's.mjs': esm(`export default ${late};`) });
    expect((await run('generate s.mjs -n 300 -o out.csv')).err).toContain('b has no column');
  });

  it.skipIf(process.platform === 'win32')('keeps a private file private', async () => {
    const { run, path } = project({ ...users, 'out.json': 'old' });
    chmodSync(path('out.json'), 0o600);
    expect((await run('generate user.mjs -o out.json')).code).toBe(0);
    expect(statSync(path('out.json')).mode & 0o777).toBe(0o600);
  });

  it.skipIf(process.platform === 'win32')('goes to the file that a link leads to', async () => {
    const { run, path, read } = project({ 's.mjs': esm('export default Joi.valid(1);'), 'real.ndjson': 'old' });
    symlinkSync('real.ndjson', path('link.ndjson'));
    await run('generate s.mjs -n 1 -o link.ndjson');
    expect(read('real.ndjson')).toBe('1\n');
  });

  it('ends quietly when the pipe is closed', async () => {
    const child = project(users).start('generate user.mjs -n 1000000000');
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await outcomeOf(child)).toMatchObject({ code: 0, err: '' });
  });

  it('leaves an existing file as it was after a failure or Ctrl-C', async () => {
    const failing = esm(`export default Joi.number().max(900).meta({ generate: ({ index }) => index });`);
    const { run, start, read, list } = project({ ...users, 'bad.mjs': failing, 'out.json': 'kept' });
    expect((await run('generate bad.mjs -n 1000 -o out.json')).code).toBe(1);
    const child = start('generate user.mjs -n 1000000000 -o out.json');
    await until(() => list().length > 3);
    child.kill('SIGINT');
    expect((await outcomeOf(child)).code).toBe(130);
    expect([read('out.json'), list()]).toEqual(['kept', ['bad.mjs', 'out.json', 'user.mjs']]);
  });
});

describe('a mistake', () => {
  const files = {
    ...users,
    'plan.mjs': esm('export default { users: { schema: Joi.object(), count: 1 } };'),
    'none.mjs': 'export const n = 1;',
    'throws.mjs': '\nthrow new Error("no config");',
    'never.mjs': esm('export default Joi.number().min(5).max(1);'),
    'fn.mjs': esm('export default Joi.object({ run: Joi.function() });'),
    'data.json': '{ "name": 1 }',
    'odd.json': '{ "type": "money" }',
    'cut.json': '{ "type": ',
  };

  it.each([
    ['nope.js', 'There is no file nope.js'],
    ['none.mjs', 'exports no schema'],
    ['throws.mjs', 'throws.mjs:2 could not be loaded: no config'],
    ['never.mjs', 'min 5 is above max 1'],
    ['fn.mjs', 'value.run is a function'],
    ['data.json', 'schema.describe()'],
    ['odd.json', 'a type that Joi does not know'],
    ['cut.json', 'is not JSON'],
    ['user.mjs --export usr', 'did you mean "user"'],
    ['user.mjs -o user.mjs', 'would overwrite'],
    ['plan.mjs', 'joinery seed'],
    ['user.mjs -n 1.5', 'whole number'],
    ['user.mjs --shard 0/2 --seed 1', 'Parts count from 1'],
    ['user.mjs --shard 1/2', '--shard needs --seed'],
    ['user.mjs --format xml', 'json, ndjson, csv'],
    ['user.mjs --invalid --boundary', 'cannot be used with'],
    ['user.mjs -o no/out.json', 'its folder does not exist'],
  ])('is explained without a stack trace: %s', async (line, message) => {
    const { out, err, code } = await project(files).run(`generate ${line}`);
    expect([code, out, err]).toEqual([1, '', expect.stringContaining(message)]);
    expect(err).not.toMatch(/^\s+at /m);
  });
});

// What Jest and Vitest must both do, judged from their JSON reports.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';

const ESCAPE = '\u001b[';
const INHERITED = /^(JOINERY_|VITEST|JEST_|FORCE_COLOR|NO_COLOR|NODE_OPTIONS)/;

export function binOf(name, path) {
  return join(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), path);
}

function execute(command, args, options) {
  return new Promise((resolve) =>
    execFile(command, args, options, (error, out, err) => resolve({ error, text: out + err })),
  );
}

export async function typeErrors(config) {
  const { error, text } = await execute(process.execPath, [binOf('typescript', 'bin/tsc'), '-p', config]);
  return text || (error?.message ?? '');
}

/** A function that runs the project. Its arguments go through a shell, as those of a pasted replay line do. */
export function runnerOf(project, command) {
  return async (args, { env, cwd = project } = {}) => {
    const folder = mkdtempSync(join(tmpdir(), 'joinery-'));
    const [report, RECORD] = [join(folder, 'report.json'), join(folder, 'values')];
    const outer = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));
    try {
      writeFileSync(report, '');
      writeFileSync(RECORD, '');
      const line = `"${process.execPath}" ${command} ${args} --outputFile="${report}"`;
      const colour = env?.FORCE_COLOR ? {} : { NO_COLOR: '1' };
      const { text } = await execute('sh', ['-c', line], { cwd, env: { ...outer, ...colour, RECORD, ...env } });
      const files = JSON.parse(readFileSync(report, 'utf8') || expect.unreachable(text)).testResults;
      const tests = files.flatMap(({ name, assertionResults, message }) => {
        if (assertionResults.length === 0) throw new Error(`${name} did not load: ${message}`);
        return assertionResults.map((one) => ({ ...one, file: basename(name), text: one.failureMessages.join('\n') }));
      });
      const lines = readFileSync(RECORD, 'utf8').split('\n').filter(Boolean);
      return { text, tests, values: Object.fromEntries(lines.map((one) => JSON.parse(one))) };
    } finally {
      rmSync(folder, { recursive: true });
    }
  };
}

/** `files` are the project's files that run the shared matcher and fixture tests. */
export function behavesAsBuiltIn({ run, project, files, workers, shuffle, root }) {
  let full;
  const failure = ({ tests }, name, file = files[0]) =>
    tests.find((one) => one.file === file && one.title === `fails: ${name}`).text;
  beforeAll(async () => {
    full = await run(workers);
  });

  test('passes every test but those meant to fail', () => {
    const wrong = full.tests.filter(
      ({ title, status }) => status !== (title.startsWith('fails:') ? 'failed' : 'passed'),
    );
    expect(wrong.map(({ file, title, text }) => `${file} ${title}: ${text}`)).toEqual([]);
    expect(full.tests.map(({ title }) => title)).toContain('has lost just those rows');
  });

  test.each(files)('lists every problem and marks the value, in %s', (file) => {
    expect(failure(full, 'report', file)).toContain(`expect(received).toMatchSchema(schema)

3 problems:
  [1] name: is required (any.required)
      Received: undefined
  [2] age: must be greater than or equal to 18 (number.min)
      Received: 7
  [3] tags[1]: must be a string (string.base)
      Received: 2

Received:
{
  age: 7,  ← [2]
  tags: [
    'a',
    1: 2,  ← [3]
  ],
  name: (missing),  ← [1]
}`);
  });

  test.each([
    ['not', 'Expected it not to match, but it does.'],
    ['undefined', 'add .optional() to the schema'],
    ['external', 'that name is in use'],
    ['resolves', 'expect(received).resolves.toMatchSchema(schema)'],
    ['huge', '… and 4,950 more'],
    ['circular', '[Circular'],
  ])('explains the failure "%s" in a readable size', (name, words) => {
    const [text] = failure(full, name).split(/\n\s+at /);
    expect(text).toContain(words);
    expect(text.length).toBeLessThan(name === 'huge' ? 8000 : 1000);
  });

  test('prints the report of route tests', () => {
    const { text } = full.tests.find(({ title }) => title === 'fails: a service with bugs');
    expect(text).toContain('POST /api/notes: a server error (500) when title has one character');
    expect(text).toContain('an error that nothing caught (200) when title has a NUL character');
    expect(text).toContain('2 failures. 1 of 1 route reached');
  });

  test('names the schema briefly in the diff of another matcher', () => {
    expect(full.text).toContain('"owner": toMatchSchema<Joi.object()>');
    expect(full.text).toContain('"owner": not.toMatchSchema<Joi.object()>');
    expect(full.text).not.toMatch(/\$_root|ruleset/);
  });

  test('uses colours only when they are on', async () => {
    const coloured = await run(`${files[0]} -t 'fails: report'`, { env: { FORCE_COLOR: '1' } });
    expect(failure(coloured, 'report')).toContain(`${ESCAPE}31m7${ESCAPE}39m`);
    expect(failure(full, 'report')).not.toContain(ESCAPE);
  });

  test('gives every test values of its own', () => {
    const ids = Object.values(full.values).flatMap((values) => values.map(({ id }) => id));
    expect(ids).toHaveLength(19 * files.length);
    expect(new Set(ids).size).toBe(ids.length);
  });

  test('gives the same values whatever the order, filter, worker and folder', async () => {
    const { values } = await run(`${files[0]} -t seeded ${shuffle} ${root}="${project}"`, { cwd: dirname(project) });
    expect(Object.keys(values)).toHaveLength(7);
    expect(full.values).toMatchObject(values);
  });

  test('prints a line that replays a failure under JOINERY_SEED=random', async () => {
    const random = await run(files[0], { env: { JOINERY_SEED: 'random' } });
    for (const name of ['hook', "it's (odd) $named"]) {
      const [got] = failure(random, name).match(/got \S+/);
      const [, JOINERY_SEED, args] = failure(random, name).match(
        /Replay with: JOINERY_SEED=(\d+) npx (?:jest|vitest run) (.+)/,
      );
      const replay = await run(args, { env: { JOINERY_SEED } });
      expect(replay.tests.filter(({ status }) => status === 'failed' || status === 'passed')).toHaveLength(1);
      expect(failure(replay, name)).toContain(got);
      expect(failure(full, name)).not.toContain(got);
      expect(failure(full, name)).not.toContain('Replay');
    }
  });
}

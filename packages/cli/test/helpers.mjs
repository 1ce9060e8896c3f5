import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const BIN = fileURLToPath(new URL('../bin.mjs', import.meta.url));
const MODULES = fileURLToPath(new URL('../../../node_modules', import.meta.url));

/** A folder with some files in it, for one test. */
export function project(files) {
  const cwd = mkdtempSync(join(tmpdir(), 'joinery-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  symlinkSync(MODULES, join(cwd, 'node_modules'), 'junction');
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const start = (line) =>
    spawn(process.execPath, [BIN, ...line.split(' ')], { cwd, env: { ...process.env, JOINERY_SEED: '', DEBUG: '' } });
  return {
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    list: () =>
      readdirSync(cwd)
        .filter((name) => name !== 'node_modules')
        .sort(),
    start,
    run: (line) => outcomeOf(start(line)),
    /** Runs the command on a terminal, which util-linux's `script` provides, and answers its question. */
    async converse(line, answer) {
      const child = spawn('script', ['-qec', `"${process.execPath}" "${BIN}" ${line}`, '/dev/null'], { cwd });
      let screen = '';
      child.stdout.on('data', (chunk) => {
        screen += chunk;
        if (String(chunk).includes('[y/N]')) child.stdin.write(answer);
      });
      const [code] = await once(child, 'close');
      return { screen, code };
    },
  };
}

export async function outcomeOf(child) {
  const [out, err, [code]] = await Promise.all([
    child.stdout.destroyed ? '' : text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { out, err, code };
}

export async function until(holds) {
  while (!(await holds())) await new Promise((resolve) => setTimeout(resolve, 20));
}

export const USER = `Joi.object({
  email: Joi.string().email().required(),
  balance: Joi.number().integer().min(-9).max(-1).required(),
  nick: Joi.string().optional(),
  tags: Joi.array().items(Joi.string()),
})`;
export const esm = (code) => `import Joi from 'joi';\n${code}`;

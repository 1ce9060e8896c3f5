import { randomUUID } from 'node:crypto';
import { createWriteStream, existsSync, realpathSync } from 'node:fs';
import { chmod, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { data } from './stdout.ts';

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'you may not write there',
  ENOSPC: 'the disk is full',
};

type Chunks = AsyncIterable<string> | readonly string[];

/** The file that -o names, or `undefined` for the standard output. `source` is the module that the command reads. */
export function outputFile(given: string | undefined, source: string): string | undefined {
  if (given === undefined || given === '-') return undefined;
  if ([given, source].every(existsSync) && realpathSync(given) === realpathSync(source))
    throw new Error(`-o would overwrite ${source} itself. Name another file.`);
  return given;
}

/** Writes beside the file and then takes its place, so that a failure leaves it as it was. */
async function toFile(chunks: Chunks, given: string, signal: AbortSignal): Promise<void> {
  const existing = await stat(given).catch(() => undefined);
  // A device or a pipe must not be replaced.
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(given), { signal });
  const path = existing ? await realpath(given) : given;
  const draft = join(dirname(path), `.${basename(path).slice(0, 100)}.${randomUUID()}.tmp`);
  try {
    await pipeline(chunks, createWriteStream(draft, { flags: 'wx', mode: existing?.mode }), { signal });
    // The umask has taken rights away.
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true }).catch(() => {});
  }
}

/** Writes text no faster than it is read. False if the reader went away. */
export async function writeOut(chunks: Chunks, file: string | undefined, signal: AbortSignal): Promise<boolean> {
  try {
    await (file === undefined ? pipeline(chunks, data, { signal, end: false }) : toFile(chunks, file, signal));
    return true;
  } catch (cause) {
    const { code = '', syscall } = cause as NodeJS.ErrnoException;
    if (code === 'EPIPE') return false;
    if (signal.aborted) throw new Error(`Interrupted.${file === undefined ? '' : ` ${file} is as it was.`}`);
    throw syscall && REASONS[code]
      ? new Error(`${file ?? 'The output'} cannot be written: ${REASONS[code]}.`, { cause })
      : cause;
  }
}

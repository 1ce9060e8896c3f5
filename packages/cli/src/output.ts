import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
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

/** Writes beside the file and then takes its place, so that a failure leaves it as it was. */
async function toFile(chunks: Chunks, given: string, signal: AbortSignal): Promise<void> {
  const existing = await stat(given).catch(() => undefined);
  // A device or a pipe must not be replaced.
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(given), { signal });
  const path = existing ? await realpath(given) : given;
  const draft = join(dirname(path), `.${basename(path).slice(0, 100)}.${randomUUID()}.tmp`);
  try {
    await pipeline(chunks, createWriteStream(draft, { flags: 'wx', mode: existing?.mode }), { signal });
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

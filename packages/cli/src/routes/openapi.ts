// `joinery openapi`
import { readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { counted } from '@joinery/core/adapter/schemas';
import { outputFile, writeOut } from '../output.ts';
import { say } from '../report.ts';
import { loadHttp, loadService } from './service.ts';

export interface OpenApiFlags {
  readonly export?: string;
  readonly title?: string;
  readonly apiVersion?: string;
  readonly format?: 'json' | 'yaml';
  readonly output?: string;
}

/** The nearest package.json that can be read. */
function manifestIn(folder: string): { name?: string; version?: string } {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) ?? {};
  } catch {
    return dirname(folder) === folder ? {} : manifestIn(dirname(folder));
  }
}

async function* textOf(document: object, format: 'json' | 'yaml'): AsyncGenerator<string> {
  // Many readers take `no` and `2025-01-01` as YAML 1.1 does, so such texts are quoted.
  if (format === 'yaml') yield (await import('yaml')).stringify(document, { compat: 'yaml-1.1' });
  else yield `${JSON.stringify(document, null, 2)}\n`;
}

export async function writeOpenApi(path: string, flags: OpenApiFlags, signal: AbortSignal): Promise<void> {
  const output = outputFile(flags.output, path);
  const { openapi } = await loadHttp();
  const { app } = await loadService(path, flags.export, true);
  const { name, version } = manifestIn(dirname(resolve(path)));
  const document = await openapi(app, {
    title: flags.title ?? name ?? basename(path),
    version: flags.apiVersion ?? version ?? '1.0.0',
  });
  const format = flags.format ?? (/\.ya?ml$/i.test(output ?? '') ? 'yaml' : 'json');
  await writeOut(textOf(document, format), output, signal);
  if (output) say(`Wrote ${counted(Object.keys(document.paths as object).length, 'path')} to ${output}.`);
}

// An env file is the user's own, and may hold the only copy of a key. So variables are added to it, and none is replaced.
import { readFileSync, statSync } from 'node:fs';

/** An assignment, with a value that may run over several lines in quotes. */
const ASSIGNMENT =
  /^[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*(?:=|:[ \t])[ \t]*(?:'[^']*'|"(?:[^"\\]|\\.)*"|`[^`]*`)?.*$/gm;

export interface Merged {
  readonly text: string;
  readonly added: readonly string[];
  readonly kept: readonly string[];
}

/** `undefined` if there is no such file, or it is empty. */
export function readEnvFile(path: string): string | undefined {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = readFileSync(path);
  const text = bytes.toString();
  if (bytes.includes(0) || !Buffer.from(text).equals(bytes))
    throw new Error(`${path} is not in UTF-8, so nothing can be added to it. Save it as UTF-8, or name another file.`);
  return text || undefined;
}

/** Adds those of the `made` variables that a file lacks. */
export function mergeEnv(own: string, made: string): Merged {
  const text = own.replace(/^\uFEFF/, '');
  // To dotenv a backslash keeps a quote from ending a value, and to Node it does not.
  const readings = [text, text.replaceAll('\\', '')];
  const taken = new Set(readings.flatMap((one) => [...one.matchAll(ASSIGNMENT)].map(([, name]) => name)));
  const all = [...made.matchAll(ASSIGNMENT)].map(([line, name = '']) => ({ line, name }));
  const fresh = all.filter(({ name }) => !taken.has(name));
  const end = own.includes('\r\n') ? '\r\n' : '\n';
  const gap = own.endsWith('\n') || fresh.length === 0 ? '' : end;
  return {
    text: own + gap + fresh.map(({ line }) => line + end).join(''),
    added: fresh.map(({ name }) => name),
    kept: all.map(({ name }) => name).filter((name) => taken.has(name)),
  };
}

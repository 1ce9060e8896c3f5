// Which of core's source files import which, types included. Paths are relative to src/.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const source = new URL('../src/', import.meta.url);

const importsOf = (file) =>
  [...readFileSync(new URL(file, source), 'utf8').matchAll(/(?:from |import[ (])'(\.[^']+)'/g)].map(([, path]) =>
    posix.join(posix.dirname(file), path),
  );

export const imports = new Map(
  readdirSync(source, { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [file, importsOf(file)]),
);

/** The circles of imports among the files of a folder, each as "a → b → a". */
export function cyclesIn(folder, graph = imports) {
  const files = [...graph.keys()].filter((file) => file.startsWith(folder));
  if (files.length === 0) throw new Error(`There are no files in ${folder}`);
  const visited = new Set();
  function cyclesFrom(file, way) {
    if (way.includes(file)) return [[...way.slice(way.indexOf(file)), file].join(' → ')];
    if (visited.has(file) || !files.includes(file)) return [];
    visited.add(file);
    return graph.get(file).flatMap((imported) => cyclesFrom(imported, [...way, file]));
  }
  return files.flatMap((file) => cyclesFrom(file, []));
}

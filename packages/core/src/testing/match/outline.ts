// Prints a value with the places of its problems marked. Whatever leads to no mark is kept to a line.
import { inspect } from 'node:util';
import { type Dictionary, isPlainObject, type Path } from '../../util/values.ts';

export interface Paint {
  bad(text: string): string;
  dim(text: string): string;
}

interface Marks {
  readonly here: number[];
  readonly inside: Map<string, Marks>;
}

/** How many unmarked keys or items of one container are shown, how many lines in all, and how long each may be. */
const NEIGHBOURS = 12;
const LINES = 120;
const WIDTH = 100;

export function oneLine(value: unknown): string {
  const text = inspect(value, {
    depth: 1,
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 6,
    maxStringLength: 70,
  }).replace(/\n\s*/g, ' ');
  return text.length > WIDTH ? `${text.slice(0, WIDTH - 1)}…` : text;
}

function marksOf(paths: readonly Path[]): Marks {
  const root: Marks = { here: [], inside: new Map() };
  for (const [i, path] of paths.entries()) {
    let marks = root;
    for (const key of path.map(String)) {
      if (!marks.inside.has(key)) marks.inside.set(key, { here: [], inside: new Map() });
      marks = marks.inside.get(key) as Marks;
    }
    marks.here.push(i + 1);
  }
  return root;
}

export function outline(value: unknown, paths: readonly Path[], paint: Paint): string[] {
  const lines: string[] = [];

  function print(item: unknown, marks: Marks | undefined, label: string, indent: string, end: string): void {
    const tag = marks?.here.length ? paint.bad(`  ← ${marks.here.map((number) => `[${number}]`).join(' ')}`) : '';
    const list = Array.isArray(item);
    const opens =
      marks &&
      typeof item === 'object' &&
      item !== null &&
      (marks.inside.size > 0 || (indent === '' && (list || isPlainObject(item))));
    if (!opens) {
      const text = item === undefined && label ? '(missing)' : oneLine(item);
      lines.push(`${indent}${label}${marks ? paint.bad(text) : text}${end}${tag}`);
      return;
    }
    lines.push(`${indent}${label}${list ? '[' : '{'}${tag}`);
    let [shown, skipped] = [0, 0];
    const flush = (): void => {
      if (skipped > 0) lines.push(paint.dim(`${indent}  … ${skipped.toLocaleString('en-US')} more`));
      skipped = 0;
    };
    for (const key of new Set([...Object.keys(item), ...marks.inside.keys()])) {
      const inner = marks.inside.get(key);
      if (!inner && ++shown > (list ? 3 : NEIGHBOURS)) {
        skipped++;
        continue;
      }
      flush();
      const name = list || /^[a-z_$][\w$]{0,60}$/i.test(key) ? key : oneLine(key);
      print((item as Dictionary)[key], inner, list && !inner ? '' : `${name}: `, `${indent}  `, ',');
    }
    flush();
    lines.push(`${indent}${list ? ']' : '}'}${end}`);
  }

  print(value, marksOf(paths), '', '', '');
  return lines.length > LINES ? [...lines.slice(0, LINES), paint.dim(`… ${lines.length - LINES} more lines`)] : lines;
}

// Prints a value with the places of its problems marked. Whatever leads to no mark is kept to a line.

import { oneLine } from '../../util/print.ts';
import { type Dictionary, isPlainObject, type Path } from '../../util/values.ts';

export interface Paint {
  bad(text: string): string;
  dim(text: string): string;
}

interface Marks {
  readonly here: number[];
  readonly inside: Map<string, Marks>;
}

/** How many unmarked keys or items of one container are shown, and how many lines in all. */
const NEIGHBOURS = 12;
const LINES = 120;

export const shortly = (value: unknown, path: Path = []): string => oneLine(value, { items: 6, characters: 70, path });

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

/** Whether a value is shown part by part: it has a mark inside, or it is the whole and has parts. */
function opens(item: unknown, marks: Marks, isRoot: boolean): item is object {
  if (typeof item !== 'object' || item === null) return false;
  return marks.inside.size > 0 || (isRoot && (Array.isArray(item) || isPlainObject(item)));
}

/** The lines of a value's parts, without their indent. */
function partLines(item: object, path: Path, marks: Marks, paint: Paint): string[] {
  const isList = Array.isArray(item);
  const lines: string[] = [];
  let [shown, skipped] = [0, 0];
  const flush = (): void => {
    if (skipped > 0) lines.push(paint.dim(`… ${skipped.toLocaleString('en-US')} more`));
    skipped = 0;
  };
  for (const key of new Set([...Object.keys(item), ...marks.inside.keys()])) {
    const inner = marks.inside.get(key);
    if (!inner && ++shown > (isList ? 3 : NEIGHBOURS)) {
      skipped++;
      continue;
    }
    flush();
    const name = isList || /^[a-z_$][\w$]{0,60}$/i.test(key) ? key : shortly(key);
    const [place, label] = [[...path, isList ? Number(key) : key], isList && !inner ? '' : `${name}: `];
    for (const line of linesOf((item as Dictionary)[key], place, inner, paint, label)) lines.push(line);
  }
  flush();
  return lines;
}

/** The whole value has no `label`. */
function linesOf(item: unknown, path: Path, marks: Marks | undefined, paint: Paint, label?: string): string[] {
  const tag = marks?.here.length ? paint.bad(`  ← ${marks.here.map((number) => `[${number}]`).join(' ')}`) : '';
  const [start, end] = label === undefined ? ['', ''] : [label, ','];
  if (!marks || !opens(item, marks, label === undefined)) {
    const text = item === undefined && label ? '(missing)' : shortly(item, path);
    return [`${start}${marks ? paint.bad(text) : text}${end}${tag}`];
  }
  const [open, close] = Array.isArray(item) ? '[]' : '{}';
  return [`${start}${open}${tag}`, ...partLines(item, path, marks, paint).map((line) => `  ${line}`), `${close}${end}`];
}

export function outline(value: unknown, paths: readonly Path[], paint: Paint): string[] {
  const lines = linesOf(value, [], marksOf(paths), paint);
  return lines.length > LINES ? [...lines.slice(0, LINES), paint.dim(`… ${lines.length - LINES} more lines`)] : lines;
}

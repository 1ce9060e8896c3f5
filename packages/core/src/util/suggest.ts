function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(
        Math.min((row[j] as number) + Number(a[i] !== b[j]), (row[j + 1] as number) + 1, (next[j] as number) + 1),
      );
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The known name that a mistyped one was most likely meant to be. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  let best: { name: string; distance: number } | undefined;
  const typed = name.toLowerCase().slice(0, 100);
  for (const candidate of known) {
    const away = distance(typed, candidate.toLowerCase().slice(0, 100));
    if (away <= Math.max(2, typed.length / 3) && away < (best?.distance ?? Infinity))
      best = { name: candidate, distance: away };
  }
  return best?.name;
}

/** The end of a message about an unknown name. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const meant = nearest(name, known);
  return meant === undefined ? '' : ` (did you mean "${meant}"?)`;
}

// Chooses which keys are present: a small satisfiability search that leaves as many as it can as they are wanted.

/** At least one of its literals holds. A literal is a variable's number if it is true, and the complement (`~`) if false. */
export interface Clause {
  readonly literals: readonly number[];
}

export interface Puzzle {
  readonly clauses: readonly Clause[];
  /** The variables below this number count as keys. */
  readonly counted: number;
  readonly min: number;
  readonly max: number;
}

export type Assignment = (boolean | undefined)[];

const MOST_STEPS = 5000;

function holds(literal: number, values: Assignment): boolean | undefined {
  const value = values[literal < 0 ? ~literal : literal];
  return value === undefined ? undefined : value === literal >= 0;
}

export function brokenClause<C extends Clause>(clauses: readonly C[], values: Assignment): C | undefined {
  return clauses.find(({ literals }) => literals.every((literal) => holds(literal, values) === false));
}

/** Sets every variable that some clause leaves no choice about. Returns a clause that cannot hold, if one turns up. */
export function propagate<C extends Clause>(clauses: readonly C[], values: Assignment): C | undefined {
  for (let changed = true; changed; ) {
    changed = false;
    for (const clause of clauses) {
      let [open, last] = [0, 0];
      for (const literal of clause.literals) {
        const state = holds(literal, values);
        if (state === undefined) [open, last] = [open + 1, literal];
        else if (state) open = Infinity;
      }
      if (open === 0) return clause;
      if (open === 1) [values[last < 0 ? ~last : last], changed] = [last >= 0, true];
    }
  }
  return undefined;
}

/**
 * Completes `fixed`, giving each variable in `order` its wanted value where that leaves a solution.
 * `null` if there is none, and `undefined` if the search was given up.
 */
export function solve(
  puzzle: Puzzle,
  fixed: Assignment,
  order: readonly number[],
  wanted: readonly boolean[],
): boolean[] | null | undefined {
  const { clauses, counted, min, max } = puzzle;
  const tied = new Set(
    clauses.flatMap(({ literals }) => literals.map((literal) => (literal < 0 ? ~literal : literal))),
  );
  const searched = order.filter((variable) => tied.has(variable));
  let steps = 0;

  const tally = (values: Assignment): [present: number, possible: number] => {
    let [present, possible] = [0, 0];
    for (let variable = 0; variable < counted; variable++) {
      if (values[variable]) present++;
      if (values[variable] !== false) possible++;
    }
    return [present, possible];
  };

  const search = (values: Assignment): Assignment | undefined => {
    if (steps++ > MOST_STEPS || propagate(clauses, values)) return undefined;
    const [present, possible] = tally(values);
    if (present > max || possible < min) return undefined;
    const variable = searched.find((one) => values[one] === undefined);
    if (variable === undefined) return values;
    const isWanted = wanted[variable] as boolean;
    return search(values.with(variable, isWanted)) ?? search(values.with(variable, !isWanted));
  };

  const values = search(Array.from(wanted, (_, variable) => fixed[variable]));
  if (!values) return steps > MOST_STEPS ? undefined : null;
  // The variables in no clause only have to keep the count, so one pass settles them.
  let [present, possible] = tally(values);
  for (const variable of order) {
    if (values[variable] !== undefined) continue;
    const value = present < max && (possible <= min || wanted[variable] === true);
    values[variable] = value;
    if (value) present++;
    else possible--;
  }
  return values as boolean[];
}

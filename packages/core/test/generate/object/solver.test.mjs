import fc from 'fast-check';
import { expect, it } from 'vitest';
import { brokenClause, propagate, solve } from '../../../src/generate/object/solver.ts';

const SIZE = 5;
const VARIABLES = [...Array(SIZE).keys()];
const ALL = Array.from({ length: 2 ** SIZE }, (_, bits) => VARIABLES.map((i) => Boolean((bits >> i) & 1)));
const clausesOf = (lists) => lists.map((literals) => ({ literals }));
const each = (arbitrary) => fc.array(arbitrary, { minLength: SIZE, maxLength: SIZE });

it('finds a choice of keys just when trying them all does', () => {
  const literal = fc.integer({ min: -SIZE, max: SIZE - 1 });
  const lists = fc.array(fc.uniqueArray(literal, { minLength: 1, maxLength: 3 }), { maxLength: 6 });
  const property = fc.property(
    lists,
    fc.nat(3),
    fc.nat(SIZE),
    each(fc.constantFrom(undefined, undefined, true, false)),
    each(fc.boolean()),
    (given, min, more, fixed, wanted) => {
      const [clauses, max] = [clausesOf(given), min + more];
      const solutions = ALL.filter((values) => {
        const count = values.filter(Boolean).length;
        const holds = given.every((list) => list.some((one) => (one < 0 ? !values[~one] : values[one])));
        return holds && count >= min && count <= max && fixed.every((value, i) => (value ?? values[i]) === values[i]);
      });
      const found = solve({ clauses, counted: SIZE, min, max }, fixed, VARIABLES, wanted);
      expect(solutions.length > 0 ? solutions : [null]).toContainEqual(found);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it('keeps the earlier of two wanted keys that exclude each other', () => {
  const puzzle = { clauses: clausesOf([[~0, ~1]]), counted: 2, min: 0, max: 2 };
  expect(
    [
      [0, 1],
      [1, 0],
    ].map((order) => solve(puzzle, [], order, [true, true])),
  ).toEqual([
    [true, false],
    [false, true],
  ]);
});

it('follows what a clause forces, up to the clause that cannot hold', () => {
  const clauses = clausesOf([
    [~0, 1],
    [~1, 2],
  ]);
  const values = [true];
  expect([propagate(clauses, values), values]).toEqual([undefined, [true, true, true]]);
  expect(propagate(clauses, [true, undefined, false])).toBe(clauses[1]);
  expect(brokenClause(clauses, [true, false, false])).toBe(clauses[0]);
});

import { execFileSync } from 'node:child_process';

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Calls a function for about `ms`, and gives its calls a second and some of what it returned. */
function burst(make, ms) {
  const sample = [];
  const start = performance.now();
  let [calls, batch, elapsed] = [0, 1, 0];
  while (elapsed < ms) {
    let last;
    for (let i = 0; i < batch; i++) last = make();
    sample.push(last);
    calls += batch;
    elapsed = performance.now() - start;
    if (elapsed < ms / 20) batch *= 2;
  }
  return { rate: (calls / elapsed) * 1000, sample };
}

/** The median rate of each contender over rounds in which they take turns, so that noise hits them alike. */
export function race(contenders, { rounds = 5, ms = 250 } = {}) {
  const entries = Object.entries(contenders);
  for (const [, make] of entries) burst(make, ms);
  const results = Array.from({ length: rounds }, () => entries.map(([, make]) => burst(make, ms)));
  return Object.fromEntries(
    entries.map(([name], i) => [
      name,
      { rate: median(results.map((round) => round[i].rate)), sample: results.flatMap((round) => round[i].sample) },
    ]),
  );
}

/** The median milliseconds of each contender, over rounds in which they take turns. `before` and `after` are not timed. */
export async function medianTimes(contenders, before, after, rounds = 3) {
  const times = contenders.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, work] of contenders.entries()) {
      await before();
      const start = performance.now();
      await work();
      times[i].push(performance.now() - start);
      await after();
    }
  }
  return times.map(median);
}

/** Runs a script in a new process and parses what it prints. */
export function inNewProcess(script, flags = []) {
  return JSON.parse(
    execFileSync(process.execPath, [...flags, '-e', script], { cwd: import.meta.dirname, encoding: 'utf8' }),
  );
}

export const whole = (number) => Math.round(number).toLocaleString('en-US');
export const ratio = (number) => `${number >= 100 ? whole(number) : number.toFixed(number < 10 ? 2 : 1)}×`;

export function table(title, head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  console.log([`\n### ${title}\n`, line(head), line(head.map(() => '---')), ...rows.map(line)].join('\n'));
}

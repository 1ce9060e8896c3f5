import Joi from 'joi';
import { score } from '../packages/core/test/mutation/score.mjs';
import satisfiable from '../packages/core/test/schemas/satisfiable.cjs';
import workloads from '../packages/core/test/schemas/workloads.cjs';
import { table, whole } from './measure.mjs';

export default function mutation() {
  const tally = score([...Object.entries(workloads(Joi)), ...satisfiable(Joi)], 2000);
  const row = (name, count) => [name, whole(count), `${((count / tally.real) * 100).toFixed(1)}%`];
  const title = `Changes noticed by ${whole(tally.cases)} values, of the ${tally.real} in ${tally.changes} that alter what is accepted`;
  table(
    title,
    ['Values', 'Noticed', 'Share'],
    [
      row('Rejected and boundary values', tally.byCases),
      row('Random valid values', tally.byValid),
      row('Random values, three in four damaged at random', tally.byMixed),
    ],
  );
  console.log(`\nNot noticed:\n${tally.unnoticed.map((line) => `- ${line}`).join('\n')}`);
}

// A report as text.
import { counted } from '@joinery/core/adapter/schemas';
import { titleOf } from '../route.ts';
import type { Failure, Report, RouteReport } from './report.ts';

const KINDS: Record<Failure['kind'], string> = {
  'server-error': 'a server error',
  'unhandled-rejection': 'an error that nothing caught',
  'bad-response': 'a bad response',
  'accepted-invalid': 'an invalid request was accepted',
};

/** A service's own text must not steer the terminal. */
const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, (char) => JSON.stringify(char).slice(1, -1));

function failureLines(failure: Failure, i: number): string[] {
  const { kind, status, trigger, message, replay } = failure;
  return [
    `${i + 1}. ${titleOf(failure)}: ${KINDS[kind]} (${status || 'no answer'}) when ${trigger}`,
    ...[...message.split('\n'), replay].map((line) => `   ${line}`),
    '',
  ];
}

function noteOn({ reached, refused, hasSchema, reason }: RouteReport): string {
  const refusals = reached && refused > 0 ? `${counted(refused, 'valid request')} refused, such as: ` : '';
  return [reason && refusals + reason, !hasSchema && 'no schema'].filter(Boolean).join('; ').replace(/\s+/g, ' ');
}

function table(routes: readonly RouteReport[]): string[] {
  const rows = [
    ['Route', 'Reached', 'Requests', 'Note'],
    ...routes.map((route) => [titleOf(route), route.reached ? 'yes' : 'no', String(route.requests), noteOn(route)]),
  ];
  const width = Math.max(...rows.map(([title = '']) => title.length));
  return rows.map(([title = '', reached = '', requests = '', note]) =>
    `${title.padEnd(width)}  ${reached.padEnd(7)}  ${requests.padStart(8)}  ${note}`.trimEnd(),
  );
}

/** A report as the matcher and the command print it: a table of routes, each failure with its curl line, and the seed. */
export function formatReport({ routes, failures, notes, seed }: Report): string {
  const reached = routes.filter((route) => route.reached).length;
  const requests = routes.reduce((sum, route) => sum + route.requests, 0);
  const summary = `${counted(failures.length, 'failure')}. ${reached} of ${counted(routes.length, 'route')} reached, in ${counted(requests, 'request')}. Seed: ${seed}`;
  return printable([...table(routes), '', ...failures.flatMap(failureLines), ...notes, summary].join('\n'));
}

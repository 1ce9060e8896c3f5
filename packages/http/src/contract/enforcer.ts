// Holds requests and responses to a contract, whatever the framework.
import type Joi from 'joi';
import { forStatus } from '../statuses.ts';
import { declare } from './compile.ts';
import type { BadResponse, Contract, ContractOptions, ContractPart, Declared, Problem } from './declared.ts';
import { Judge } from './judge.ts';
import { problemsOf, type Refused } from './problems.ts';
import { ResponseCheck } from './response.ts';

interface Check {
  readonly part: ContractPart;
  readonly judge: Judge;
  /** Otherwise, a request without this part is judged as if it were empty. */
  readonly mayBeMissing: boolean;
}

/** How one framework reads and replaces the parts of its request. */
export interface Access<Request> {
  read(request: Request, part: ContractPart): unknown;
  write(request: Request, part: ContractPart, value: unknown): void;
}

export const SERVER_ERROR = { message: 'Internal Server Error' };
export const refusalFor = (problems: readonly Problem[]): object => ({
  message: 'The request is not valid.',
  problems,
});

function logBadResponse({ method, path, status, problems }: BadResponse): void {
  console.error(
    `The ${status} response of ${method} ${path} breaks its contract: ${problems.map(({ message }) => message).join('; ')}`,
  );
}

/** Newer versions of Joi say so themselves. */
function hasExternals(schema: Joi.Schema): boolean {
  return (
    (schema as { isAsync?(): boolean }).isAsync?.() ||
    JSON.stringify(schema.describe(), (_, value) => (typeof value === 'bigint' ? 0 : value)).includes('"externals":[')
  );
}

export class Enforcer<Request> {
  readonly declared: Declared;
  readonly checksResponses: boolean;
  private readonly access: Access<Request>;
  private readonly options: ContractOptions;
  private readonly checks: readonly Check[];
  /** Whether a part has `external` rules, which only `validateAsync` runs. */
  private readonly isAsync: boolean;
  private readonly responses: Readonly<Record<string, ResponseCheck>>;

  constructor(contract: Contract, options: ContractOptions, access: Access<Request>) {
    this.declared = declare(contract, options);
    this.access = access;
    this.options = options;
    const context = options.preferences?.context;
    const callOptions = context && { context };
    this.checks = this.declared.parts.map(({ part, schema, preferences: { context: _, ...preferences } = {} }) => {
      const mayBeMissing = schema.$_getFlag('presence') === 'optional' || schema.$_getFlag('default') !== undefined;
      const judge = new Judge(mayBeMissing ? schema : schema.required(), preferences, callOptions);
      return { part, judge, mayBeMissing };
    });
    this.isAsync = this.declared.parts.some(({ schema }) => hasExternals(schema));
    const responses = Object.entries(this.declared.route.responses ?? {});
    // A response is sent at once, so its external rules cannot be waited for.
    const optionsFor = (schema: Joi.Schema) =>
      hasExternals(schema) ? { ...callOptions, externals: false } : callOptions;
    this.responses = Object.fromEntries(
      responses.map(([status, schema]) => [status, new ResponseCheck(schema, optionsFor(schema))]),
    );
    this.checksResponses = responses.length > 0;
  }

  /** Some parsers give `{}` for a body that was not sent, and others nothing. */
  private valueFor(request: Request, { part, judge, mayBeMissing }: Check): unknown {
    const value = this.access.read(request, part);
    if (!mayBeMissing) return value === undefined && judge.quick.type === 'object' ? {} : value;
    const headers = this.access.read(request, 'headers') as Record<string, string | undefined>;
    const hasBody = Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
    return part === 'body' && !hasBody && Object.keys(value ?? {}).length === 0 ? undefined : value;
  }

  /** Converts the request's parts, and gives the problems with them if there are any. */
  checkRequest(request: Request): Problem[] | undefined | Promise<Problem[] | undefined> {
    if (this.isAsync) return this.checkSlowly(request);
    let refused: Refused[] | undefined;
    for (const check of this.checks) {
      const given = this.valueFor(request, check);
      const { error, value } = check.judge.verdictOn(given);
      if (error) refused = [...(refused ?? []), { place: check.part, ...check.judge.rejectionOf(given, error) }];
      else this.access.write(request, check.part, value);
    }
    return refused && problemsOf(refused);
  }

  private async checkSlowly(request: Request): Promise<Problem[] | undefined> {
    const refused: Refused[] = [];
    for (const check of this.checks) {
      const outcome = await check.judge.judgeSlowly(this.valueFor(request, check));
      if ('error' in outcome) refused.push({ place: check.part, ...outcome });
      else this.access.write(request, check.part, outcome.value);
    }
    return refused.length > 0 ? problemsOf(refused) : undefined;
  }

  /** The body to send, or `SERVER_ERROR`. `where` names the route, and is asked only if something is wrong. */
  checkResponse(status: number, body: unknown, where: () => Pick<BadResponse, 'method' | 'path'>): unknown {
    const check = forStatus(this.responses, status);
    if (!check || status === 204 || status === 304) return body;
    const { value, rejection } = check.judge(body);
    if (!rejection) return value;
    const problems = problemsOf([{ place: 'response', ...rejection }]);
    (this.options.report ?? logBadResponse)({ ...where(), status, problems });
    return this.options.badResponse === 'report' ? check.stripped(value) : SERVER_ERROR;
  }
}

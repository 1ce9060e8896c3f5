// Holds requests and responses to a contract, whatever the framework.
import type Joi from 'joi';
import { forStatus } from '../statuses.ts';
import { declare } from './compile.ts';
import type { BadResponse, Contract, ContractOptions, ContractPart, Declared, Problem } from './declared.ts';
import { problemsOf } from './problems.ts';
import { judgeResponse } from './response.ts';

interface Check {
  readonly part: ContractPart;
  readonly schema: Joi.Schema;
  /** Whether it has `external` rules, which only `validateAsync` runs. */
  readonly isAsync: boolean;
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
  private readonly callOptions: Joi.ValidationOptions | undefined;
  private readonly responseOptions: Joi.ValidationOptions | undefined;
  private readonly checks: readonly Check[];
  private readonly isAsync: boolean;
  private readonly responses: Readonly<Record<string, Joi.Schema>>;

  constructor(contract: Contract, options: ContractOptions, access: Access<Request>) {
    this.declared = declare(contract, options);
    this.access = access;
    this.options = options;
    const context = options.preferences?.context;
    this.callOptions = context && { context };
    // Joi works out a schema's own preferences once, and those of a call every time.
    this.checks = this.declared.parts.map(({ part, schema, preferences: { context: _, ...preferences } = {} }) => {
      const mayBeMissing = schema.$_getFlag('presence') === 'optional' || schema.$_getFlag('default') !== undefined;
      const own = (mayBeMissing ? schema : schema.required()).prefs({ abortEarly: false, ...preferences });
      return { part, schema: own, isAsync: hasExternals(schema), mayBeMissing };
    });
    this.isAsync = this.checks.some(({ isAsync }) => isAsync);
    const responses = Object.entries(this.declared.route.responses ?? {});
    this.responses = Object.fromEntries(
      responses.map(([status, schema]) => [status, schema.prefs({ abortEarly: false, convert: false })]),
    );
    // A response is sent at once, so its external rules cannot be waited for.
    const mustSkip = responses.some(([, schema]) => hasExternals(schema));
    this.responseOptions = mustSkip ? { ...this.callOptions, externals: false } : this.callOptions;
    this.checksResponses = responses.length > 0;
  }

  /** Some parsers give `{}` for a body that was not sent, and others nothing. */
  private valueFor(request: Request, { part, schema, mayBeMissing }: Check): unknown {
    const value = this.access.read(request, part);
    if (!mayBeMissing) return value === undefined && schema.type === 'object' ? {} : value;
    const headers = this.access.read(request, 'headers') as Record<string, string | undefined>;
    const hasBody = Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
    return part === 'body' && !hasBody && Object.keys(value ?? {}).length === 0 ? undefined : value;
  }

  /** Converts the request's parts, and gives the problems with them if there are any. */
  checkRequest(request: Request): Problem[] | undefined | Promise<Problem[] | undefined> {
    if (this.isAsync) return this.checkSlowly(request);
    let problems: Problem[] | undefined;
    for (const check of this.checks) {
      const { error, value } = check.schema.validate(this.valueFor(request, check), this.callOptions);
      if (error) problems = [...(problems ?? []), ...problemsOf(error, check.part)];
      else this.access.write(request, check.part, value);
    }
    return problems;
  }

  /** An external rule may throw for a reason of its own, such as a lost connection. That is no fault of the request. */
  private async checkSlowly(request: Request): Promise<Problem[] | undefined> {
    const problems: Problem[] = [];
    for (const check of this.checks) {
      const value = this.valueFor(request, check);
      try {
        this.access.write(request, check.part, await check.schema.validateAsync(value, this.callOptions));
      } catch (error) {
        // A schema's `error()` gives an error that is not Joi's, too.
        const isOfSchema =
          Object(error).isJoi || check.schema.validate(value, { ...this.callOptions, externals: false }).error;
        if (!isOfSchema) throw error;
        problems.push(...problemsOf(error as Error, check.part));
      }
    }
    return problems.length > 0 ? problems : undefined;
  }

  /** The body to send, or `SERVER_ERROR`. `where` names the route, and is asked only if something is wrong. */
  checkResponse(status: number, body: unknown, where: () => Pick<BadResponse, 'method' | 'path'>): unknown {
    const schema = forStatus(this.responses, status);
    if (!schema || status === 204 || status === 304) return body;
    const { error, value } = judgeResponse(schema, body, this.responseOptions);
    if (!error) return value;
    (this.options.report ?? logBadResponse)({ ...where(), status, problems: problemsOf(error, 'response') });
    return this.options.badResponse === 'report' ? body : SERVER_ERROR;
  }
}

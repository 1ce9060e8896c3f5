// Holds requests and responses to a contract, whatever the framework.
import type Joi from 'joi';
import { forStatus } from '../statuses.ts';
import { declare } from './compile.ts';
import type { BadResponse, Contract, ContractOptions, ContractPart, Declared, Problem } from './declared.ts';
import { problemsOf } from './problems.ts';

interface Check {
  readonly part: ContractPart;
  readonly schema: Joi.Schema;
  /** Whether it has `external` rules, which only `validateAsync` runs. */
  readonly isAsync: boolean;
  /** Whether a request without this part is judged as if it were empty. */
  readonly isObject: boolean;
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

const TIMESTAMP = /^\d{4}-\d\d-\d\dT[\d:.]+Z$/;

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
  private readonly isAsync: boolean;
  private readonly responses: Readonly<Record<string, Joi.Schema>>;

  constructor(contract: Contract, options: ContractOptions, access: Access<Request>) {
    this.declared = declare(contract, options);
    this.access = access;
    this.options = options;
    // Joi works out a schema's own preferences once, and those of a call every time.
    this.checks = this.declared.parts.map(({ part, schema, preferences }) => {
      const isOptional = schema.$_getFlag('presence') === 'optional';
      const own = (isOptional ? schema : schema.required()).prefs({ abortEarly: false, ...preferences });
      return { part, schema: own, isAsync: hasExternals(schema), isObject: schema.type === 'object' && !isOptional };
    });
    this.isAsync = this.checks.some(({ isAsync }) => isAsync);
    const responses = Object.entries(this.declared.route.responses ?? {});
    this.responses = Object.fromEntries(
      responses.map(([status, schema]) => [status, schema.prefs({ abortEarly: false, convert: false })]),
    );
    this.checksResponses = responses.length > 0;
  }

  private valueFor(request: Request, { part, isObject }: Check): unknown {
    const value = this.access.read(request, part);
    return value === undefined && isObject ? {} : value;
  }

  /** Converts the request's parts, and gives the problems with them if there are any. */
  checkRequest(request: Request): Problem[] | undefined | Promise<Problem[] | undefined> {
    if (this.isAsync) return this.checkSlowly(request);
    let problems: Problem[] | undefined;
    for (const check of this.checks) {
      const { error, value } = check.schema.validate(this.valueFor(request, check));
      if (error) problems = [...(problems ?? []), ...problemsOf(error, check.part)];
      else this.access.write(request, check.part, value);
    }
    return problems;
  }

  /** An external rule may throw for a reason of its own, such as a lost connection. That is no fault of the request. */
  private async checkSlowly(request: Request): Promise<Problem[] | undefined> {
    const problems: Problem[] = [];
    for (const check of this.checks) {
      try {
        this.access.write(request, check.part, await check.schema.validateAsync(this.valueFor(request, check)));
      } catch (error) {
        if (!(error as Joi.ValidationError | undefined)?.isJoi) throw error;
        problems.push(...problemsOf(error as Error, check.part));
      }
    }
    return problems.length > 0 ? problems : undefined;
  }

  /** The body to send, or `SERVER_ERROR`. `where` names the route, and is asked only if something is wrong. */
  checkResponse(status: number, body: unknown, where: () => Pick<BadResponse, 'method' | 'path'>): unknown {
    const schema = forStatus(this.responses, status);
    if (!schema) return body;
    const { error, value } = judgeResponse(schema, body);
    if (!error) return value;
    (this.options.report ?? logBadResponse)({ ...where(), status, problems: problemsOf(error, 'response') });
    return this.options.badResponse === 'report' ? body : SERVER_ERROR;
  }
}

/** What counts is what the client gets, so a model's `toJSON` applies, and a date may be its text. */
function judgeResponse(schema: Joi.Schema, body: unknown): Joi.ValidationResult {
  const isModel = typeof (body as { toJSON?: unknown } | null | undefined)?.toJSON === 'function';
  const direct = isModel ? undefined : schema.validate(body ?? null);
  if (direct && !direct.error) return direct;
  const text = JSON.stringify(body) ?? 'null';
  const sent = schema.validate(JSON.parse(text));
  const isDate = ({ type, context }: Joi.ValidationErrorItem): boolean =>
    type === 'date.base' && TIMESTAMP.test(String(context?.value));
  if (!sent.error) return sent;
  const dated = schema.validate(
    JSON.parse(text, (_, value) => (typeof value === 'string' && TIMESTAMP.test(value) ? new Date(value) : value)),
  );
  if (!dated.error) return dated;
  // With both dates and texts like them, the conversion has to tell which are which.
  return sent.error.details?.every(isDate) ? { error: undefined, value: body } : sent;
}

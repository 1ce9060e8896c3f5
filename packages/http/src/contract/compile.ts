// Checks a contract once, when its middleware is made.
import Joi from 'joi';
import type { Contract, ContractOptions, ContractPart, Declared } from './declared.ts';

const PARTS: readonly ContractPart[] = ['params', 'query', 'headers', 'body'];
const text = Joi.string().allow('');
const part = Joi.object();

const CONTRACT = Joi.object({
  ...Object.fromEntries(PARTS.map((name) => [name, part])),
  responses: Joi.object().pattern(/^([1-5](\d\d|XX)|default)$/, part),
  summary: text,
  description: text,
  tags: Joi.array().items(text),
}).required();
const OPTIONS = Joi.object({
  badResponse: Joi.valid('fail', 'report'),
  report: Joi.function(),
  preferences: Joi.object(),
});

function check(value: unknown, schema: Joi.Schema, known: string): void {
  const { error } = schema.validate(value, { convert: false });
  if (error) throw new TypeError(`contract(): ${error.message}. It takes ${known}.`);
}

const isSchema = (value: unknown): value is Joi.Schema => Joi.isSchema(value, { legacy: true });

/** Two copies of Joi cannot be mixed, so keys are compiled by the one that made them. */
function compiled(given: object): Joi.Schema {
  if (isSchema(given)) return given;
  const first = Object.values(given).find(isSchema) as { $_root?: Joi.Root } | undefined;
  return (first?.$_root ?? Joi).compile(given as Joi.SchemaMap);
}

function refuseCapitals(headers: Joi.Schema): void {
  const name = Object.keys(headers.describe().keys ?? {}).find((key) => key !== key.toLowerCase());
  if (name)
    throw new TypeError(
      `contract(): headers arrive in lower case, so "${name}" would never match. Write "${name.toLowerCase()}".`,
    );
}

export function declare(contract: Contract, options: ContractOptions): Declared {
  check(contract, CONTRACT, `${PARTS.join(', ')}, responses by status, summary, description and tags`);
  check(options, OPTIONS, 'the options badResponse, report and preferences');
  const parts = PARTS.filter((name) => contract[name]).map((name) => ({
    part: name,
    schema: compiled(contract[name] as object),
    preferences:
      name === 'headers' ? { ...options.preferences, allowUnknown: true, stripUnknown: false } : options.preferences,
  }));
  for (const { schema } of parts.filter((one) => one.part === 'headers')) refuseCapitals(schema);
  const { summary, description, tags } = contract;
  const responses =
    contract.responses &&
    Object.fromEntries(Object.entries(contract.responses).map(([status, given]) => [status, compiled(given)]));
  const route = Object.entries({ summary, description, tags, responses }).filter(([, value]) => value !== undefined);
  return { parts, route: Object.fromEntries(route) };
}

// Sentences for the rules that JSON Schema cannot say.
import type { StatedRule } from '@joinery/core/adapter/schemas';
import { isSecretName } from '../secrets.ts';

const BOUNDS: Record<string, string | undefined> = {
  min: 'at least',
  max: 'at most',
  greater: 'above',
  less: 'below',
  length: 'exactly',
  multiple: 'a multiple of',
};
const DATE_BOUNDS: Record<string, string | undefined> = {
  min: 'at or after',
  max: 'at or before',
  greater: 'after',
  less: 'before',
};

export function textOf(argument: unknown): string {
  if (argument instanceof Date) return argument.toISOString();
  const text = String(argument);
  // An expression may compare a secret with its value.
  if (text.includes('{') && text.match(/[\w.-]+/g)?.some(isSecretName)) return 'the value of an expression';
  return text.replace(/^ref:(?:global:)?\.*(.*)/, 'the value of "$1"');
}

export function sentenceFor({ name, args, isBuiltIn }: StatedRule, type: string): string {
  const bound = (type === 'date' ? DATE_BOUNDS : BOUNDS)[name];
  const limit = textOf(args.limit ?? args.date ?? args.base);
  if (name === 'custom')
    return `It has to pass a custom rule${typeof args.description === 'string' ? `: ${args.description}` : ''}.`;
  if (isBuiltIn && bound)
    return `${type === 'number' || type === 'date' ? 'It' : 'Its size'} has to be ${bound} ${limit}${args.encoding ? ' bytes' : ''}.`;
  if (name === 'pattern') return `It has to ${Object(args.options).invert ? 'not ' : ''}match ${String(args.regex)}.`;
  if (name === 'precision') return `It has at most ${limit} decimals.`;
  if (name === 'unique')
    return `Its items have to differ${typeof args.comparator === 'string' ? ` in "${args.comparator}"` : ''}.`;
  return `It has to pass the rule ${name}().`;
}
